/** A network's bootstrap, its subsets, and the comparison of two groups. */
@NullMarked
package org.mcprox.network.internal.resampling;

import org.jspecify.annotations.NullMarked;

/** Replicates of a whole fit, and what is made of them. */
@NullMarked
package org.mcprox.fit.internal.resampling;

import org.jspecify.annotations.NullMarked;

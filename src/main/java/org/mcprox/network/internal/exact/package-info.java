/** Sums over a network's configurations that need no sampling. */
@NullMarked
package org.mcprox.network.internal.exact;

import org.jspecify.annotations.NullMarked;

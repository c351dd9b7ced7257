/** A table as a network's states, its checks and its sums. */
@NullMarked
package org.mcprox.network.internal.data;

import org.jspecify.annotations.NullMarked;

/** Gibbs chains of a network and of its incomplete rows, and what is drawn from them. */
@NullMarked
package org.mcprox.network.internal.sampling;

import org.jspecify.annotations.NullMarked;

/** Ising and Potts networks. */
@NullMarked
package org.mcprox.network;

import org.jspecify.annotations.NullMarked;

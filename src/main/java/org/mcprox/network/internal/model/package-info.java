/** A network's parameters, and its distribution at given values of them. */
@NullMarked
package org.mcprox.network.internal.model;

import org.jspecify.annotations.NullMarked;

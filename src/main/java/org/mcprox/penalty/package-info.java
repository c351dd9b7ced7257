/** Penalties and their proximal operators. */
@NullMarked
package org.mcprox.penalty;

import org.jspecify.annotations.NullMarked;

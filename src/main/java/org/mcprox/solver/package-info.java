/** The stochastic proximal gradient method, for any gradient oracle and penalty. */
@NullMarked
package org.mcprox.solver;

import org.jspecify.annotations.NullMarked;

/** The automatic solver for up to thousands of working parameters: proximal Newton steps. */
@NullMarked
package org.mcprox.solver.internal.newton;

import org.jspecify.annotations.NullMarked;

/** The automatic solver's parts, checkpoints and the path over lambda. Not for users. */
@NullMarked
package org.mcprox.solver.internal;

import org.jspecify.annotations.NullMarked;

/** The solvers for millions of floats in blocks. */
@NullMarked
package org.mcprox.solver.internal.blocks;

import org.jspecify.annotations.NullMarked;

/** What the solvers share: their seams to a model, the driver, and checkpoints. Not for users. */
@NullMarked
package org.mcprox.solver.internal;

import org.jspecify.annotations.NullMarked;

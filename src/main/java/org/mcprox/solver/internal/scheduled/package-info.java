/** The paper's algorithms, on the user's schedules. */
@NullMarked
package org.mcprox.solver.internal.scheduled;

import org.jspecify.annotations.NullMarked;

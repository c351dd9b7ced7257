/** Takes a design to its estimates: checks, solves, the path, and what follows a fit. */
@NullMarked
package org.mcprox.mixed.internal.fitting;

import org.jspecify.annotations.NullMarked;

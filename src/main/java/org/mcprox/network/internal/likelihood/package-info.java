/** A network's likelihood as the solvers see it: gradients, scans and standard errors. */
@NullMarked
package org.mcprox.network.internal.likelihood;

import org.jspecify.annotations.NullMarked;

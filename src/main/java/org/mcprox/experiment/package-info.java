/** The paper's experiments, and benchmarks of the estimators on simulated problems. */
@NullMarked
package org.mcprox.experiment;

import org.jspecify.annotations.NullMarked;

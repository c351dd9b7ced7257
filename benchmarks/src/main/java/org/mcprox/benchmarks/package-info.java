/** JMH benchmarks of the samplers, on any device. */
@NullMarked
package org.mcprox.benchmarks;

import org.jspecify.annotations.NullMarked;

/** The covariance of a network's statistics, in which the solver takes its steps. */
@NullMarked
package org.mcprox.network.internal.metric;

import org.jspecify.annotations.NullMarked;

/** The likelihood of any logistic mixed model, by Polya-Gamma Gibbs sampling. */
@NullMarked
package org.mcprox.mixed.internal.sampled;

import org.jspecify.annotations.NullMarked;

/**
 * Logistic mixed models, fitted to their true penalized marginal likelihood. Start at {@link
 * org.mcprox.mixed.Mixed}.
 */
@NullMarked
package org.mcprox.mixed;

import org.jspecify.annotations.NullMarked;

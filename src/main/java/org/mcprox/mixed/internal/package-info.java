/** The data and likelihoods of logistic mixed models. Not for users. */
@NullMarked
package org.mcprox.mixed.internal;

import org.jspecify.annotations.NullMarked;

package org.mcprox.mixed.internal.fitting;

import org.jspecify.annotations.Nullable;
import org.mcprox.fit.Resampling;
import org.mcprox.fit.internal.RunSummary;
import org.mcprox.mixed.internal.MixedLikelihood;
import org.mcprox.mixed.internal.design.Design;

/**
 * All that a fit found, on the user's scale.
 *
 * @param theta the reported estimate
 * @param penalized the penalized theta behind a refit, or null
 * @param effects null if the run was stopped before they were known
 */
@SuppressWarnings("ArrayRecordComponent")
public record Estimates(
    Design design,
    Kind kind,
    double[] theta,
    Uncertainty uncertainty,
    double @Nullable [] penalized,
    MixedLikelihood.@Nullable Effects effects,
    Resampling resampling,
    RunSummary summary) {
  /** What the reported estimate is. */
  public enum Kind {
    UNPENALIZED,
    PENALIZED,
    REFIT,
    RIDGE_REFIT
  }
}

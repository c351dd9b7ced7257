package org.mcprox.network.internal.fitting;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.solver.internal.SparseVector;

/**
 * What a network fit reports.
 *
 * @param penalized the lasso estimate, if {@code theta} is the refit on its support
 * @param errors in step with theta's working set, or empty
 * @param ridged whether a weak ridge holds the refit
 * @param predictability for each site
 */
public record NetworkEstimate(
    Layout layout,
    SparseVector theta,
    @Nullable SparseVector penalized,
    double[] errors,
    boolean ridged,
    double[] predictability) {
  /** An edge's standard error, or NaN. */
  public double errorOf(int coordinate) {
    int at = Arrays.binarySearch(theta.indices(), coordinate);
    return at < 0 || errors.length == 0 ? Double.NaN : errors[at];
  }
}

package org.mcprox.fit.internal.selection;

import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.mcprox.fit.CloseCall;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.PathPoint;
import org.mcprox.fit.internal.Run;
import org.mcprox.fit.internal.RunSummary;
import org.mcprox.solver.internal.Solution;
import org.mcprox.solver.internal.SparseVector;

/**
 * The outcome of selection.
 *
 * @param penalized the estimate at lambda, if the solution is a refit
 * @param held whether a weak ridge holds the refit
 * @param path the points, given the solution's log-likelihood if that is known
 */
public record Selected(
    double lambda,
    Solution solution,
    @Nullable SparseVector penalized,
    boolean held,
    Function<@Nullable LogLikelihood, List<PathPoint>> path,
    List<CloseCall> closeCalls) {
  /** The ending of a fit that was selected. */
  public RunSummary summarize(Run run, @Nullable LogLikelihood logLikelihood) {
    return run.summarize(
        solution.ending(),
        lambda,
        solution.exact(),
        logLikelihood,
        path.apply(logLikelihood),
        closeCalls);
  }

  /** For a penalty that was given. */
  public static Selected given(double lambda, Solution solution) {
    return new Selected(lambda, solution, null, false, logLikelihood -> List.of(), List.of());
  }
}

package org.mcprox.mixed.internal.fitting;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.Selection;
import org.mcprox.fit.internal.LambdaPath;
import org.mcprox.mixed.internal.exact.ExactLikelihood;
import org.mcprox.penalty.Lasso;
import org.mcprox.solver.internal.SparseVector;

/** Walks lambda down from the least that zeroes everything, and keeps each point's estimates. */
final class PathSearch implements AutoCloseable {
  /**
   * Chen and Chen's gamma: enough for selection to be consistent with about as many columns as
   * rows.
   */
  static final double EBIC_GAMMA = 0.5;

  /** A ridge zeroes nothing, so its path starts where this much lasso would. */
  private static final double LEAST_ALPHA = 1e-3;

  /** One lambda's penalized estimate, and the refit if there was one. */
  record Point(double lambda, SparseVector penalized, SparseVector refit) {}

  private final Problem problem;
  private final Descent whole;
  private final List<Descent> folds = new ArrayList<>();
  private final List<Point> points = new ArrayList<>();
  private boolean exhausted;

  /** Starts from the fit with every penalized coefficient at zero. */
  PathSearch(Problem problem, Solves solves, SparseVector empty) {
    this.problem = problem;
    whole = new Descent(problem, solves, empty);
    if (problem.run.settings().selection() == Selection.CV) {
      Folds split =
          new Folds(problem.data(), LambdaPath.FOLDS, problem.run.settings().solver().seed());
      for (int fold = 0; fold < split.count; fold++) {
        folds.add(new Descent(problem, split, fold, empty));
      }
    }
  }

  /** Walks the path, given the gradient at its start. */
  LambdaPath walk(double[] gradient) {
    double alpha = problem.options.alpha();
    ThetaPenalty unit = problem.penalty(Lasso.of(alpha > 0 ? alpha : LEAST_ALPHA));
    double largest =
        Arrays.stream(problem.penalized)
            .mapToDouble(j -> Math.abs(gradient[j]) / unit.slope(j))
            .max()
            .orElseThrow();
    boolean cheap =
        problem.exact
            && (double) problem.data().rows()
                    * (problem.data().fixed() + 50 * ExactLikelihood.usualNodes(problem.data()))
                < 1e7;
    // Without standardizing, a column on a small scale enters only at a small lambda.
    double depth = alpha == 0 ? 1e-7 : problem.options.standardize() ? 1e-4 : 1e-7;
    return LambdaPath.walk(
        largest * (1 + 1e-4), alpha == 0 ? 0.6 : cheap ? 0.9 : 0.8, largest * depth, this::score);
  }

  Point point(int index) {
    return points.get(index);
  }

  private LambdaPath.@Nullable Score score(double lambda) {
    boolean sparse = problem.options.alpha() > 0;
    if (exhausted || ((!points.isEmpty() || !sparse) && !whole.descend(lambda))) {
      return null;
    }
    int unpenalized = problem.unpenalized().length;
    int nonZeros = problem.support(whole.theta).length - unpenalized;
    if (sparse && nonZeros > problem.observations() / 2) {
      return null;
    }
    exhausted =
        sparse && nonZeros == problem.penalized.length && (folds.isEmpty() || foldsAreFull());
    if (!folds.isEmpty()) {
      LogLikelihood heldOut = heldOut(lambda);
      if (heldOut == null) {
        return null;
      }
      points.add(new Point(lambda, whole.theta, whole.theta));
      return new LambdaPath.Score(nonZeros, heldOut, -2 * heldOut.value());
    }
    Descent.Refit refit = whole.refit();
    if (refit == null) {
      return null;
    }
    points.add(new Point(lambda, whole.theta, refit.theta()));
    double criterion =
        LambdaPath.extendedBic(
            refit.logLikelihood().value(),
            nonZeros,
            unpenalized + problem.data().dimension() - problem.data().fixed(),
            problem.observations(),
            problem.penalized.length,
            problem.run.settings().selection() == Selection.EBIC ? EBIC_GAMMA : 0);
    return new LambdaPath.Score(nonZeros, refit.logLikelihood(), criterion);
  }

  private boolean foldsAreFull() {
    return folds.stream()
        .allMatch(fold -> problem.support(fold.theta).length == problem.data().fixed());
  }

  private @Nullable LogLikelihood heldOut(double lambda) {
    double sum = 0;
    double variance = 0;
    for (Descent fold : folds) {
      // The first point is the empty model in every fold.
      boolean empty = points.isEmpty() && problem.options.alpha() > 0;
      Descent.Refit refit = empty || fold.descend(lambda) ? fold.refit() : null;
      if (refit == null) {
        return null;
      }
      sum += refit.logLikelihood().value();
      variance += Math.pow(refit.logLikelihood().standardError(), 2);
    }
    return new LogLikelihood(sum, Math.sqrt(variance));
  }

  @Override
  public void close() {
    folds.forEach(Descent::close);
  }
}

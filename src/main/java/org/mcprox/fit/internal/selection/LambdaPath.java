package org.mcprox.fit.internal.selection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.PathPoint;
import org.mcprox.fit.Selection;
import org.mcprox.fit.internal.Run;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Stage;

/** A falling sequence of lambdas that ends once its criterion is clearly rising. */
public final class LambdaPath implements AutoCloseable {
  public static final int FOLDS = 5;

  /** A criterion this far above the best is very strong evidence against its model. */
  private static final double MARGIN = 10;

  /** Where each new term gains this many times its price, the path takes two strides at once. */
  private static final double STEEP = 3;

  /** One lambda's figures. */
  record Point(
      double lambda,
      int nonZeros,
      LogLikelihood logLikelihood,
      double criterion,
      double unprunedCriterion,
      boolean selected)
      implements PathPoint {}

  /**
   * One lambda's estimates.
   *
   * @param refit on all rows, unless folds made the choice
   */
  record Drafts(double lambda, SparseVector penalized, @Nullable Scored refit) {}

  private final Run run;
  private final Likelihood likelihood;
  private final Criterion criterion;
  private final Descent whole;
  private final List<Likelihood.Fold> rows;
  private final List<Descent> folds = new ArrayList<>();
  private final List<Point> points = new ArrayList<>();
  private final List<int[]> supports = new ArrayList<>();
  private Drafts chosen;
  private int best = -1;

  LambdaPath(Run run, Likelihood likelihood, Criterion criterion, SparseVector empty) {
    this.run = run;
    this.likelihood = likelihood;
    this.criterion = criterion;
    whole =
        new Descent(
            run,
            likelihood,
            likelihood,
            Stage.of(Stage.Kind.PATH),
            Stage.of(Stage.Kind.PATH_REFIT),
            empty);
    chosen = new Drafts(Double.NaN, empty, null);
    rows =
        run.spec().selection() == Selection.CV
            ? likelihood.folds(FOLDS, run.spec().seed())
            : List.of();
    for (Likelihood.Fold fold : rows) {
      int which = folds.size();
      folds.add(
          new Descent(
              run,
              fold.training(),
              fold.heldOut(),
              Stage.of(Stage.Kind.FOLD).part(which),
              Stage.of(Stage.Kind.FOLD_REFIT).part(which),
              fold.training().terms().free(empty)));
    }
  }

  void walk(Likelihood.Grid grid) {
    double ratio = folds.isEmpty() ? grid.stride() : grid.ratio();
    double lambda = grid.largest();
    do {
      if (!score(lambda, grid)) {
        return;
      }
      lambda *= folds.isEmpty() && isSteep() ? ratio * ratio : ratio;
    } while (lambda > grid.smallest() && !isExhausted() && !isClearlyRising());
  }

  /** At the lowest criterion so far. */
  Drafts chosen() {
    return chosen;
  }

  /** The chosen point's place, or -1 if none was scored. */
  int best() {
    return best;
  }

  /**
   * Under an information criterion, the chosen point describes the reported model, and so does any
   * later one with its support.
   */
  List<PathPoint> points(SparseVector reported, @Nullable LogLikelihood fit) {
    List<PathPoint> shown = new ArrayList<>();
    int size = likelihood.terms().count(reported);
    for (int at = 0; at < points.size(); at++) {
      Point point = points.get(at);
      boolean replaced =
          folds.isEmpty()
              && (at == best || (at > best && Arrays.equals(supports.get(at), reported.indices())));
      shown.add(
          fit != null && replaced
              ? new Point(
                  point.lambda(),
                  size,
                  fit,
                  criterion.of(fit.value(), reported),
                  point.unprunedCriterion(),
                  at == best)
              : new Point(
                  point.lambda(),
                  point.nonZeros(),
                  point.logLikelihood(),
                  point.criterion(),
                  point.unprunedCriterion(),
                  at == best));
    }
    return List.copyOf(shown);
  }

  @Override
  public void close() {
    for (Likelihood.Fold fold : rows) {
      fold.training().close();
      fold.heldOut().close();
    }
  }

  private boolean score(double lambda, Likelihood.Grid grid) {
    int point = points.size();
    // The first point is the empty model, in every fold too.
    boolean empty = point == 0 && likelihood.zeroesTerms();
    if (!empty && !whole.descend(point, lambda)) {
      return failed(lambda);
    }
    int size = likelihood.terms().count(whole.penalized());
    if (size > grid.mostTerms()) {
      return false;
    }
    Scored refit = null;
    double sum = 0;
    double error = 0;
    for (Descent part : folds.isEmpty() ? List.of(whole) : folds) {
      refit = empty || folds.isEmpty() || part.descend(point, lambda) ? part.refit(point) : null;
      if (refit == null) {
        return failed(lambda);
      }
      sum += refit.logLikelihood().value();
      error = Math.hypot(error, refit.logLikelihood().standardError());
    }
    double value = folds.isEmpty() ? criterion.of(sum, whole.penalized()) : -2 * sum;
    if (best < 0 || value < points.get(best).criterion()) {
      best = point;
      chosen = new Drafts(lambda, whole.penalized(), folds.isEmpty() ? refit : null);
    }
    supports.add(whole.penalized().indices());
    points.add(new Point(lambda, size, new LogLikelihood(sum, error), value, value, false));
    return true;
  }

  private boolean failed(double lambda) {
    run.monitor()
        .warn(
            String.format(
                Locale.ROOT,
                "The path ends before lambda = %.4g, where a fit did not converge, so lambda is chosen among larger ones.",
                lambda));
    return false;
  }

  /** Whether the latest terms gained so much more than they cost that the best point is far off. */
  private boolean isSteep() {
    Point last = points.get(points.size() - 1);
    Point before = points.get(Math.max(0, points.size() - 2));
    return before.criterion() - last.criterion()
        > STEEP
            * criterion.price(last.nonZeros())
            * Math.max(1, Math.abs(last.nonZeros() - before.nonZeros()));
  }

  private boolean isExhausted() {
    Terms terms = likelihood.terms();
    return likelihood.zeroesTerms()
        && Stream.concat(Stream.of(whole), folds.stream())
            .allMatch(part -> terms.count(part.penalized()) >= terms.candidates());
  }

  /** Several distinct supports in a row are well above the best, and the last is the worst. */
  private boolean isClearlyRising() {
    int patience = folds.isEmpty() ? 1 : 3;
    double last = points.get(points.size() - 1).criterion();
    int worse = 0;
    for (int i = points.size() - 1; i > 0 && worse < patience; i--) {
      Point point = points.get(i);
      double noise = 4 * point.logLikelihood().standardError();
      if (point.criterion() > last
          || point.criterion() < points.get(best).criterion() + MARGIN + noise) {
        return false;
      }
      worse += point.criterion() == points.get(i - 1).criterion() ? 0 : 1;
    }
    return worse == patience;
  }
}

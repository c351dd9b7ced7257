package org.mcprox.fit.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.PathPoint;

/** A falling sequence of lambdas that ends once its criterion is clearly rising. */
public final class LambdaPath {
  public static final int FOLDS = 5;

  /** A path only ranks supports, so its fits need no more than this tolerance. */
  public static final double DRAFT_TOLERANCE = 0.1;

  /** A criterion this far above the best is very strong evidence against its model. */
  private static final double MARGIN = 10;

  private static final int PATIENCE = 3;

  /** A point's figures: see {@link PathPoint}. */
  public record Score(
      int nonZeros, LogLikelihood logLikelihood, double criterion, double unprunedCriterion) {
    /** For a support that is scored whole. */
    public Score(int nonZeros, LogLikelihood logLikelihood, double criterion) {
      this(nonZeros, logLikelihood, criterion, criterion);
    }
  }

  /** Fits and scores each lambda in turn, keeping its own warm starts and estimates. */
  @FunctionalInterface
  public interface Scorer {
    /** Null ends the path before this lambda: it was stopped, or the model has grown too large. */
    @Nullable Score score(double lambda);

    /** Whether the best point clearly lacks something that only a smaller lambda can bring in. */
    default boolean overlooks(int best) {
      return false;
    }
  }

  private record Point(
      double lambda,
      int nonZeros,
      LogLikelihood logLikelihood,
      double criterion,
      double unprunedCriterion,
      boolean selected)
      implements PathPoint {}

  private final List<Double> lambdas = new ArrayList<>();
  private final List<Score> scores = new ArrayList<>();
  private int best = -1;

  private LambdaPath() {}

  /** Scores {@code largest}, then that times {@code ratio}, and so on down to {@code smallest}. */
  public static LambdaPath walk(double largest, double ratio, double smallest, Scorer scorer) {
    LambdaPath path = new LambdaPath();
    double lambda = largest;
    do {
      Score score = scorer.score(lambda);
      if (score == null) {
        break;
      }
      if (path.best < 0 || score.criterion() < path.scores.get(path.best).criterion()) {
        path.best = path.scores.size();
      }
      path.lambdas.add(lambda);
      path.scores.add(score);
      lambda *= ratio;
    } while (lambda > smallest
        && (!path.isClearlyRising() || path.isStillGaining() || scorer.overlooks(path.best)));
    return path;
  }

  /** BIC plus 2 gamma log C(candidates, nonZeros) (Chen and Chen, 2008). Gamma 0 gives BIC. */
  public static double extendedBic(
      double logLikelihood,
      int nonZeros,
      int unpenalized,
      double observations,
      long candidates,
      double gamma) {
    double logSubsets = 0;
    for (int i = 0; i < Math.min(nonZeros, candidates / 2); i++) {
      logSubsets += StrictMath.log((candidates - i) / (i + 1.0));
    }
    return -2 * logLikelihood
        + (nonZeros + unpenalized) * StrictMath.log(observations)
        + 2 * gamma * logSubsets;
  }

  /** The position of the lowest criterion among the calls of the scorer, or -1 if none scored. */
  public int selected() {
    return best;
  }

  public List<PathPoint> points() {
    List<PathPoint> points = new ArrayList<>();
    for (int i = 0; i < scores.size(); i++) {
      Score score = scores.get(i);
      points.add(
          new Point(
              lambdas.get(i),
              score.nonZeros(),
              score.logLikelihood(),
              score.criterion(),
              score.unprunedCriterion(),
              i == best));
    }
    return List.copyOf(points);
  }

  /** The last point is clearly the best. */
  private boolean isStillGaining() {
    Score last = scores.get(scores.size() - 1);
    double needed = last.criterion() + MARGIN + 4 * last.logLikelihood().standardError();
    return scores.stream().limit(scores.size() - 1L).allMatch(score -> score.criterion() > needed);
  }

  /** Several distinct supports in a row are well above the best, and the last is the worst. */
  private boolean isClearlyRising() {
    double[] values = scores.stream().mapToDouble(Score::unprunedCriterion).toArray();
    double lowest = Arrays.stream(values).min().orElseThrow();
    double last = values[values.length - 1];
    int worse = 0;
    for (int i = values.length - 1; i > 0 && worse < PATIENCE; i--) {
      double noise = 4 * scores.get(i).logLikelihood().standardError();
      if (values[i] > last || values[i] < lowest + MARGIN + noise) {
        return false;
      }
      worse += values[i] == values[i - 1] ? 0 : 1;
    }
    return worse == PATIENCE;
  }
}

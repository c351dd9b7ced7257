package org.mcprox.mixed.internal.sampled;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mcprox.solver.internal.DenseMetric;
import org.mcprox.solver.internal.Resumable;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;

/** The solver's metric, made again only when the working set grows or the model has drifted. */
final class KeptMetric implements Resumable {
  /** Multiplications in the Gram matrix, above which a staler metric is the better bargain. */
  private static final double COSTLY = 1e9;

  private static final double ERROR = 0.15;
  private static final int LEAST_SAMPLES = 32;
  private static final int MOST_SAMPLES = 512;

  /** An sd on the scale of the predictor that is small enough not to matter. */
  private static final double SMALL_SD = 0.03;

  private final Sampler sampler;
  private int[] coordinates = new int[0];
  private DenseMetric metric = new DenseMetric(new double[0][]);
  private double ownMismatch;

  /** Whether the metric was made in haste or had to be repaired, and so is not worth keeping. */
  private boolean rough;

  /** The Gaussian fit's weights, and theta, where the metric was made; empty if it was not. */
  private double[] weights = new double[0];

  private double[] theta = new double[0];
  private double squaredDrift;
  private double @Nullable [] escape;

  KeptMetric(Sampler sampler) {
    this.sampler = sampler;
  }

  /** Suits the metric to the sampler's present point and to this working set. */
  void refresh(int[] workingSet, long stream) {
    GaussianFit fit = sampler.fit();
    boolean costly = (double) workingSet.length * workingSet.length * sampler.data.rows() > COSTLY;
    squaredDrift = weights.length == 0 ? Double.POSITIVE_INFINITY : squaredDrift(fit);
    escape = null;
    if (squaredDrift < (costly ? 0.1 : 0.03) && !rough && restrict(workingSet)) {
      return;
    }
    // While the steps are long, a metric will not last, so it need not be exact.
    boolean moving = squaredDrift > 0.5;
    int most = costly || moving ? LEAST_SAMPLES : MOST_SAMPLES;
    Information.Definite made =
        Information.estimate(sampler, workingSet, ERROR, LEAST_SAMPLES, most, stream).definite();
    coordinates = workingSet;
    metric = new DenseMetric(made.matrix());
    ownMismatch = made.mismatch();
    escape = made.escape();
    rough = escape != null || (!costly && ownMismatch > (moving ? 0.15 : 0.99));
    weights = fit.precision.weights;
    theta = fit.point.theta;
    squaredDrift = 0;
  }

  DenseMetric metric() {
    return metric;
  }

  double mismatch() {
    return Math.min(1, ownMismatch + squaredDrift);
  }

  /** See {@link Information.Definite}. */
  double @Nullable [] escape() {
    return escape;
  }

  @Override
  public State save() {
    return new State()
        .put("coordinates", coordinates)
        .put("matrix", metric.matrix())
        .put("mismatch", ownMismatch)
        .put("rough", rough)
        .put("weights", weights)
        .put("theta", theta);
  }

  @Override
  public void restore(State state) {
    coordinates = state.ints("coordinates");
    metric = new DenseMetric(state.matrix("matrix"));
    ownMismatch = state.number("mismatch");
    rough = state.flag("rough");
    weights = state.doubles("weights");
    theta = state.doubles("theta");
  }

  /** Cuts the metric down to this working set, if it has all its coordinates. */
  private boolean restrict(int[] workingSet) {
    if (Arrays.equals(workingSet, coordinates)) {
      return true;
    }
    int[] places = new int[workingSet.length];
    for (int j = 0; j < places.length; j++) {
      places[j] = Arrays.binarySearch(coordinates, workingSet[j]);
      if (places[j] < 0) {
        return false;
      }
    }
    double[][] matrix = new double[places.length][places.length];
    for (int i = 0; i < places.length; i++) {
      for (int j = 0; j < places.length; j++) {
        matrix[i][j] = metric.matrix()[places[i]][places[j]];
      }
    }
    coordinates = workingSet;
    metric = new DenseMetric(matrix);
    return true;
  }

  /**
   * The mean squared relative change in the weights, and in the fourth power of any sd, which is
   * how its information goes when groups are small.
   */
  private double squaredDrift(GaussianFit fit) {
    double squares = 0;
    double total = 0;
    for (int row = 0; row < weights.length; row++) {
      double sum = fit.precision.weights[row] + weights[row];
      double change = fit.precision.weights[row] - weights[row];
      squares += sum > 0 ? 4 * change * change / sum : 0;
      total += sum;
    }
    double drift = squares / total;
    if (sampler.data.family().hasDispersion()) {
      double tau = sampler.data.tau(fit.point.theta);
      double change = tau - sampler.data.tau(theta);
      drift =
          Math.max(
              drift,
              16
                  * change
                  * change
                  / (tau * tau + Math.pow(SMALL_SD * sampler.data.noticeableTau(), 2)));
    }
    Blocks blocks = sampler.blocks;
    double[][] before = Point.factors(blocks, theta);
    for (int t = 0; t < blocks.count(); t++) {
      int k = blocks.get(t).width();
      for (int a = 0; a < k; a++) {
        double[] z = blocks.loadings[t][a];
        double meanSquare = Vectors.dot(z, z) / z.length;
        double change = 0;
        double size = SMALL_SD * SMALL_SD;
        for (int entry = a * k; entry < a * k + k; entry++) {
          double now = fit.point.factors[t][entry];
          change += meanSquare * (now - before[t][entry]) * (now - before[t][entry]);
          size += meanSquare * now * now;
        }
        drift = Math.max(drift, 16 * change / size);
      }
    }
    return drift;
  }
}

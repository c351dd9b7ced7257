package org.mcprox.network.internal.metric;

import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Workers;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.network.internal.model.Moments;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.internal.Cholesky;
import org.mcprox.solver.internal.DenseMetric;
import org.mcprox.solver.internal.Metric;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/**
 * Control variates for a network's statistics s. The residuals c that the chains give are the
 * pseudo-likelihood's score, so their mean is zero. With H the covariance of s, and A that of s
 * with c, s - H inverse(A) c has the mean of s and a small part of its noise (Dellaportas and
 * Kontoyiannis, 2012). H and A come from earlier samples, so their errors cause no bias.
 */
public final class Control {
  /** The share of its squared length that conjugate gradients may leave of a residual. */
  private static final double UNSOLVED = 1e-3;

  private static final int MOST_ITERATIONS = 30;

  /** A has few entries a row, so it needs few samples. */
  private static final int SPARSE_SAMPLES = 2048;

  private static final int DENSE_SAMPLES = 12_288;

  private final Layout layout;
  private final SparseVector theta;
  private final Metric covariance;
  private final SiteInformation[] sites;
  private final @Nullable Cholesky factor;

  /** The covariance is H on the summed scale. */
  Control(
      Layout layout,
      SparseVector theta,
      Snapshots snapshots,
      Metric covariance,
      double rows,
      Workers workers) {
    this.layout = layout;
    this.theta = theta;
    this.covariance = covariance;
    boolean dense = covariance instanceof DenseMetric;
    sites =
        SiteInformation.of(
            layout,
            theta,
            snapshots.first(
                !dense
                    ? SPARSE_SAMPLES
                    : layout.family.interaction().hasScores() ? DENSE_SAMPLES / 3 : DENSE_SAMPLES),
            rows,
            workers);
    factor = dense ? new Cholesky(assemble(theta.size()), theta.size(), 1e-9) : null;
  }

  /** The pairs whose residuals it reads. */
  public Pairs pairs() {
    return layout.pairsOf(theta.indices());
  }

  /** What the mean residuals of a row foretell of the noise of its statistics, on a working set. */
  public double[] noise(Moments residuals, int[] workingSet) {
    return theta
        .with(covariance.times(solve(layout.project(theta.indices(), residuals))))
        .on(workingSet)
        .values();
  }

  /** The weights of the residuals that foretell the noise of the gradient along a direction. */
  public SparseVector along(SparseVector direction) {
    return theta.with(solve(covariance.times(direction.on(theta.indices()).values())));
  }

  private double[][] assemble(int size) {
    double[][] matrix = new double[size][size];
    for (SiteInformation site : sites) {
      int[] positions = site.positions();
      for (int k = 0; k < positions.length; k++) {
        for (int l = 0; l < positions.length; l++) {
          matrix[positions[k]][positions[l]] += site.matrix()[k][l];
        }
      }
    }
    return matrix;
  }

  /** Where A is too large to factor, by conjugate gradients with H as the preconditioner. */
  private double[] solve(double[] vector) {
    if (factor != null) {
      return factor.solve(vector);
    }
    double[] zero = new double[vector.length];
    double[] solution = zero.clone();
    double[] excess = Vectors.minus(zero, vector);
    double[] direction = zero;
    double first = 0;
    double before = 1;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      double[] descent = covariance.minimize(zero, excess, CoordinatePenalty.NONE, zero, 0);
      double left = -Vectors.dot(descent, excess);
      first = iteration == 0 ? left : first;
      if (!(left > UNSOLVED * first)) {
        break;
      }
      Vectors.add(descent, left / before, direction);
      direction = descent;
      before = left;
      double[] product = zero.clone();
      for (SiteInformation site : sites) {
        site.addProduct(direction, product);
      }
      double length = left / Vectors.dot(direction, product);
      Vectors.add(solution, length, direction);
      Vectors.add(excess, length, product);
    }
    return solution;
  }
}

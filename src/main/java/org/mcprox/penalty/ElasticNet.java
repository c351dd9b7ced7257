package org.mcprox.penalty;

import java.io.Serializable;
import org.mcprox.InputException;
import org.mcprox.penalty.internal.CoordinatePenalty;

/** g(x) = lambda * sum of (alpha |s_j x_j| + (1 - alpha) (s_j x_j)^2 / 2). */
public final class ElasticNet implements CoordinatePenalty, Serializable {
  private static final long serialVersionUID = 1L;

  private final double lambda;
  private final double alpha;
  private final Weights scales;

  private ElasticNet(double lambda, double alpha, Weights scales) {
    if (!(alpha >= 0 && alpha <= 1)) {
      throw new InputException("alpha must be between 0 and 1, not " + alpha);
    }
    this.lambda = Weights.checked("lambda", lambda);
    this.alpha = alpha;
    this.scales = scales;
  }

  public static ElasticNet of(double lambda, double alpha) {
    return new ElasticNet(lambda, alpha, Weights.ONES);
  }

  /** With a scale s for each coordinate. A scale of 0 leaves its coordinate unpenalized. */
  public static ElasticNet of(double lambda, double alpha, double[] scales) {
    return new ElasticNet(lambda, alpha, Weights.of(scales));
  }

  public double lambda() {
    return lambda;
  }

  public double alpha() {
    return alpha;
  }

  @Override
  public double slope(int coordinate) {
    return lambda * alpha * scales.at(coordinate);
  }

  @Override
  public double ridge(int coordinate) {
    return lambda * (1 - alpha) * scales.at(coordinate) * scales.at(coordinate);
  }

  @Override
  public void checkDimension(int dimension) {
    scales.checkDimension(dimension);
  }
}

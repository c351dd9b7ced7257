package org.mcprox.penalty;

import java.io.Serializable;
import org.mcprox.penalty.internal.CoordinatePenalty;

/** g(x) = lambda * sum of w_j |x_j|. Its proximal operator is the soft threshold. */
public final class Lasso implements CoordinatePenalty, Serializable {
  private static final long serialVersionUID = 1L;

  private final double lambda;
  private final Weights weights;

  private Lasso(double lambda, Weights weights) {
    this.lambda = Weights.checked("lambda", lambda);
    this.weights = weights;
  }

  public static Lasso of(double lambda) {
    return new Lasso(lambda, Weights.ONES);
  }

  /** With a weight for each coordinate. A weight of 0 leaves its coordinate unpenalized. */
  public static Lasso of(double lambda, double[] weights) {
    return new Lasso(lambda, Weights.of(weights));
  }

  @Override
  public double slope(int coordinate) {
    return lambda * weights.at(coordinate);
  }

  @Override
  public void checkDimension(int dimension) {
    weights.checkDimension(dimension);
  }
}

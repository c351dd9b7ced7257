package org.mcprox.penalty;

import java.io.Serializable;
import org.mcprox.InputException;
import org.mcprox.penalty.internal.CoordinatePenalty;

/** g(x) = 0 where every x_j is within its bounds, and infinite elsewhere. Its prox clips. */
public final class Box implements CoordinatePenalty, Serializable {
  private static final long serialVersionUID = 1L;

  private final double[] lower;
  private final double[] upper;
  private final boolean uniform;
  private final CoordinatePenalty inside;

  private Box(double[] lower, double[] upper, boolean uniform, CoordinatePenalty inside) {
    Weights.checkLength(upper.length, lower.length);
    for (int j = 0; j < lower.length; j++) {
      if (!(lower[j] <= upper[j])) {
        throw new InputException("the box is empty: from " + lower[j] + " to " + upper[j]);
      }
    }
    this.lower = lower;
    this.upper = upper;
    this.uniform = uniform;
    this.inside = inside;
  }

  /** The same bounds for every coordinate. Either may be infinite. */
  public static Box of(double lower, double upper) {
    return new Box(new double[] {lower}, new double[] {upper}, true, Lasso.of(0));
  }

  public static Box of(double[] lower, double[] upper) {
    return new Box(lower.clone(), upper.clone(), false, Lasso.of(0));
  }

  /** The lasso, within these bounds. */
  public Box around(Lasso penalty) {
    return new Box(lower, upper, uniform, penalty);
  }

  /** The elastic net, within these bounds. */
  public Box around(ElasticNet penalty) {
    return new Box(lower, upper, uniform, penalty);
  }

  @Override
  public double slope(int coordinate) {
    return inside.slope(coordinate);
  }

  @Override
  public double ridge(int coordinate) {
    return inside.ridge(coordinate);
  }

  @Override
  public double lower(int coordinate) {
    return lower[uniform ? 0 : coordinate];
  }

  @Override
  public double upper(int coordinate) {
    return upper[uniform ? 0 : coordinate];
  }

  @Override
  public void checkDimension(int dimension) {
    inside.checkDimension(dimension);
    if (!uniform) {
      Weights.checkLength(lower.length, dimension);
    }
  }
}

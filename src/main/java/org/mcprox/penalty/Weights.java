package org.mcprox.penalty;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;

/** A non-negative number for each coordinate, or 1 for all. */
final class Weights implements Serializable {
  private static final long serialVersionUID = 1L;

  static final Weights ONES = new Weights(null);

  private final double @Nullable [] values;

  private Weights(double @Nullable [] values) {
    this.values = values;
  }

  static Weights of(double[] values) {
    for (int j = 0; j < values.length; j++) {
      checked("the penalty's weight " + j, values[j]);
    }
    return new Weights(values.clone());
  }

  static double checked(String name, double value) {
    if (!(value >= 0 && value < Double.POSITIVE_INFINITY)) {
      throw new InputException(name + " must be a finite number, 0 or more, not " + value);
    }
    return value;
  }

  static void checkLength(int length, int dimension) {
    if (length != dimension) {
      throw new InputException(
          "the penalty was made for " + length + " parameters, but there are " + dimension);
    }
  }

  double at(int coordinate) {
    return values == null ? 1 : values[coordinate];
  }

  void checkDimension(int dimension) {
    if (values != null) {
      checkLength(values.length, dimension);
    }
  }
}

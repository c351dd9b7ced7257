package org.mcprox.simulate;

import org.mcprox.InputException;

/** The checks that the simulators share. */
final class Sizes {
  private Sizes() {}

  static int within(String what, int value, int least, int most) {
    if (value < least || value > most) {
      throw new InputException(what + " must be from " + least + " to " + most + ", not " + value);
    }
    return value;
  }

  static double notNegative(String what, double value) {
    if (!(value >= 0 && value <= 1e6)) {
      throw new InputException(what + " must be from 0 to 1e6, not " + value);
    }
    return value;
  }

  /** Rounds to the four decimals that the truth file holds, so that the file is the model. */
  static double rounded(double parameter) {
    return Math.rint(parameter * 1e4) / 1e4;
  }
}

package org.mcprox.solver;

import java.io.Serializable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mcprox.InputException;

/** The sequence A + B n^C for n = 1, 2, ...: step sizes, batch sizes or averaging weights. */
public record Schedule(double constant, double factor, double exponent) implements Serializable {
  private static final String UNSIGNED = "(?:\\d+(?:\\.\\d*)?|\\.\\d+)(?:[eE][+-]?\\d+)?";
  private static final int LONGEST = 200;

  public Schedule {
    if (!Double.isFinite(constant) || !Double.isFinite(factor) || !Double.isFinite(exponent)) {
      throw new InputException("a schedule's numbers must be finite");
    }
    if (constant < 0 || factor < 0 || constant + factor == 0) {
      throw new InputException("a schedule must be positive");
    }
  }

  public static Schedule constant(double value) {
    return new Schedule(value, 0, 0);
  }

  /** factor * n^exponent. */
  public static Schedule power(double factor, double exponent) {
    return new Schedule(0, factor, exponent);
  }

  /** Reads {@code A}, {@code A*n^C} or {@code A+B*n^C}, where {@code B*} may be left out. */
  public static Schedule parse(String text) {
    Matcher match =
        Pattern.compile(
                "(?<only>#)|(?:(?<a>#) *\\+ *)?(?:(?<b>#) *\\* *)?n(?: *\\^ *(?:(?<c>[+-]?#)|\\((?<d>[+-]?#)\\)))?"
                    .replace("#", UNSIGNED))
            .matcher(text.strip());
    if (text.length() > LONGEST || !match.matches()) {
      throw new InputException(
          "cannot read the schedule '"
              + text.substring(0, Math.min(LONGEST, text.length()))
              + "': write A, A*n^C or A+B*n^C with positive A and B, such as 0.01*n^-0.5 or 500+n^1.2");
    }
    if (match.group("only") != null) {
      return constant(number(match, "only", 0));
    }
    return new Schedule(
        number(match, "a", 0), number(match, "b", 1), number(match, "c", number(match, "d", 1)));
  }

  private static double number(Matcher match, String group, double absent) {
    return match.group(group) == null ? absent : Double.parseDouble(match.group(group));
  }

  /** The value at iteration n, counted from 1. */
  public double at(int n) {
    return factor == 0 ? constant : constant + factor * StrictMath.pow(n, exponent);
  }

  /** In the form that {@link #parse} reads. */
  @Override
  public String toString() {
    if (factor == 0) {
      return Double.toString(constant);
    }
    return (constant == 0 ? "" : constant + "+") + factor + "*n^" + exponent;
  }
}

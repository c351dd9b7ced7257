package org.mcprox.mixed.internal.design;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.mcprox.mixed.internal.formula.Expression;
import org.mcprox.mixed.internal.formula.Expression.Call;
import org.mcprox.mixed.internal.formula.Expression.Literal;
import org.mcprox.mixed.internal.formula.Formula;
import org.mcprox.mixed.internal.formula.Functions;
import org.mcprox.solver.internal.Vectors;

/**
 * The columns of {@code poly()}: polynomials that are orthonormal on the fitted data, by their
 * recurrence.
 */
final class Polynomials {
  private static final int MOST_DEGREES = 25;

  private Polynomials() {}

  static double[][] columns(Call call, double[] x, Learned learned) {
    Map<String, Expression> given = Functions.arguments(call);
    Expression one = new Literal(call.position(), "1", 1);
    double wanted = Functions.number(given.getOrDefault("degree", one));
    if (wanted < 1 || wanted > MOST_DEGREES || wanted % 1 != 0) {
      throw Formula.refusal(
          call.position(), "the degree of poly() must be a whole number from 1 to " + MOST_DEGREES);
    }
    double[][] columns = new double[(int) wanted][];
    Expression raw = given.get("raw");
    if (raw != null && Functions.number(raw) != 0) {
      Arrays.setAll(
          columns,
          power -> Arrays.stream(x).map(value -> StrictMath.pow(value, power + 1)).toArray());
      return columns;
    }
    double[] terms =
        learned.constants(
            call,
            1 + 2 * columns.length,
            () -> learn(call, Arrays.stream(x).filter(Double::isFinite).toArray(), columns.length));
    double[] before = new double[x.length];
    double[] now = new double[x.length];
    Arrays.fill(now, 1 / terms[0]);
    for (int degree = 0; degree < columns.length; degree++) {
      columns[degree] =
          next(x, before, now, terms[2 * degree + 1], terms[2 * degree], terms[2 * degree + 2]);
      before = now;
      now = columns[degree];
    }
    return columns;
  }

  /** The constant's length, and then each degree's centre and length. */
  private static double[] learn(Call call, double[] x, int degrees) {
    if (Arrays.stream(x).distinct().limit(degrees + 1L).count() <= degrees) {
      throw Formula.refusal(
          call.position(), call.source() + " needs more than " + degrees + " different values");
    }
    double[] terms = new double[1 + 2 * degrees];
    terms[0] = Math.sqrt(x.length);
    double[] before = new double[x.length];
    double[] now = new double[x.length];
    Arrays.fill(now, 1 / terms[0]);
    for (int degree = 0; degree < degrees; degree++) {
      for (int row = 0; row < x.length; row++) {
        terms[2 * degree + 1] += x[row] * now[row] * now[row];
      }
      double[] longer = next(x, before, now, terms[2 * degree + 1], terms[2 * degree], 1);
      double length = Math.sqrt(Vectors.dot(longer, longer));
      terms[2 * degree + 2] = length;
      before = now;
      now = Arrays.stream(longer).map(value -> value / length).toArray();
    }
    return terms;
  }

  private static double[] next(
      double[] x, double[] before, double[] now, double centre, double lastLength, double length) {
    return IntStream.range(0, x.length)
        .mapToDouble(row -> ((x[row] - centre) * now[row] - lastLength * before[row]) / length)
        .toArray();
  }
}

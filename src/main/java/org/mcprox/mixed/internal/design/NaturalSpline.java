package org.mcprox.mixed.internal.design;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.mcprox.internal.Quantiles;
import org.mcprox.mixed.internal.formula.Expression;
import org.mcprox.mixed.internal.formula.Expression.Call;
import org.mcprox.mixed.internal.formula.Expression.Literal;
import org.mcprox.mixed.internal.formula.Formula;
import org.mcprox.mixed.internal.formula.Functions;
import org.mcprox.solver.internal.Vectors;

/**
 * The columns of {@code ns()}: cubic B-splines, combined so that they are straight beyond the outer
 * knots.
 */
final class NaturalSpline {
  private static final int ORDER = 4;
  private static final int MOST_COLUMNS = 100;

  /** With each outer knot four times. */
  private final double[] knots;

  private final int splines;

  /** Householder vectors, which turn the two constraints into the first two columns, as R does. */
  private final double[][] reflections = new double[2][];

  /** For ascending knots, the outer ones included. */
  private NaturalSpline(double[] distinct) {
    splines = distinct.length + 2;
    knots =
        IntStream.range(0, splines + ORDER)
            .mapToDouble(at -> distinct[Math.max(0, Math.min(distinct.length - 1, at - 3))])
            .toArray();
    for (int end = 0; end < 2; end++) {
      double[] vector = splinesAt(knots[end * splines], 2);
      if (end == 1) {
        reflect(0, vector);
        vector[0] = 0;
      }
      double length = Math.sqrt(Vectors.dot(vector, vector)) * (vector[end] < 0 ? -1 : 1);
      reflections[end] = Arrays.stream(vector).map(value -> value / length).toArray();
      reflections[end][end] += 1;
    }
  }

  static double[][] columns(Call call, double[] x, Learned learned) {
    NaturalSpline spline =
        new NaturalSpline(
            learned.constants(
                call,
                2,
                () -> knots(call, Arrays.stream(x).filter(Double::isFinite).sorted().toArray())));
    double[][] columns = new double[spline.splines - 3][x.length];
    for (int row = 0; row < x.length; row++) {
      double[] values = spline.at(x[row]);
      for (int column = 0; column < columns.length; column++) {
        columns[column][row] = Double.isNaN(x[row]) ? Double.NaN : values[column + 2];
      }
    }
    return columns;
  }

  /** Unless they are given, the inner knots are at equally spaced quantiles. */
  private static double[] knots(Call call, double[] sorted) {
    Map<String, Expression> given = Functions.arguments(call);
    Expression boundary = given.get("Boundary.knots");
    double[] outer =
        boundary == null
            ? new double[] {sorted[0], sorted[sorted.length - 1]}
            : Functions.numbers(boundary);
    double wanted =
        Functions.number(given.getOrDefault("df", new Literal(call.position(), "1", 1)));
    double[] inside =
        Arrays.stream(sorted)
            .filter(value -> value >= outer[0] && value <= outer[outer.length - 1])
            .toArray();
    Expression inner = given.get("knots");
    if (wanted < 1
        || wanted > MOST_COLUMNS
        || wanted % 1 != 0
        || outer.length != 2
        || inside.length == 0) {
      throw Formula.refusal(
          call.position(),
          "ns() takes a whole df from 1 to "
              + MOST_COLUMNS
              + ", and two Boundary.knots around some data");
    }
    DoubleStream between =
        inner != null
            ? Arrays.stream(Functions.numbers(inner)).sorted()
            : IntStream.range(1, (int) wanted)
                .mapToDouble(at -> Quantiles.ofSorted(inside, at / wanted));
    double[] knots =
        DoubleStream.concat(
                DoubleStream.of(outer[0]), DoubleStream.concat(between, DoubleStream.of(outer[1])))
            .toArray();
    if (knots[1] <= knots[0]
        || knots[knots.length - 2] >= outer[1]
        || knots.length > MOST_COLUMNS + 1) {
      throw Formula.refusal(
          call.position(),
          "the knots of "
              + call.source()
              + " do not lie inside its range: use a smaller df, or other knots");
    }
    return knots;
  }

  private double[] at(double x) {
    double nearest = Math.max(knots[0], Math.min(knots[splines], x));
    double[] values = splinesAt(nearest, 0);
    if (nearest != x) {
      Vectors.add(values, x - nearest, splinesAt(nearest, 1));
    }
    reflect(0, values);
    reflect(1, values);
    return values;
  }

  private void reflect(int which, double[] vector) {
    Vectors.add(
        vector,
        -Vectors.dot(reflections[which], vector) / reflections[which][which],
        reflections[which]);
  }

  /**
   * A derivative of every B-spline but the first, which the intercept stands for, by de Boor's
   * recursion.
   */
  private double[] splinesAt(double x, int derivative) {
    double[] values = new double[knots.length];
    int interval = ORDER - 1;
    while (interval + 1 < splines && knots[interval + 1] <= x) {
      interval++;
    }
    values[interval] = 1;
    for (int order = 2; order <= ORDER; order++) {
      boolean slopes = order > ORDER - derivative;
      for (int i = interval - order + 1; i <= interval; i++) {
        double rising = values[i] == 0 ? 0 : values[i] / (knots[i + order - 1] - knots[i]);
        double falling = values[i + 1] == 0 ? 0 : values[i + 1] / (knots[i + order] - knots[i + 1]);
        values[i] =
            slopes
                ? (order - 1) * (rising - falling)
                : (x - knots[i]) * rising + (knots[i + order] - x) * falling;
      }
    }
    return Arrays.copyOfRange(values, 1, splines);
  }
}

package org.mcprox.mixed.internal.fitting;

import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.RowLaw;
import org.mcprox.internal.Workers;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.design.Design;
import org.mcprox.mixed.internal.design.Moments;
import org.mcprox.mixed.internal.exact.Gram;
import org.mcprox.solver.internal.Cholesky;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.Vectors;

/**
 * Logistic or Poisson regression on some columns with no random effects. It gives a start, and
 * finds the columns that are aliased or that separate the outcomes, neither of which a random
 * effect changes.
 *
 * <p>Under separation Newton's steps settle on a direction that no row objects to (Albert and
 * Anderson, 1984); otherwise they shrink to nothing.
 */
final class PlainRegression {
  private static final int MAX_STEPS = 100;

  /** A column is aliased if the earlier ones leave less than this share of its sum of squares. */
  private static final double ALIASED = 1e-10;

  private final MixedData data;
  private final int[] chosen;
  private final double[][] columns;
  private final Workers workers;
  private final RowLaw law;

  /** The columns' means if an intercept takes them up, else zeros. */
  private final double[] centres;

  private final int intercept;
  private final double[] beta;

  /** Those of the chosen columns that are combinations of earlier ones. */
  final Set<Integer> aliased = new TreeSet<>();

  /** The columns that separate the outcomes, the strongest first; empty if none do. */
  List<Integer> separating = List.of();

  /** Whether the separation leaves no row in doubt. */
  boolean complete;

  PlainRegression(
      MixedData data, int[] chosen, Moments[] moments, Workers workers, Monitor monitor) {
    this.data = data;
    this.chosen = chosen;
    this.workers = workers;
    law = data.family().law(0);
    columns = Design.select(data, chosen).columns();
    intercept =
        IntStream.range(0, chosen.length)
            .filter(j -> moments[chosen[j]].sd() == 0)
            .findFirst()
            .orElse(-1);
    centres = new double[chosen.length];
    Arrays.setAll(centres, j -> intercept < 0 || j == intercept ? 0 : moments[chosen[j]].mean());
    beta = new double[chosen.length];
    if (chosen.length > 0) {
      solve(moments, monitor);
    }
  }

  /** Writes the estimates into theta. */
  void copyTo(double[] theta) {
    for (int j = 0; j < chosen.length; j++) {
      theta[chosen[j]] = beta[j];
    }
    if (intercept >= 0) {
      theta[chosen[intercept]] -=
          Vectors.dot(centres, beta) / Moments.of(columns[intercept], data.trials()).mean();
    }
  }

  private void solve(Moments[] moments, Monitor monitor) {
    double[] eta = data.offset().clone();
    double usual = data.family().isCount() ? data.meanResponse() : 0.25;
    double[] weights = Arrays.stream(data.trials()).mapToDouble(trials -> trials * usual).toArray();
    if (data.family().isCount() && intercept >= 0) {
      double exposure =
          IntStream.range(0, eta.length)
              .mapToDouble(row -> data.trials()[row] * RowLaw.mean(eta[row]))
              .sum();
      double level =
          StrictMath.log(
              Arrays.stream(data.successes()).asDoubleStream().sum() / Math.max(exposure, 1e-290));
      beta[intercept] = level / moments[chosen[intercept]].mean();
      Arrays.setAll(eta, row -> eta[row] + level);
    }
    double[] step = new double[beta.length];
    double[] change = new double[eta.length];
    for (int steps = 0; steps < MAX_STEPS && !monitor.mustStop(); steps++) {
      double[] gradient = score(eta, steps == 0 ? new double[eta.length] : weights);
      Cholesky metric =
          new Cholesky(
              Gram.weighted(columns, centres, weights, workers),
              beta.length,
              steps == 0 ? ALIASED : 1e-13);
      boolean collapsed = false;
      for (int j = 0; j < beta.length; j++) {
        if (steps == 0 && metric.isPassedOver(j)) {
          aliased.add(chosen[j]);
        }
        collapsed |= metric.isPassedOver(j) && !aliased.contains(chosen[j]);
      }
      if (!aliased.isEmpty()) {
        return;
      }
      if (!collapsed) {
        step = metric.solve(gradient);
        change = times(step);
        if (Vectors.largest(change) < 1e-3) {
          return;
        }
      }
      if (separates(change, collapsed ? 1e-4 : 1e-9)) {
        blame(step, change, moments);
        return;
      }
      double length = collapsed ? 0 : Math.min(1, 1e3 / Vectors.largest(change));
      double before = logLikelihood(eta, change, 0);
      while (length > 1e-30
          && !(logLikelihood(eta, change, length)
              >= before - 1e-12 * (Math.abs(before) + eta.length))) {
        length /= 2;
      }
      Vectors.add(beta, length, step);
      Vectors.add(eta, length, change);
      double[] fitted = Vectors.minus(eta, data.offset());
      if (separates(fitted, 0)) {
        blame(beta, fitted, moments);
        return;
      } else if (collapsed) {
        return;
      }
    }
  }

  /** The score; the weights are set too. */
  private double[] score(double[] eta, double[] weights) {
    double[] residuals = new double[eta.length];
    double sum = 0;
    for (int row = 0; row < eta.length; row++) {
      double mean = RowLaw.mean(eta[row]);
      residuals[row] = law.residual(data.successes()[row], data.trials()[row], mean);
      weights[row] = law.variance(data.successes()[row], data.trials()[row], mean);
      sum += residuals[row];
    }
    double[] score = new double[beta.length];
    for (int j = 0; j < score.length; j++) {
      score[j] = Vectors.dot(columns[j], residuals) - centres[j] * sum;
    }
    return score;
  }

  private double[] times(double[] direction) {
    double[] change = new double[data.rows()];
    Arrays.fill(change, -Vectors.dot(centres, direction));
    for (int j = 0; j < direction.length; j++) {
      Vectors.add(change, direction[j], columns[j]);
    }
    Arrays.setAll(change, row -> data.trials()[row] > 0 ? change[row] : 0);
    return change;
  }

  private double logLikelihood(double[] eta, double[] change, double length) {
    double sum = 0;
    for (int row = 0; row < eta.length; row++) {
      sum +=
          law.logDensity(
              data.successes()[row], data.trials()[row], eta[row] + length * change[row]);
    }
    return sum;
  }

  /** Whether moving the predictor this way makes no row less likely, but for some slack. */
  private boolean separates(double[] change, double slack) {
    double largest = Vectors.largest(change);
    for (int row = 0; row < change.length; row++) {
      if ((data.successes()[row] > 0 && change[row] < -slack * largest)
          || (data.failures(row) > 0 && change[row] > slack * largest)) {
        return false;
      }
    }
    return largest > 0;
  }

  /** Names the columns that separate by themselves, or else those that the direction is made of. */
  private void blame(double[] direction, double[] change, Moments[] moments) {
    double small = 1e-7 * Vectors.largest(change);
    complete =
        IntStream.range(0, change.length)
            .allMatch(row -> data.trials()[row] == 0 || Math.abs(change[row]) > small);
    double[] strength = new double[direction.length];
    Arrays.setAll(strength, j -> Math.abs(direction[j]) * moments[chosen[j]].sd());
    List<Integer> ranked =
        IntStream.range(0, strength.length)
            .filter(j -> strength[j] >= 1e-3 * Vectors.largest(strength))
            .boxed()
            .sorted(Comparator.comparingDouble(j -> -strength[j]))
            .toList();
    List<Integer> alone =
        ranked.stream().filter(j -> j != intercept && separatesAlone(columns[j])).toList();
    separating = (alone.isEmpty() ? ranked : alone).stream().map(j -> chosen[j]).toList();
  }

  private boolean separatesAlone(double[] column) {
    DoubleSummaryStatistics successes = new DoubleSummaryStatistics();
    DoubleSummaryStatistics failures = new DoubleSummaryStatistics();
    for (int row = 0; row < column.length; row++) {
      if (data.successes()[row] > 0) {
        successes.accept(column[row]);
      }
      if (data.failures(row) > 0) {
        failures.accept(column[row]);
      }
    }
    return successes.getMin() >= failures.getMax() || failures.getMin() >= successes.getMax();
  }
}

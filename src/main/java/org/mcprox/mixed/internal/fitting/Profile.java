package org.mcprox.mixed.internal.fitting;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.RandomTerm;
import org.mcprox.mixed.internal.design.Design;
import org.mcprox.mixed.internal.exact.ExactLikelihood;
import org.mcprox.solver.internal.Cholesky;
import org.mcprox.solver.internal.CurvedProblem;
import org.mcprox.solver.internal.DenseMetric;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Stage;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;

/**
 * The 95% profile-likelihood interval of one effect's standard deviation, by quadrature. Each
 * Newton step moves that sd towards the interval's end, and the other parameters towards their best
 * values there.
 */
final class Profile {
  private static final int MOST_STEPS = 40;

  /**
   * Allowed in the root of the deviance, and in the log-likelihood that the others could still
   * gain.
   */
  private static final double ACCURACY = 2e-3;

  /** With more than this to gain from the others, the profile's height is not yet known. */
  private static final double SETTLED = 0.3;

  private final MixedData data;
  private final ExactLikelihood likelihood;
  private final Factors factors;
  private final double[] best;

  /** The coordinate of theta that is the sd. */
  private final int own;

  private final double lowest;

  /**
   * On a copy of the model in which a correlated effect comes first, so that its sd is one entry of
   * L.
   */
  private Profile(PreparedDesign problem, double[] theta, int[] columns, Factors.Spread effect) {
    MixedData whole = problem.basis.withUsersTerms;
    double[] user = problem.basis.withUsersFactors(theta);
    best = Arrays.stream(problem.withFactors(columns)).mapToDouble(j -> user[j]).toArray();
    List<RandomTerm> terms = new ArrayList<>(whole.terms());
    MixedData selected = Design.select(whole, columns);
    int term = effect.term();
    int row = effect.row();
    if (terms.get(term) instanceof RandomTerm.Grouped grouped && grouped.correlated()) {
      int width = grouped.width();
      // Taking the other loadings out of this one keeps its effect as it is, and the numbers well
      // scaled.
      int[] order =
          IntStream.concat(
                  IntStream.range(0, width).filter(a -> a != effect.row()), IntStream.of(row))
              .toArray();
      SlopeBasis basis = new SlopeBasis(reordered(grouped, order), true);
      double[] factor = rows(whole.factor(term, user), order);
      basis.toSolver(factor);
      int[] reverse = IntStream.range(0, width).map(a -> width - 1 - a).toArray();
      terms.set(term, reordered((RandomTerm.Grouped) basis.term, reverse));
      factor = rows(factor, reverse);
      SlopeBasis.triangulate(factor, width);
      for (int a = 0; a < width; a++) {
        System.arraycopy(factor, a * width, best, selected.parameter(term, a, 0), a + 1);
      }
      row = 0;
    }
    data = selected.with(selected.columns(), terms);
    System.arraycopy(data.canonical(best), 0, best, 0, best.length);
    own = data.parameter(term, row, row);
    factors = new Factors(data, problem.workers());
    likelihood =
        new ExactLikelihood(data, problem.workers(), problem.run.monitor(), problem::label);
    lowest = -likelihood.logLikelihood(best, 0, 0).value();
  }

  private static RandomTerm.Grouped reordered(RandomTerm.Grouped term, int[] order) {
    return new RandomTerm.Grouped(
        term.level(),
        term.levels(),
        Arrays.stream(order).mapToObj(a -> term.loadings()[a]).toArray(double[][]::new),
        true);
  }

  private static double[] rows(double[] square, int[] order) {
    return IntStream.range(0, square.length)
        .mapToDouble(at -> square[order[at / order.length] * order.length + at % order.length])
        .toArray();
  }

  /**
   * The same uncertainty with these intervals in place of Wald's, unless some end cannot be found.
   */
  static Uncertainty sharpen(PreparedDesign problem, double[] theta, Uncertainty wald) {
    double[][] spreads = wald.spreads().clone();
    List<Factors.Spread> effects = problem.factors.effects();
    for (int at = 0; at < effects.size(); at++) {
      Factors.Spread effect = effects.get(at);
      double[] guess = spreads[at];
      spreads[at] =
          problem
              .run
              .stage(
                  Stage.of(Stage.Kind.INFERENCE).part("profile").part(at),
                  stream -> {
                    Profile profile = new Profile(problem, theta, wald.columns(), effect);
                    return new State()
                        .put(
                            "ends",
                            new double[] {profile.end(-1, guess[0]), profile.end(1, guess[1])});
                  })
              .doubles("ends");
      if (!Vectors.isFinite(spreads[at])) {
        return wald;
      }
    }
    return new Uncertainty(wald.columns(), wald.covariance(), spreads, true);
  }

  /** The end on one side, or NaN. */
  private double end(int side, double guess) {
    if (side < 0 && best[own] == 0) {
      return 0;
    }
    double unit = factors.start()[own];
    SparseVector theta = SparseVector.dense(best);
    // Another sd that is 0 would stay there, though it may gain once this one has moved.
    theta =
        factors.lift(
            theta,
            Arrays.stream(factors.nearZero(theta)).filter(j -> j != own && best[j] == 0).toArray(),
            0.4);
    double[] point = theta.values().clone();
    point[own] =
        side < 0
            ? (guess > best[own] / 2 ? guess : best[own] / 2)
            : guess < 2 * best[own] ? guess : best[own] + Math.max(best[own], unit / 4);
    double inside = best[own];
    double outside = Double.NaN;
    double[] last = best;
    double lastValue = Double.MAX_VALUE;
    for (int steps = 0; steps < MOST_STEPS && point[own] < Factors.LARGEST_SD * unit; steps++) {
      CurvedProblem.Estimate here = likelihood.estimate(theta.with(point), 0, 0);
      if (!(here.value() <= lastValue + ACCURACY)) {
        point = Vectors.mean(new double[][] {point, last});
        continue;
      }
      Section local = new Section(here, own);
      double root = Math.sqrt(2 * Math.max(0, here.value() - local.gain - lowest));
      double miss = Uncertainty.NORMAL_975 - root;
      double target = point[own];
      if (local.gain < ACCURACY && point[own] == 0 && miss > 0) {
        return 0;
      }
      if (local.gain < SETTLED) {
        boolean sure = Math.abs(miss) > 2 * local.gain;
        inside = sure && miss > 0 ? target : inside;
        outside = sure && miss < 0 ? target : outside;
        target += miss * root / local.slope;
        if (local.gain < ACCURACY
            && Math.abs(miss) < 10 * ACCURACY
            && target > 0
            && Double.isFinite(target)) {
          return target;
        }
        double far = !Double.isNaN(outside) ? outside : side < 0 ? 0 : 2 * inside;
        if (!((target - inside) * (far - target) > 0)) {
          target = Double.isNaN(outside) ? far : (inside + far) / 2;
        }
      }
      double[] step = local.step(target - point[own]);
      last = point;
      lastValue = step[own] == 0 ? here.value() : Double.MAX_VALUE;
      point = point.clone();
      Vectors.add(point, likelihood.safeFraction(theta.with(last), step), step);
      point[own] = target;
    }
    return Double.NaN;
  }

  /** The quadratic model at one point, with one coordinate held. */
  private static final class Section {
    /** What the others can gain, and the profile's slope. */
    final double gain;

    final double slope;

    private final double[] improvement;
    private final double[] following;

    Section(CurvedProblem.Estimate estimate, int held) {
      double[] gradient = estimate.replicates()[0].clone();
      double[][] matrix =
          Arrays.stream(((DenseMetric) estimate.metric()).matrix())
              .map(double[]::clone)
              .toArray(double[][]::new);
      double[] cross = matrix[held].clone();
      double direct = gradient[held];
      for (int j = 0; j < matrix.length; j++) {
        matrix[held][j] = j == held ? 1 : 0;
        matrix[j][held] = matrix[held][j];
      }
      gradient[held] = 0;
      cross[held] = -1;
      Cholesky factor = new Cholesky(matrix, matrix.length, 1e-13);
      improvement = factor.solve(gradient);
      following = factor.solve(cross);
      gain = Vectors.dot(gradient, improvement) / 2;
      slope = direct - Vectors.dot(cross, improvement);
    }

    double[] step(double move) {
      return IntStream.range(0, following.length)
          .mapToDouble(j -> -improvement[j] - move * following[j])
          .toArray();
    }
  }
}

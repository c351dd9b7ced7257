package org.mcprox.mixed.internal.fitting;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.penalty.Penalty;
import org.mcprox.solver.Status;
import org.mcprox.solver.internal.Ending;
import org.mcprox.solver.internal.Goal;
import org.mcprox.solver.internal.Solution;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Stopped;

/**
 * A solve that will be reported. The likelihood need not be concave in the standard deviations: 0
 * is always stationary, there may be several maxima, and it may rise without end.
 */
final class BestMaximum {
  private static final double DRAFT = 0.1;

  /** The error of a first look at two log-likelihoods, which mostly settles the matter. */
  private static final double ROUGH_HEIGHT = 0.15;

  /** An sd this many standard errors from 0 has no rival worth the price of looking. */
  private static final double WELL_DETERMINED = 4;

  /** On the logit scale, an sd above this may be on its way to infinity. */
  private static final double SUSPECT_SD = 8;

  private static final double FURTHER = 3;

  /** Small starts, as shares of the usual one. Samplers cannot start at 0 itself. */
  private static final double SMALL = 0.03;

  private static final double NEARLY_ZERO = 1e-4;

  /** Long steps from far above can pass over a maximum about here. */
  private static final double MODERATE = 0.4;

  private final PreparedDesign problem;
  private final Factors factors;
  private final Integrals integrals;
  private final Penalty penalty;
  private final Goal goal;
  private Solution best;
  private int stages;

  private BestMaximum(
      PreparedDesign problem, Integrals integrals, Penalty penalty, SparseVector start, Goal goal) {
    this.problem = problem;
    this.integrals = integrals;
    this.penalty = penalty;
    this.goal = goal;
    factors = problem.factors;
    best = integrals.solve(penalty, start, goal);
  }

  static Solution find(
      PreparedDesign problem, Integrals integrals, Penalty penalty, SparseVector start, Goal goal) {
    BestMaximum search = new BestMaximum(problem, integrals, penalty, start, goal);
    try {
      search.turn();
      search.leaveSaddles();
      if (search.tryOtherStarts()) {
        search.leaveSaddles();
      }
      return search.best;
    } catch (Stopped stop) {
      return search.best.endedBy(stop.ending());
    }
  }

  private void turn() {
    SparseVector turned = best.converged() ? factors.turn(best.theta()) : null;
    if (turned != null) {
      Solution again = integrals.solve(penalty, turned, next(goal));
      best = again.converged() ? again : best;
    }
  }

  /**
   * An sd near 0 is sent off again at a saddle, and set to 0 if the tolerance cannot tell it from
   * it.
   */
  private void leaveSaddles() {
    for (int attempt = 1;
        best.converged() && factors.nearZero(best.theta()).length > 0;
        attempt++) {
      int[] small = factors.nearZero(best.theta());
      double[] theta = best.theta().toDense();
      double[][] curvature = integrals.information(next(goal).stage(), theta, small);
      int[] saddles =
          IntStream.range(0, small.length)
              .filter(i -> curvature[i][i] < 0)
              .map(i -> small[i])
              .toArray();
      if (saddles.length > 0 && attempt <= 2) {
        best =
            integrals.solve(
                penalty, factors.lift(best.theta(), saddles, 1.5 * attempt), next(goal));
        continue;
      }
      double slack = (problem.exact ? 1 : 5) * goal.tolerance() * goal.tolerance();
      for (int i = 0; i < small.length; i++) {
        if (Math.abs(curvature[i][i]) * theta[small[i]] * theta[small[i]] / 2 < slack) {
          theta[small[i]] = 0;
        }
      }
      best = best.at(theta);
      return;
    }
  }

  /** Says whether another maximum was better. */
  private boolean tryOtherStarts() {
    Solution first = best;
    LogLikelihood height = null;
    for (Factors.Spread effect : factors.effects()) {
      for (double sd : otherStarts(effect)) {
        if (!best.converged()) {
          return false;
        }
        SparseVector start = factors.with(best.theta(), effect, sd);
        Goal draft =
            new Goal(
                next(goal).stage(), Math.max(DRAFT, goal.tolerance()), false, goal.fixedSupport());
        Solution other = integrals.solve(penalty, start, draft, 2 * FURTHER * Factors.LARGEST_SD);
        problem.run.monitor().check();
        double now = factors.sd(best.theta(), effect);
        double then = factors.sd(other.theta(), effect);
        if (other.status() == Status.DIVERGED || Math.abs(then - now) < 0.2 * now + SMALL / 3) {
          continue;
        }
        height = height == null ? height(best, ROUGH_HEIGHT) : height;
        LogLikelihood rival = height(other, ROUGH_HEIGHT);
        if (isInDoubt(height, rival)) {
          height =
              height.standardError() > goal.tolerance() ? height(best, goal.tolerance()) : height;
          rival = height(other, goal.tolerance());
        }
        double noise = 3 * Math.hypot(height.standardError(), rival.standardError()) + 1e-3;
        if (now > SUSPECT_SD
            && then > 1.5 * now
            && rival.value() > height.value() - noise - other.shortfall()
            && (then > Factors.LARGEST_SD || rival.value() < height.value() + noise)) {
          best =
              best.endedBy(
                  new Ending(
                      Status.NOT_CONVERGED,
                      FitChecks.endless(problem, best.theta(), effect.term())));
        } else if (rival.value() > height.value() + noise) {
          best = integrals.solve(penalty, other.theta(), next(goal), Factors.LARGEST_SD);
          height = rival;
        }
      }
    }
    return !first.equals(best);
  }

  private double[] otherStarts(Factors.Spread effect) {
    double sd = factors.sd(best.theta(), effect);
    int at = Arrays.binarySearch(best.theta().indices(), effect.diagonal());
    double squaredZ =
        best.curvatures().length == 0
            ? 0
            : best.curvatures()[at] * Math.pow(best.theta().values()[at], 2);
    boolean doubtful =
        problem.isCheap()
            || (squaredZ < WELL_DETERMINED * WELL_DETERMINED && !factors.hasManyLikeGroups(effect));
    DoubleStream.Builder starts = DoubleStream.builder();
    if (sd > SUSPECT_SD || (doubtful && (problem.exact || sd == 0))) {
      starts.add(FURTHER * Math.max(1, sd));
    }
    if (doubtful && sd > 0) {
      starts.add(problem.exact ? 0 : NEARLY_ZERO);
    }
    if (problem.isCheap() && sd < SMALL) {
      starts.add(MODERATE);
    }
    if (problem.isCheap() && (sd == 0 || sd > FURTHER * SMALL)) {
      starts.add(SMALL);
    }
    return starts.build().toArray();
  }

  private static boolean isInDoubt(LogLikelihood one, LogLikelihood other) {
    return Math.abs(one.value() - other.value())
        < 3 * Math.hypot(one.standardError(), other.standardError());
  }

  /** The log-likelihood less the penalty. */
  private LogLikelihood height(Solution solution, double error) {
    double[] theta = solution.theta().toDense();
    LogLikelihood value = integrals.logLikelihood(next(goal).stage(), theta, error);
    return new LogLikelihood(value.value() - penalty.value(theta), value.standardError());
  }

  private Goal next(Goal like) {
    return like.part("check " + ++stages);
  }
}

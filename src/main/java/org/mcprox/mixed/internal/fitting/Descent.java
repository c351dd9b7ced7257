package org.mcprox.mixed.internal.fitting;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.internal.LambdaPath;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.solver.Status;
import org.mcprox.solver.internal.Goal;
import org.mcprox.solver.internal.Solution;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/** The warm-started fits of one set of rows down a path, and their refits. */
final class Descent implements AutoCloseable {
  /** The standard error that is enough to rank supports. */
  private static final double RANKING_ERROR = 0.2;

  /** A difference of log-likelihoods that cannot change a choice. */
  private static final double NEGLIGIBLE = 0.003;

  /** A support's refit, and its log-likelihood on the rows that judge it. */
  record Refit(SparseVector theta, LogLikelihood logLikelihood) {}

  private final Problem problem;
  private final Solves solves;
  private final Solves judge;
  private final boolean fold;

  /** These rows' share of all, by which lambda shrinks: the likelihood is a sum. */
  private final double share;

  private final Map<List<Integer>, Refit> refits = new HashMap<>();
  private @Nullable SparseVector lastRefit;
  SparseVector theta;

  /** On all rows. The solves stay open when this closes. */
  Descent(Problem problem, Solves solves, SparseVector start) {
    this.problem = problem;
    this.solves = solves;
    judge = solves;
    fold = false;
    share = 1;
    theta = start;
  }

  Descent(Problem problem, Folds folds, int which, SparseVector start) {
    this.problem = problem;
    MixedData training = folds.part(which, false);
    solves = new Solves(problem, training);
    judge = new Solves(problem, folds.part(which, true));
    fold = true;
    share = Arrays.stream(training.trials()).asDoubleStream().sum() / problem.observations();
    theta = start;
  }

  /** Fits the next lambda, and says whether that went well. */
  boolean descend(double lambda) {
    ThetaPenalty penalty = problem.elasticNet(lambda * share);
    // Within a fold, an unpenalized column may separate the outcomes though it does not in all.
    Solution solution =
        solves.solve(
            fold ? penalty.holdWeakly(problem.basis.moments) : penalty,
            theta,
            goal(fold ? "fold" : "path"));
    theta = solution.theta();
    return succeeded(solution);
  }

  /** The present support's refit, or null if that failed. A pure ridge is judged as it stands. */
  @Nullable Refit refit() {
    if (problem.options.alpha() == 0) {
      return judged(theta);
    }
    int[] support = problem.withFactors(problem.support(theta));
    List<Integer> key = Arrays.stream(support).boxed().toList();
    Refit refit = refits.get(key);
    if (refit == null) {
      boolean grown =
          lastRefit != null && Vectors.union(lastRefit.indices(), support).length == support.length;
      SparseVector start = (grown ? Objects.requireNonNull(lastRefit) : theta).on(support);
      Solution solution =
          solves.solve(
              problem.weakRidge(), start, goal(fold ? "fold refit" : "path refit").onSupport());
      refit = succeeded(solution) ? judged(solution.theta()) : null;
      refit = refit == null || fold ? refit : released(refit);
      if (refit != null) {
        refits.put(key, refit);
        lastRefit = refit.theta();
      }
    }
    return refit;
  }

  /**
   * Where the weak ridge costs some likelihood and the refit is finite without it, does without.
   */
  private @Nullable Refit released(Refit held) {
    // The cost is about (2 ridge)^2 / (2 beta'H beta), and beta'H beta is near the deviance.
    double ridge = problem.weakRidge().value(held.theta().toDense());
    if (ridge * ridge < -NEGLIGIBLE * held.logLikelihood().value()) {
      return held;
    }
    PlainLogistic plain = problem.plain(problem.support(held.theta()));
    if (!plain.aliased.isEmpty() || !plain.separating.isEmpty()) {
      return held;
    }
    Solution free = solves.solve(problem.noPenalty(), held.theta(), goal("path refit").onSupport());
    return free.status() == Status.CONVERGED ? judged(free.theta()) : held;
  }

  private @Nullable Refit judged(SparseVector estimate) {
    LogLikelihood logLikelihood = judge.logLikelihood(estimate.toDense(), RANKING_ERROR);
    return logLikelihood == null ? null : new Refit(estimate, logLikelihood);
  }

  private boolean succeeded(Solution solution) {
    if (fold
        && !problem.run.monitor().wasStopped()
        && problem.factors.runaway(solution.theta()) >= 0) {
      // The held-out rows will judge such a fit as it deserves.
      return true;
    }
    if (solution.status() != Status.CONVERGED && !problem.run.monitor().wasStopped()) {
      problem
          .run
          .monitor()
          .warn("The path ends early, at a fit that failed. " + solution.verdict());
    }
    return solution.status() == Status.CONVERGED;
  }

  private Goal goal(String stage) {
    return Goal.draft(
        stage, Math.max(LambdaPath.DRAFT_TOLERANCE, problem.run.settings().solver().tolerance()));
  }

  @Override
  public void close() {
    if (fold) {
      solves.close();
      judge.close();
    }
  }
}

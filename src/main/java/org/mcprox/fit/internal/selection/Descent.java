package org.mcprox.fit.internal.selection;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mcprox.fit.internal.Run;
import org.mcprox.solver.internal.Goal;
import org.mcprox.solver.internal.Solution;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Stage;
import org.mcprox.solver.internal.Vectors;

/** The warm-started fits of one set of rows down a path, and their refits. */
final class Descent {
  /** Drafts this rough rank supports as well as exact ones, since their shortfall is added. */
  static final double TOLERANCE = 0.2;

  private final Run run;
  private final Likelihood training;
  private final Likelihood judge;
  private final Stage fits;
  private final Stage refits;
  private final Map<List<Integer>, Scored> scored = new HashMap<>();
  private @Nullable Scored last;
  private @Nullable SparseVector inherited;
  private SparseVector theta;

  Descent(
      Run run,
      Likelihood training,
      Likelihood judge,
      Stage fits,
      Stage refits,
      SparseVector empty) {
    this.run = run;
    this.training = training;
    this.judge = judge;
    this.fits = fits;
    this.refits = refits;
    theta = empty;
    inherited = run.context().checkpoints().inherited().map(training.terms()::free).orElse(null);
  }

  /** The penalized estimate, on the coordinates that its refit estimates. */
  SparseVector penalized() {
    return training.terms().free(theta);
  }

  /** Fits the next lambda, and says whether that went well. */
  boolean descend(int point, double lambda) {
    Terms terms = training.terms();
    SparseVector start = theta;
    if (inherited != null && 2 * terms.count(penalized()) >= terms.count(inherited)) {
      start = inherited;
      inherited = null;
    }
    Solution solution = training.penalized(lambda, start, draft(fits.part(point)));
    run.monitor().check();
    theta = solution.converged() ? solution.theta() : theta;
    return solution.converged();
  }

  /** The present support's refit, or null if that failed. */
  @Nullable Scored refit(int point) {
    Goal goal = draft(refits.part(point));
    if (!training.zeroesTerms()) {
      return new Scored(theta, judge.at(goal.stage(), theta, null, goal.tolerance()));
    }
    SparseVector support = penalized();
    Scored refit = scored.get(Refits.key(support));
    if (refit == null) {
      boolean grown =
          last != null
              && Vectors.union(last.theta().indices(), support.indices()).length
                  <= 1.05 * support.size();
      SparseVector start =
          grown ? Objects.requireNonNull(last).theta().on(support.indices()) : support;
      refit = Refits.scored(run, training, judge, start, last, goal);
    }
    if (refit != null) {
      scored.put(Refits.key(support), refit);
      last = refit;
    }
    return refit;
  }

  private Goal draft(Stage stage) {
    return Goal.draft(stage, Math.max(TOLERANCE, run.spec().tolerance()));
  }
}

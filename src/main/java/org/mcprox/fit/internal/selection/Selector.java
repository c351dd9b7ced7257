package org.mcprox.fit.internal.selection;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.Selection;
import org.mcprox.fit.internal.Run;
import org.mcprox.solver.Status;
import org.mcprox.solver.internal.Ending;
import org.mcprox.solver.internal.Goal;
import org.mcprox.solver.internal.Solution;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Stage;
import org.mcprox.solver.internal.Stopped;

/** The pipeline of a fit with no lambda: the path, the search, the fit at lambda, and the refit. */
public final class Selector {
  /** With so many rows, a quadratic model near the answer is good enough to trust. */
  private static final int MANY_ROWS = 200;

  private final Run run;
  private final Likelihood likelihood;
  private final Criterion criterion;
  private final LambdaPath path;
  private final Solution empty;
  private @Nullable Search search;
  private boolean held;
  private boolean draft;

  private Selector(Run run, Likelihood likelihood, Solution empty) {
    this.run = run;
    this.likelihood = likelihood;
    this.empty = empty;
    criterion =
        new Criterion(
            likelihood.terms(), run.spec().selection() == Selection.BIC ? 0 : run.spec().gamma());
    path = new LambdaPath(run, likelihood, criterion, empty.theta());
  }

  /** After a stop, the result is the best model so far. */
  public static Selected select(Run run, Likelihood likelihood) {
    Solution empty =
        likelihood.empty(
            Goal.draft(Stage.of(Stage.Kind.PATH).part("empty"), Descent.TOLERANCE / 2).onSupport());
    if (!empty.converged()) {
      return Selected.given(Double.NaN, empty);
    }
    Selector selector = new Selector(run, likelihood, empty);
    try {
      return selector.select();
    } catch (Stopped stop) {
      return selector.unfinished(stop.ending());
    }
  }

  /**
   * Selects on rows like those of an earlier fit. The search starts from that fit's terms, and so
   * needs no path; only cross-validation is done anew.
   */
  public static Selected reselect(Run run, Likelihood likelihood, SparseVector earlier) {
    if (run.spec().selection() == Selection.CV) {
      return select(run, likelihood);
    }
    Solution start = new Solution(earlier, new Ending(Status.CONVERGED, ""), false);
    Selector selector = new Selector(run, likelihood, start);
    selector.draft = true;
    SparseVector support = likelihood.terms().free(earlier);
    if (likelihood.hidesTerms() || likelihood.terms().observations() < MANY_ROWS) {
      Scored first = selector.firstRefit(support);
      if (first == null) {
        return select(run, likelihood);
      }
      Search search = new Search(run, likelihood, selector.criterion, first, false);
      search.run();
      support = search.best();
    } else {
      support =
          new Search(
                  run,
                  likelihood,
                  selector.criterion,
                  new Scored(support, new LogLikelihood(0, 0)),
                  false)
              .hurry();
    }
    return selector.selected(selector.refit(support), null);
  }

  /** The refit that a search starts from. */
  private @Nullable Scored firstRefit(SparseVector support) {
    return Refits.scored(
        run,
        likelihood,
        likelihood,
        support,
        null,
        Goal.draft(Stage.of(Stage.Kind.SEARCH), Descent.TOLERANCE));
  }

  private Selected select() {
    try (path) {
      path.walk(likelihood.grid(Stage.of(Stage.Kind.PATH).part("grid"), empty.theta()));
    }
    if (path.best() < 0) {
      return unfinished(
          new Ending(
              Status.NOT_CONVERGED, "Not converged: no lambda of the path could be fitted."));
    }
    LambdaPath.Drafts drafts = path.chosen();
    Goal goal = Goal.answer(Stage.FIT, run.context());
    if (!likelihood.zeroesTerms()) {
      return selected(likelihood.penalized(drafts.lambda(), drafts.penalized(), goal), null);
    }
    Solution penalized =
        likelihood.penalized(
            drafts.lambda(), drafts.penalized(), path.best() == 0 ? goal.onSupport() : goal);
    run.monitor().check();
    SparseVector support = likelihood.terms().free(penalized.theta());
    Scored start = drafts.refit() != null ? drafts.refit() : firstRefit(support);
    if (start != null) {
      search = new Search(run, likelihood, criterion, start, drafts.refit() == null);
      search.run();
      support = search.best();
    }
    Solution refit = refit(support);
    return selected(
        penalized.converged() ? refit : refit.endedBy(penalized.ending()), penalized.theta());
  }

  /** With no penalty if that has a finite answer, and else under the weak ridge. */
  private Solution refit(SparseVector start) {
    Goal goal = new Goal(Stage.of(Stage.Kind.REFIT), run.spec().tolerance(), !draft, true);
    Optional<String> cause = likelihood.obstacle(start.indices());
    if (cause.isEmpty()) {
      Solution free = likelihood.refit(start, false, goal);
      cause = run.monitor().wasStopped() ? Optional.empty() : likelihood.runaway(start, free);
      if (cause.isEmpty()) {
        return free;
      }
    }
    run.monitor().warn(cause.get() + " A weak ridge holds the refit.");
    held = true;
    return likelihood.refit(start, true, goal.part("held"));
  }

  private Selected unfinished(Ending ending) {
    LambdaPath.Drafts drafts = path.chosen();
    SparseVector best =
        search != null ? search.best() : drafts.refit() != null ? drafts.refit().theta() : null;
    return selected(
        new Solution(best == null ? drafts.penalized() : best, ending, empty.exact()),
        best == null ? null : drafts.penalized());
  }

  private Selected selected(Solution solution, @Nullable SparseVector penalized) {
    SparseVector reported = likelihood.terms().free(solution.theta());
    return new Selected(
        path.chosen().lambda(),
        solution,
        penalized,
        held,
        known -> path.points(reported, known),
        search == null ? List.of() : search.closeCalls());
  }
}

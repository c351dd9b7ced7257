package org.mcprox.fit.internal.selection;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.mcprox.fit.CloseCall;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.internal.Run;
import org.mcprox.solver.internal.Goal;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Stage;
import org.mcprox.solver.internal.State;

/**
 * Adds, drops and swaps terms until the criterion prefers no neighbouring model. A quadratic model
 * proposes moves by the hundred; a refit and its likelihood have the last word on them.
 */
final class Search {
  private static final int MOST_ROUNDS = 60;
  private static final int HURRIED_ROUNDS = 2;

  /** After so many rounds that no refit checks, what a sampled model still gains is its noise. */
  private static final int MOST_TRUSTED = 6;

  /** Where refits are dear, a search whose forecasts keep failing ends after so many. */
  private static final int MOST_DEAR_REFITS = 10;

  /** With more terms, the first round flips them only singly. */
  private static final int MANY_TERMS = 200;

  /** The gradient's error in the first round, whose moves are large. */
  private static final double FIRST_ERROR = 0.1;

  /** The tolerance of refits, and the error of their log-likelihoods, where those are cheap. */
  private static final double FINE = 0.05;

  private static final double ROUGH = 0.2;

  /** A refit that takes this many times the usual samples shows that the chains mix slowly. */
  private static final double STRAINED = 30;

  private final Run run;
  private final Likelihood likelihood;
  private final Terms terms;
  private final Criterion criterion;
  private final int[] kept;

  /** The criterion of each support that was refitted, less that of the start. */
  private final Map<List<Integer>, Double> visited = new HashMap<>();

  private final Map<Long, Double> surprises = new HashMap<>();

  /** Whether refits cost too much for any trial. */
  private boolean dear;

  private int trials;
  private int refits;
  private Scored current;
  private double level;
  private List<CloseCall> closeCalls = List.of();

  /** If it only adds, the start's terms all stay. */
  Search(Run run, Likelihood likelihood, Criterion criterion, Scored start, boolean onlyAdds) {
    this.run = run;
    this.likelihood = likelihood;
    this.criterion = criterion;
    terms = likelihood.terms();
    kept = onlyAdds ? start.theta().indices() : new int[0];
    trials = likelihood.trials(terms.count(start.theta()));
    dear = trials == 0;
    noteCost(start);
    current = start;
    visited.put(Refits.key(start.theta()), 0.0);
  }

  /** The best model so far. */
  SparseVector best() {
    return current.theta();
  }

  List<CloseCall> closeCalls() {
    return closeCalls;
  }

  void run() {
    descend(Stage.of(Stage.Kind.SEARCH).part("first"));
    if (likelihood.hidesTerms() && kept.length == 0) {
      Scored first = current;
      double firstLevel = level;
      List<CloseCall> firstCalls = closeCalls;
      descendFromAbove(Stage.of(Stage.Kind.SEARCH).part("second"));
      if (firstLevel <= level) {
        current = first;
        level = firstLevel;
        closeCalls = firstCalls;
      }
    }
  }

  /**
   * Follows the quadratic models with no refit between them, from a start that is near the answer.
   */
  SparseVector hurry() {
    boolean many = terms.count(current.theta()) > MANY_TERMS;
    for (int round = 0; round < HURRIED_ROUNDS; round++) {
      Move end =
          Move.restore(
              onLandscape(
                  Stage.of(Stage.Kind.SEARCH).part(round),
                  run.spec().tolerance(),
                  planner -> planner.end(many).save()));
      boolean same = Refits.key(end.start()).equals(Refits.key(current.theta()));
      current = new Scored(end.start(), current.logLikelihood());
      if (same) {
        break;
      }
    }
    return current.theta();
  }

  private void descendFromAbove(Stage stage) {
    Move generous =
        Move.restore(onLandscape(stage, FIRST_ERROR, planner -> planner.generous().save()));
    if (!visited.containsKey(Refits.key(generous.start()))
        && take(stage.part("generous"), generous, Double.POSITIVE_INFINITY)) {
      surprises.clear();
      descend(stage);
    }
  }

  private void descend(Stage whole) {

    double error = run.spec().tolerance();
    for (int round = 0, trusted = 0; round < MOST_ROUNDS && !isSpent(); round++) {
      Stage stage = whole.part(round);
      boolean many = terms.count(current.theta()) > MANY_TERMS;
      boolean rough = round == 0 && dear && error < FIRST_ERROR;
      Plan plan =
          Plan.restore(
              onLandscape(
                  stage,
                  rough ? FIRST_ERROR : error,
                  planner -> planner.plan(trials, rough && many).save()));
      if (rough && !many && plan.closeAtStart().isEmpty()) {
        conclude(List.of());
        return;
      }
      if (dear && round > 0 && plan.safe()) {
        if (!trust(plan) || ++trusted == MOST_TRUSTED) {
          conclude(plan.closeAtEnd());
          return;
        }
      } else if (!advance(stage, plan.moves()) && !rough && !isSpent()) {
        conclude(plan.closeAtStart());
        return;
      }
    }
    run.monitor()
        .warn(
            "The search for the best model ended while it was still gaining, so a better one may exist, and another seed may select other terms. Strongly dependent or nearly separated columns cause this.");
  }

  private void noteCost(Scored refit) {
    if (refit.strain() > STRAINED) {
      dear = true;
      trials = 0;
    }
  }

  private boolean isSpent() {
    return dear && refits >= MOST_DEAR_REFITS;
  }

  private State onLandscape(Stage stage, double error, Function<Planner, State> work) {
    SparseVector refit = current.theta();
    return run.stage(
        stage,
        stream -> {
          Expansion expansion =
              likelihood.expand(refit, criterion.price(terms.count(refit)), error, stream);
          long start = System.nanoTime();
          Landscape landscape = new Landscape(expansion, refit, terms, criterion, surprises, kept);
          State result =
              work.apply(new Planner(landscape, expansion, terms, run.backend().workers()));
          run.monitor().charge("search", start);
          return result;
        });
  }

  /** Goes to the descent's end with no check, and says whether to look again from there. */
  private boolean trust(Plan plan) {
    Move end = plan.end();
    double dearer = criterion.of(0, end.start()) - criterion.of(0, current.theta());
    LogLikelihood before = current.logLikelihood();
    current =
        new Scored(
            end.start(),
            new LogLikelihood(
                before.value() - (end.forecast() - dearer) / 2,
                before.standardError() + end.doubt()));
    level += end.forecast();
    return visited.put(Refits.key(end.start()), level) == null && !plan.settled();
  }

  /** Takes the first move that gains, and says whether there was one. */
  private boolean advance(Stage stage, List<Move> moves) {
    for (int at = 0; at < moves.size() && !isSpent(); at++) {
      Move move = moves.get(at);
      Double known = visited.get(Refits.key(move.start()));
      if (known != null && known >= level) {
        learn(move, known - level);
      } else if ((move.forecast() < 0 || trials > 0) && take(stage.part(at), move, 0)) {
        return true;
      }
    }
    return false;
  }

  /** Refits a move, and takes it if it changes the criterion by less than the limit. */
  private boolean take(Stage stage, Move move, double limit) {
    trials -= move.forecast() < 0 || limit > 0 ? 0 : 1;
    refits++;
    LogLikelihood before = current.logLikelihood();
    Scored base = new Scored(current.theta(), new LogLikelihood(before.value(), 0));
    double tolerance = Math.max(dear ? ROUGH : FINE, run.spec().tolerance());
    Scored tried =
        Refits.scored(
            run, likelihood, likelihood, move.start(), base, Goal.draft(stage, tolerance));
    if (tried != null) {
      noteCost(tried);
    }
    double change = tried == null ? Double.POSITIVE_INFINITY : change(move, tried);
    visited.put(Refits.key(move.start()), level + change);
    if (tried == null || change >= limit) {
      learn(move, change);
      return false;
    }
    level += change;
    LogLikelihood after = tried.logLikelihood();
    current =
        new Scored(
            tried.theta(),
            new LogLikelihood(
                after.value(),
                after.isExact() ? 0 : Math.hypot(before.standardError(), after.standardError())));
    return true;
  }

  /** The measured change and the forecast, each weighted by its precision. */
  private double change(Move move, Scored tried) {
    LogLikelihood before = current.logLikelihood();
    LogLikelihood after = tried.logLikelihood();
    double measured =
        criterion.of(after.value(), tried.theta()) - criterion.of(before.value(), current.theta());
    for (int coordinate :
        Arrays.stream(move.flips(current.theta())).filter(terms::leads).toArray()) {
      measured +=
          (Move.has(tried.theta(), coordinate) ? 1 : -1)
              * Landscape.tieBreak(terms.names().apply(coordinate));
    }
    double error = 2 * (after.isExact() ? before.standardError() : after.standardError());
    double trust = error == 0 ? 0 : error * error / (error * error + move.doubt() * move.doubt());
    // A forecast that the measurement refutes counts for nothing.
    boolean refuted = Math.abs(measured - move.forecast()) > 4 * Math.hypot(error, move.doubt());
    return refuted ? measured : measured + trust * (move.forecast() - measured);
  }

  private void learn(Move move, double change) {
    surprises.merge(move.key(current.theta()), change - move.forecast(), Double::sum);
  }

  /** Each term's margin is that of the nearest model that differs in it. */
  private void conclude(List<Plan.Tie> ties) {
    SparseVector refit = current.theta();
    Map<Integer, Double> margins = new TreeMap<>();
    Map<List<Integer>, Double> changes = new HashMap<>();
    for (Plan.Tie tie : ties) {
      changes.put(Arrays.stream(tie.coordinates()).boxed().toList(), tie.change());
    }
    if (visited.containsKey(Refits.key(refit))) {
      visited.forEach((support, value) -> changes.put(differences(support, refit), value - level));
    }
    changes.forEach(
        (flips, change) -> flips.forEach(j -> margins.merge(j, Math.max(0, change), Math::min)));
    closeCalls =
        margins.entrySet().stream()
            .filter(margin -> margin.getValue() < Plan.CLOSE && terms.leads(margin.getKey()))
            .map(
                margin ->
                    new CloseCall(
                        terms.names().apply(margin.getKey()),
                        Move.has(refit, margin.getKey()),
                        margin.getValue()))
            .sorted(Comparator.comparingDouble(CloseCall::margin))
            .toList();
  }

  private static List<Integer> differences(List<Integer> support, SparseVector refit) {
    SparseVector other = refit.on(support.stream().mapToInt(Integer::intValue).toArray());
    return Arrays.stream(new Move(other, 0, 0).flips(refit)).boxed().toList();
  }
}

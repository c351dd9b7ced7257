package org.mcprox.solver.internal.blocks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mcprox.solver.Status;
import org.mcprox.solver.internal.Ending;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.Resumable;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Verdicts;

/**
 * Reviews a {@link BlockSolver} eight times each time that its run doubles: go on, try harder, or
 * stop.
 */
final class BlockJudge implements Resumable {

  private static final int FIRST_REVIEW = 25;
  private static final int PER_DOUBLING = 8;
  private static final int MOST_ITERATIONS = 100_000;
  private static final int MOST_ROUNDS = 64;
  private static final int MOST_SWEEPS = 16;
  private static final int LEAST_FRESH_SWEEPS = 256;

  /**
   * By now the chains are checked, converged or not: precision is wasted on chains that are stuck.
   */
  private static final int FIRST_CHECK = 500;

  /** With an error above this, chains may disagree just because the estimate is still moving. */
  private static final double ROUGH = 0.2;

  /** Exact gradients make precision cheap. Much below this, floats do not resolve it. */
  private static final double EXACT_TOLERANCE = 1e-3;

  /** Steps shorten when drift is less than this share of the error. */
  private static final double DRIFT_SHARE = 0.3;

  /** The weights put an average's centre at this share of the run. */
  private static final double CENTRE = 0.75;

  private final BlockOracle oracle;
  private final BlockProbe probe;
  private final BlockIterate iterate;
  private final StepScale scale;
  private final double ridge;
  private final double tolerance;

  /** For each review so far, the time and the error; for the last eight, the average too. */
  private final List<State> reviews = new ArrayList<>();

  private final float[][] averages = new float[PER_DOUBLING][0];
  private double time;
  private int rounds = 1;
  private int sweeps = 1;
  private int nextCheck;
  private boolean screened;
  private double disagreement = Double.POSITIVE_INFINITY;

  BlockJudge(
      BlockOracle oracle,
      BlockProbe probe,
      BlockIterate iterate,
      StepScale scale,
      double ridge,
      double tolerance) {
    this.oracle = oracle;
    this.probe = probe;
    this.iterate = iterate;
    this.scale = scale;
    this.ridge = ridge;
    this.tolerance = oracle.chains() == 0 ? Math.min(tolerance, EXACT_TOLERANCE) : tolerance;
  }

  BlockOracle.Effort effort() {
    return new BlockOracle.Effort(rounds, sweeps);
  }

  void elapse(double scale) {
    time += scale;
  }

  boolean isDue(int done) {
    return done >= FIRST_REVIEW * StrictMath.pow(2, (double) reviews.size() / PER_DOUBLING);
  }

  double error() {
    return last("error");
  }

  Monitor.Figures figures(double change) {
    double unit = last("parameters") / (2 * oracle.observations());
    double error = error();
    double fraction = Double.isNaN(error) ? 0 : Math.min(1, tolerance / error);
    return new Monitor.Figures(
        iterate.nonZeros(),
        Double.NaN,
        unit * error * error,
        unit * tolerance * tolerance,
        change,
        fraction);
  }

  /** Returns null to go on. If it is stopped half-way, it has changed nothing. */
  @Nullable Ending review(int done, long stream) {
    int number = reviews.size();
    BlockProbe.Uncertainty error =
        new BlockProbe.Uncertainty(Double.NaN, Double.NaN, Double.NaN, Double.NaN);
    if (number >= PER_DOUBLING) {
      double since = CENTRE * (time - reviews.get(number - PER_DOUBLING).number("time"));
      error = probe.error(iterate, averages[number % PER_DOUBLING], since, ridge);
    }
    Ending ending = number < PER_DOUBLING ? null : decide(done, error.total(), stream);
    averages[number % PER_DOUBLING] = probe.sample(iterate.average);
    reviews.add(
        new State()
            .put("time", time)
            .put("error", error.total())
            .put("parameters", error.parameters()));
    if (oracle.chains() > 0 && number >= PER_DOUBLING) {
      balance(done, error);
    }
    return ending;
  }

  /** Once the drift is spent, long steps only add bias, and iterations only overhead. */
  private void balance(int done, BlockProbe.Uncertainty error) {
    double wanted = DRIFT_SHARE * error.total();
    if (error.drift() < wanted) {
      scale.shorten(Math.max(0.7, error.drift() / wanted));
    } else if (done > 2 * FIRST_CHECK
        && error.total() > 2 * tolerance
        && error.noise() > error.drift()) {
      rounds = Math.min(MOST_ROUNDS, rounds + (rounds + 7) / 8);
    }
  }

  private @Nullable Ending decide(int done, double error, long stream) {
    boolean exact = oracle.chains() == 0;
    boolean met = error <= tolerance;
    int number = reviews.size();
    if (!Double.isFinite(error)) {
      return new Ending(Status.DIVERGED, Verdicts.notFinite("a parameter"));
    } else if (exact && met) {
      return new Ending(Status.CONVERGED, Verdicts.converged(true, error, tolerance, false));
    }
    boolean screen = !screened && done >= FIRST_CHECK && error <= ROUGH;
    if (!exact && number >= nextCheck && (met || screen)) {
      int most = Math.max(LEAST_FRESH_SWEEPS, done * sweeps / 2);
      BlockOracle.Comparison fresh = oracle.compareWithFreshChains(iterate.average, most, stream);
      if (fresh.agree() && met) {
        return new Ending(Status.CONVERGED, Verdicts.converged(false, error, tolerance, true));
      } else if (!fresh.agree()
          && (sweeps == MOST_SWEEPS || fresh.distance() > 0.7 * disagreement)) {
        return new Ending(
            Status.NOT_CONVERGED,
            Verdicts.CHAINS_DISAGREE
                + " Its contacts are usually good, but not its samples. --tempering gives the modes their right shares.");
      } else if (!fresh.agree()) {
        disagreement = fresh.distance();
        sweeps *= 2;
        nextCheck = number + PER_DOUBLING / 2;
      }
      screened = fresh.agree();
    }
    int before = number - 3 * PER_DOUBLING;
    boolean stalled =
        !met && done > 8 * FIRST_CHECK && error > 0.9 * reviews.get(before).number("error");
    return stalled || done >= MOST_ITERATIONS ? giveUp(done, error, exact) : null;
  }

  private Ending giveUp(int done, double error, boolean exact) {
    return new Ending(
        Status.NOT_CONVERGED,
        exact
            ? Verdicts.stillMoving(done, "those of rare combinations", "ridge")
            : Verdicts.tooNoisy(error, tolerance, "ridge"));
  }

  private double last(String name) {
    return reviews.isEmpty() ? Double.NaN : reviews.get(reviews.size() - 1).number(name);
  }

  @Override
  public State save() {
    State state =
        new State()
            .putChildren("reviews", reviews)
            .put("time", time)
            .put("rounds", rounds)
            .put("sweeps", sweeps)
            .put("nextCheck", nextCheck)
            .put("screened", screened)
            .put("disagreement", disagreement);
    for (int k = 0; k < averages.length; k++) {
      state.put("average" + k, averages[k]);
    }
    return state;
  }

  @Override
  public void restore(State state) {
    reviews.addAll(state.children("reviews"));
    time = state.number("time");
    rounds = (int) state.whole("rounds");
    sweeps = (int) state.whole("sweeps");
    nextCheck = (int) state.whole("nextCheck");
    screened = state.flag("screened");
    disagreement = state.number("disagreement");
    Arrays.setAll(averages, k -> state.floats("average" + k));
  }
}

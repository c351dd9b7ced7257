package org.mcprox.solver.internal.newton;

import org.mcprox.solver.internal.CurvedProblem;
import org.mcprox.solver.internal.Resumable;
import org.mcprox.solver.internal.State;

/** Decides the automatic solver's next batch, when it scans, and when more effort is futile. */
final class EffortPlan implements Resumable {
  private static final double GROWTH = 4;
  private static final double HARDER_AT = 30;
  private static final double GIVE_UP_AT = 1000;
  private static final int ITERATIONS_PER_SCAN = 4;

  private final long firstBatch;
  private long batch;
  private long spent;
  private int scanIn;
  private int stalls;
  private double gainAtScan = Double.NaN;
  private double lowestGain = Double.POSITIVE_INFINITY;

  /** The samples that the tolerance takes, by the last estimate's noise. */
  private double needed;

  EffortPlan(long firstBatch) {
    this.firstBatch = firstBatch;
    batch = firstBatch;
  }

  long batch() {
    return batch;
  }

  /** Counts an iteration, and says whether it begins with a scan. */
  boolean scanIsDue() {
    return scanIn-- <= 0;
  }

  void scanned(boolean changed) {
    scanIn = ITERATIONS_PER_SCAN - 1;
    gainAtScan = Double.NaN;
    lowestGain = changed ? Double.POSITIVE_INFINITY : lowestGain;
  }

  long spent() {
    return spent;
  }

  void spend(long samples) {
    spent += samples;
  }

  /** For when a coordinate has turned up late, and the iterate has some way to go again. */
  void stepBack() {
    batch = Math.max(firstBatch, batch / 16);
  }

  void restart() {
    batch = firstBatch;
    spent = 0;
    scanIn = 0;
    lowestGain = Double.POSITIVE_INFINITY;
  }

  /** Scans again once the iterate has come much nearer, unless that would cost a large pool. */
  void planScan(CurvedProblem.Estimate estimate, NewtonStep step, long pooled) {
    needed = estimate.samples() * step.risk() / (0.85 * step.target());
    gainAtScan = Double.isNaN(gainAtScan) ? step.gain() : gainAtScan;
    if (needed > 0 && pooled > needed / 16) {
      scanIn = Math.max(scanIn, 1);
    } else if (step.gain() < gainAtScan / 20) {
      scanIn = 0;
    }
  }

  /**
   * Grows the batch once steps are mostly noise, aiming at a few last batches that together
   * suffice.
   *
   * @param pooledRisk the risk of the pool's step over its target, or 0 if that was not worked out
   * @param stuck whether the gap is well above its target though the step was not cut short
   */
  void planBatch(
      CurvedProblem.Estimate estimate,
      NewtonStep step,
      long pooled,
      double pooledRisk,
      boolean stuck) {
    // Steps that stop gaining are held back by what the noise hides, such as lagging chains.
    stalls = step.gain() < lowestGain / 1.5 || !stuck ? 0 : stalls + 1;
    lowestGain = Math.min(lowestGain, step.gain());
    if (stalls >= 2) {
      batch = 2 * estimate.samples();
      stalls = 0;
    } else if (step.gain() * Math.min(1, 2 * estimate.mismatch() + 0.1) < 3 * step.noise()) {
      double piece = needed / (2 + 4 * estimate.mismatch());
      double missing = Math.max(needed, 1.15 * pooled * pooledRisk) - pooled;
      double wanted = Math.max(Math.min(piece, missing), pooled / 5.0);
      batch = (long) Math.max((double) firstBatch, Math.min(GROWTH * estimate.samples(), wanted));
    }
  }

  /** Whether far more samples than usual are needed, so that a better sampler would pay. */
  boolean isSlow(double usual) {
    return needed > HARDER_AT * usual && spent > usual / 4;
  }

  boolean isFutile(double usual) {
    return spent > GIVE_UP_AT * usual
        || (spent > HARDER_AT * usual && needed > 3 * GIVE_UP_AT * usual);
  }

  @Override
  public State save() {
    return new State()
        .put("batch", batch)
        .put("spent", spent)
        .put("scanIn", scanIn)
        .put("stalls", stalls)
        .put("gainAtScan", gainAtScan)
        .put("lowestGain", lowestGain);
  }

  @Override
  public void restore(State state) {
    batch = state.whole("batch");
    spent = state.whole("spent");
    scanIn = (int) state.whole("scanIn");
    stalls = (int) state.whole("stalls");
    gainAtScan = state.number("gainAtScan");
    lowestGain = state.number("lowestGain");
  }
}

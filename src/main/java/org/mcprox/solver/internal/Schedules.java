package org.mcprox.solver.internal;

import java.io.Serializable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.solver.GradientOracle.Sampling;
import org.mcprox.solver.Schedule;

/** The user's schedules for the paper's algorithm. */
public record Schedules(
    Schedule step, @Nullable Schedule batch, @Nullable Schedule average, int iterations)
    implements Serializable {
  private static final double LARGEST_BATCH = 1e12;

  /** The batch size at iteration n, or 0 if there is no such schedule. */
  public long batchAt(int n) {
    return batch == null ? 0 : (long) Math.ceil(batch.at(n) - 1e-9);
  }

  /** Refuses schedules that cannot run, and warns of each convergence condition that fails. */
  public void check(Sampling sampling, Consumer<String> warnings) {
    if (batch == null && sampling != Sampling.EXACT) {
      throw new InputException("a sampled gradient needs a batch schedule (--batch) with the step");
    }
    if (batch != null
        && (batchAt(iterations) < 1
            || batchAt(1) < 1
            || batchAt(1) > LARGEST_BATCH
            || batchAt(iterations) > LARGEST_BATCH)) {
      throw new InputException("the batch schedule " + batch + " leaves the range from 1 to 1e12");
    }
    if (average != null && !Double.isFinite(average.at(iterations) * iterations)) {
      throw new InputException("the averaging weights " + average + " overflow");
    }
    double stepOrder = order(step);
    if (stepOrder > 0) {
      warnings.accept(
          "the steps grow without bound, so the iterates cannot converge: use an exponent from -1 to 0");
    } else if (stepOrder < -1) {
      warnings.accept(
          "the steps have a finite sum, so the iterates can stall short of the minimum: use an exponent from -1 to 0");
    }
    if (batch != null && sampling != Sampling.EXACT) {
      checkNoise(stepOrder, Math.max(0, order(batch)), sampling, warnings);
    }
    if (average != null && order(average) < -1) {
      warnings.accept(
          "the averaging weights have a finite sum, so the average never forgets the start: use an exponent of -1 or more");
    }
  }

  /** The conditions of the paper's theorems for fixed and for increasing batches. */
  private static void checkNoise(
      double stepOrder, double batchOrder, Sampling sampling, Consumer<String> warnings) {
    if (2 * stepOrder - batchOrder >= -1) {
      warnings.accept(
          "the sum of step^2 / batch is infinite, so the iterates need not settle, though their average may: shrink the steps or grow the batches faster");
    } else if (sampling == Sampling.MARKOV && batchOrder > 0 && stepOrder - batchOrder >= -1) {
      warnings.accept(
          "the sum of step / batch is infinite, so the paper does not show that the chains' bias dies out: grow the batches faster, or keep them fixed");
    }
  }

  /** The power of n that a schedule behaves like in the long run. */
  private static double order(Schedule schedule) {
    if (schedule.factor() == 0) {
      return 0;
    }
    return schedule.constant() > 0 ? Math.max(0, schedule.exponent()) : schedule.exponent();
  }
}

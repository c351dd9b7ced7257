package org.mcprox.solver.internal;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mcprox.solver.Progress;
import org.mcprox.solver.Status;

/** Keeps a run's clock, counts, trace and warnings, and says when it must stop. */
public final class Monitor {
  /** What a solver reports of an iteration: see {@link Progress}. Unknown figures are NaN. */
  public record Figures(
      int nonZeros, double objective, double gap, double target, double change, double fraction) {}

  private final SolverSettings settings;
  private final long started = System.nanoTime();
  private final List<Progress> trace = new ArrayList<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private double earlierSeconds;
  private long samples;
  private volatile @Nullable Status interruption;

  public Monitor(SolverSettings settings) {
    this.settings = settings;
  }

  /**
   * Throws {@link Stopped} if the run must stop. Long work calls it every few tenths of a second.
   */
  public void check() {
    if (mustStop()) {
      throw new Stopped(Objects.requireNonNull(interruption));
    }
  }

  /** Once true, it stays so. */
  public boolean mustStop() {
    Duration limit = settings.maxTime();
    if (interruption == null && settings.cancellation().isCancelled()) {
      interruption = Status.CANCELLED;
    } else if (interruption == null
        && limit != null
        && Duration.ofNanos(System.nanoTime() - started).compareTo(limit) > 0) {
      interruption = Status.OUT_OF_TIME;
    }
    return interruption != null;
  }

  /** Whether some work has been told to stop, so that results since then are partial. */
  public boolean wasStopped() {
    return interruption != null;
  }

  /** What stopped some work, if anything has. */
  public @Nullable Stopped stop() {
    return interruption == null ? null : new Stopped(interruption);
  }

  public void countSamples(long count) {
    samples += count;
  }

  /** Adds a row to the trace, and tells the listener. */
  public void record(String stage, Figures figures, @Nullable SparseVector theta) {
    Progress row =
        new TraceRow(
            stage,
            trace.size() + 1,
            samples,
            figures.nonZeros(),
            figures.objective(),
            figures.gap(),
            figures.target(),
            figures.change(),
            figures.fraction());
    trace.add(row);
    settings.listener().onIteration(row);
    if (theta != null && settings.listener() instanceof Instruments instruments) {
      instruments.onIterate(row, theta);
    }
  }

  /** Charges the time since {@code startNanos}, a {@link System#nanoTime}, to a phase. */
  public void charge(String phase, long startNanos) {
    if (settings.listener() instanceof Instruments instruments) {
      instruments.onPhase(phase, System.nanoTime() - startNanos);
    }
  }

  /** Says it once, however often it is called. */
  public void warn(String warning) {
    if (warnings.add(warning)) {
      settings.listener().onWarning(warning);
    }
  }

  public long samples() {
    return samples;
  }

  public double seconds() {
    return earlierSeconds + (System.nanoTime() - started) * 1e-9;
  }

  public List<Progress> trace() {
    return List.copyOf(trace);
  }

  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** The counts as they are now, to be written out later if need be. */
  Supplier<State> snapshot() {
    State counts =
        new State()
            .put("samples", samples)
            .put("seconds", seconds())
            .putTexts("warnings", warnings());
    int rows = trace.size();
    return () -> counts.put("trace", TraceRow.save(trace.subList(0, rows)));
  }

  void restore(State state) {
    samples = state.whole("samples");
    earlierSeconds = state.number("seconds");
    trace.addAll(TraceRow.restore(state.child("trace")));
    state.texts("warnings").forEach(this::warn);
  }
}

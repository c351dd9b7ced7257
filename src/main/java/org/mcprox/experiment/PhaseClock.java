package org.mcprox.experiment;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import org.mcprox.backend.internal.BackendMeter;
import org.mcprox.solver.Progress;
import org.mcprox.solver.ProgressListener;
import org.mcprox.solver.internal.Instruments;

/**
 * Adds up the time that a run spends in each phase and in its backend, and passes its progress on.
 */
final class PhaseClock implements Instruments, BackendMeter.Owner {
  private final BackendMeter meter;
  private final ProgressListener next;
  private final Map<String, Double> seconds = new TreeMap<>();

  PhaseClock(ProgressListener next, int multiprocessors) {
    meter = new BackendMeter(multiprocessors);
    this.next = next;
  }

  @Override
  public BackendMeter meter() {
    return meter;
  }

  @Override
  public void onIteration(Progress progress) {
    next.onIteration(progress);
  }

  @Override
  public void onWarning(String warning) {
    next.onWarning(warning);
  }

  @Override
  public synchronized void onPhase(String phase, long nanos) {
    seconds.merge(phase, nanos * 1e-9, Double::sum);
  }

  /** The longest first, and then what is left of the run's {@code total}. */
  synchronized Map<String, Double> phases(double total) {
    Map<String, Double> phases = new LinkedHashMap<>();
    seconds.entrySet().stream()
        .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
        .forEach(phase -> phases.put(phase.getKey(), phase.getValue()));
    phases.put("other", Math.max(0, total - seconds.values().stream().mapToDouble(x -> x).sum()));
    return phases;
  }
}

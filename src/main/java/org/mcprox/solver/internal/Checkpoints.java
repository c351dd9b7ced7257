package org.mcprox.solver.internal;

import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets a run that was killed end as if it had not been.
 *
 * <p>A run is made of named stages, such as a solve or an estimate of the likelihood. A stage's
 * result must depend only on its inputs and its stream, never on chains or caches that an earlier
 * stage left. A checkpoint holds the results of the finished stages and the progress of the current
 * one. On resuming, the run starts over, and finished stages return at once. Whatever draws or
 * counts samples must therefore be inside a stage. Stages do not nest.
 */
public final class Checkpoints {
  /** One stage's work. */
  @FunctionalInterface
  public interface Work {
    /**
     * Returns the stage's result.
     *
     * @param progress what it last gave to {@link #hold}, when it is resuming
     */
    State run(long stream, @Nullable State progress);
  }

  private static final long INTERVAL = Long.getLong("mcprox.checkpoint.millis", 10_000) * 1_000_000;

  /** Saving may take about one part in this many of the time. */
  private static final int PATIENCE = 20;

  private final long seed;
  private final Monitor monitor;
  private final State finished;
  private final State resumed;
  private final State inherited;
  private final Set<String> begun = new HashSet<>();
  private @Nullable Consumer<State> sink;
  private @Nullable Supplier<State> unsaved;
  private String current = "";
  private long due = System.nanoTime() + INTERVAL;

  /** Saves to {@code sink}, having first restored {@code saved}, which it was once given. */
  public Checkpoints(
      long seed, Monitor monitor, @Nullable Consumer<State> sink, @Nullable State saved) {
    this.seed = seed;
    this.monitor = monitor;
    this.sink = sink;
    finished = saved == null ? new State() : saved.child("finished");
    resumed = saved == null ? new State() : saved.child("progress");
    inherited = saved == null ? new State() : saved.child("inherited");
    if (saved != null) {
      monitor.restore(saved.child("monitor"));
    }
  }

  public static Checkpoints none(long seed, Monitor monitor) {
    return new Checkpoints(seed, monitor, null, null);
  }

  /** What a checkpoint holds: results and progress by the keys of their stages. */
  public static State of(State finished, State progress, State inherited, State monitor) {
    return new State()
        .put("finished", finished)
        .put("progress", progress)
        .put("inherited", inherited)
        .put("monitor", monitor);
  }

  /** The latest estimate in a checkpoint that an earlier algorithm made, to start from. */
  public Optional<SparseVector> inherited() {
    return inherited.has("values")
        ? Optional.of(SparseVector.restore(inherited))
        : Optional.empty();
  }

  /** Runs a stage, or returns what it gave before the run was resumed. */
  public State stage(Stage stage, Work work) {
    current = stage.key();
    if (!begun.add(current)) {
      throw new IllegalStateException("two stages are named " + current);
    }
    if (finished.has(current)) {
      return finished.child(current);
    }
    try {
      State result = work.run(stage.stream(seed), (State) resumed.entries.remove(current));
      if (sink != null && !monitor.wasStopped()) {
        finished.put(current, result);
        keep(new State());
      }
      return result;
    } finally {
      if (monitor.wasStopped()) {
        flush();
        sink = null;
      }
    }
  }

  /** Whether it is time to save. */
  public boolean isDue() {
    return System.nanoTime() - due >= 0;
  }

  /** Takes the current stage's progress, to write now if that is due, and else if need be. */
  public void hold(Supplier<State> progress) {
    if (sink != null) {
      keep(new State().put(current, progress.get()));
    }
  }

  /** Writes what has not been written, if the run was stopped or it is time to. */
  public void flush() {
    if (sink != null && unsaved != null && (monitor.wasStopped() || isDue())) {
      long start = System.nanoTime();
      sink.accept(unsaved.get());
      unsaved = null;
      long end = System.nanoTime();
      due = end + Math.max(INTERVAL, PATIENCE * (end - start));
    }
  }

  /** Writes what has not been written, for a run that is about to fail. */
  public void saveNow() {
    due = System.nanoTime();
    flush();
  }

  private void keep(State progress) {
    Supplier<State> counts = monitor.snapshot();
    unsaved = () -> of(finished, progress, inherited, counts.get());
    flush();
  }
}

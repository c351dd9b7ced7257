package org.mcprox.solver.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mcprox.internal.Streams;

/**
 * Lets a run that was killed end as if it had not been.
 *
 * <p>A run is a fixed sequence of stages, such as a solve or an estimate of the likelihood. A
 * stage's result must depend only on its inputs and its stream, never on chains or caches that an
 * earlier stage left. A checkpoint holds the results of the finished stages and the progress of the
 * current one. On resuming, the run starts over, and finished stages return at once. Whatever draws
 * or counts samples must therefore be inside a stage. Stages do not nest.
 */
public final class Checkpoints {
  /** One stage's work. */
  @FunctionalInterface
  public interface Stage {
    /**
     * Returns the stage's result.
     *
     * @param progress what it last gave to {@link #offer} or {@link #hold}, when it is resuming
     */
    State run(long stream, @Nullable State progress);
  }

  private static final long INTERVAL = Long.getLong("mcprox.checkpoint.millis", 10_000) * 1_000_000;

  /** Saving may take about one part in this many of the time. */
  private static final int PATIENCE = 20;

  private final long seed;
  private final Monitor monitor;
  private final List<State> finished = new ArrayList<>();
  private @Nullable Consumer<State> sink;
  private @Nullable State resumed;
  private @Nullable State unsaved;
  private int next;
  private long due = System.nanoTime() + INTERVAL;

  /** Saves to {@code sink}, having first restored {@code saved}, which it was once given. */
  public Checkpoints(
      long seed, Monitor monitor, @Nullable Consumer<State> sink, @Nullable State saved) {
    this.seed = seed;
    this.monitor = monitor;
    this.sink = sink;
    if (saved != null) {
      finished.addAll(saved.children("finished"));
      monitor.restore(saved.child("monitor"));
      resumed = saved.has("progress") ? saved.child("progress") : null;
    }
  }

  public static Checkpoints none(long seed, Monitor monitor) {
    return new Checkpoints(seed, monitor, null, null);
  }

  /** Runs the next stage, or returns what it gave before. */
  public State stage(Stage work) {
    int number = next++;
    if (number < finished.size()) {
      return finished.get(number);
    }
    State progress = resumed;
    resumed = null;
    try {
      State result = work.run(Streams.child(seed, number), progress);
      if (sink != null && !monitor.wasStopped()) {
        finished.add(result);
        keep(null);
      }
      return result;
    } finally {
      if (monitor.wasStopped()) {
        flush();
        sink = null;
      }
    }
  }

  /**
   * For a stage that stops only between iterations: call it there, just before {@link
   * Monitor#check}, or use {@link Monitor#wasStopped} after it. It asks for the progress only when
   * it is about to be written.
   */
  public void offer(Supplier<State> progress) {
    if (monitor.mustStop() || System.nanoTime() - due >= 0) {
      hold(progress);
    }
  }

  /** For a stage that may stop inside an iteration: takes the progress now, to write if need be. */
  public void hold(Supplier<State> progress) {
    if (sink != null) {
      keep(progress.get());
    }
  }

  /** Writes what has not been written, as when the run ends on an interruption. */
  public void flush() {
    if (sink != null && unsaved != null) {
      long start = System.nanoTime();
      sink.accept(unsaved);
      unsaved = null;
      long end = System.nanoTime();
      due = end + Math.max(INTERVAL, PATIENCE * (end - start));
    }
  }

  private void keep(@Nullable State progress) {
    unsaved = new State().putChildren("finished", finished).put("monitor", monitor.save());
    if (progress != null) {
      unsaved.put("progress", progress);
    }
    if (System.nanoTime() - due >= 0) {
      flush();
    }
  }
}

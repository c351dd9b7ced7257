package org.mcprox.internal;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;

/**
 * A fixed set of threads, of which the caller is one. Calls must not nest.
 *
 * <p>A call allocates nothing and waits on pieces, not threads, so a thread that wakes late delays
 * nobody. Idle threads spin for about as long as waking them would take, and then sleep.
 */
public final class Workers implements AutoCloseable {
  /** One piece of work. Its result may depend on {@code index} but never on {@code worker}. */
  @FunctionalInterface
  public interface Task {
    /** Does piece {@code index}; {@code worker}, below {@link #count()}, picks scratch space. */
    void run(int index, int worker);
  }

  private static final int MOST_THREADS = 4096;

  private static final long SPIN_NANOS = 40_000;
  private static final Task NO_TASK = (index, worker) -> {};

  private final Thread[] helpers;
  private final AtomicReference<@Nullable Thread> caller = new AtomicReference<>();
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private final AtomicInteger unclaimed = new AtomicInteger();
  private final AtomicInteger unfinished = new AtomicInteger();
  private volatile boolean closed;
  private int started;

  // Published by the write to unclaimed, and steady while any claimed piece is unfinished.
  private Task task = NO_TASK;
  private Runnable check = Stops.NEVER;
  private int pieces;

  public Workers(int count) {
    helpers = new Thread[Math.max(0, count - 1)];
  }

  /** Returns a user's number of threads, or refuses it. */
  public static int checkCount(int count) {
    if (count < 1 || count > MOST_THREADS) {
      throw new InputException(
          "the number of threads must be from 1 to " + MOST_THREADS + ", not " + count);
    }
    return count;
  }

  public int count() {
    return helpers.length + 1;
  }

  /** Runs every piece once and returns when all have ended, rethrowing the first failure. */
  public void forEach(int pieces, Task task) {
    if (helpers.length == 0 || pieces <= 1 || !caller.compareAndSet(null, Thread.currentThread())) {
      alone(pieces, task);
      return;
    }
    try {
      share(pieces, task);
    } finally {
      this.task = NO_TASK;
      check = Stops.NEVER;
      caller.set(null);
    }
  }

  /** Runs every piece on the calling thread, for work that is too small to be worth sharing. */
  public static void alone(int pieces, Task task) {
    for (int index = 0; index < pieces; index++) {
      Stops.check();
      task.run(index, 0);
    }
  }

  @Override
  public void close() {
    closed = true;
    for (Thread helper : helpers) {
      LockSupport.unpark(helper);
    }
  }

  private void share(int pieces, Task task) {
    int wanted = Math.min(helpers.length, pieces - 1);
    while (started < wanted) {
      int worker = started + 1;
      helpers[started] = new Thread(() -> serve(worker), "mcprox-worker");
      helpers[started].setDaemon(true);
      helpers[started].start();
      started++;
    }
    this.task = task;
    check = Stops.current();
    this.pieces = pieces;
    unfinished.set(pieces);
    unclaimed.set(pieces);
    for (int helper = 0; helper < wanted; helper++) {
      LockSupport.unpark(helpers[helper]);
    }
    drain(0);
    boolean interrupted = false;
    for (long since = System.nanoTime(); unfinished.get() > 0; pause(since)) {
      interrupted |= Thread.interrupted();
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    Throwable thrown = failure.getAndSet(null);
    if (thrown instanceof RuntimeException e) {
      throw e;
    }
    if (thrown instanceof Error e) {
      throw e;
    }
  }

  private void serve(int worker) {
    while (!closed) {
      drain(worker);
      Stops.set(Stops.NEVER);
      for (long since = System.nanoTime(); unclaimed.get() == 0 && !closed; pause(since)) {
        // A pending interrupt would turn sleeping into spinning.
        Thread.interrupted();
      }
    }
  }

  private void drain(int worker) {
    for (int left = unclaimed.get(); left > 0; left = unclaimed.get()) {
      if (unclaimed.compareAndSet(left, left - 1)) {
        try {
          if (failure.get() == null) {
            Stops.set(check);
            check.run();
            task.run(pieces - left, worker);
          }
        } catch (RuntimeException | Error e) {
          failure.compareAndSet(null, e);
        }
        if (unfinished.decrementAndGet() == 0 && worker != 0) {
          LockSupport.unpark(caller.get());
        }
      }
    }
  }

  private static void pause(long since) {
    if (System.nanoTime() - since < SPIN_NANOS) {
      Thread.onSpinWait();
    } else {
      LockSupport.park();
    }
  }
}

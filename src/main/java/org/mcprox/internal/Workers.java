package org.mcprox.internal;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;

/** A fixed set of threads, of which the caller is one. Calls must not nest. */
public final class Workers implements AutoCloseable {
  /** One piece of work. Its result may depend on {@code index} but never on {@code worker}. */
  @FunctionalInterface
  public interface Task {
    /** Does piece {@code index}; {@code worker}, below {@link #count()}, picks scratch space. */
    void run(int index, int worker);
  }

  private final int count;
  private final ExecutorService pool;

  public Workers(int count) {
    this.count = count;
    pool =
        Executors.newFixedThreadPool(
            Math.max(1, count - 1),
            work -> {
              Thread thread = new Thread(work, "mcprox-worker");
              thread.setDaemon(true);
              return thread;
            });
  }

  public int count() {
    return count;
  }

  /** Runs every piece once and returns when all have ended, rethrowing the first failure. */
  public void forEach(int pieces, Task task) {
    if (count == 1 || pieces <= 1) {
      for (int index = 0; index < pieces; index++) {
        task.run(index, 0);
      }
      return;
    }
    Job job = new Job(pieces, task);
    for (int worker = 1; worker < Math.min(count, pieces); worker++) {
      int self = worker;
      pool.execute(() -> job.drain(self));
    }
    job.drain(0);
    job.await();
  }

  @Override
  public void close() {
    pool.shutdown();
  }

  /** Waits on pieces, not threads, so a thread that wakes late delays nobody. */
  private static final class Job {
    private static final int SPINS = 2000;

    private final int pieces;
    private final Task task;
    private final AtomicInteger next = new AtomicInteger();
    private final AtomicInteger ended = new AtomicInteger();
    private final AtomicReference<Throwable> failure = new AtomicReference<>();
    private final CompletableFuture<Boolean> done = new CompletableFuture<>();

    Job(int pieces, Task task) {
      this.pieces = pieces;
      this.task = task;
    }

    void drain(int worker) {
      for (int index = next.getAndIncrement(); index < pieces; index = next.getAndIncrement()) {
        try {
          if (failure.get() == null) {
            task.run(index, worker);
          }
        } catch (RuntimeException | Error e) {
          failure.compareAndSet(null, e);
        }
        if (ended.incrementAndGet() == pieces) {
          done.complete(true);
        }
      }
    }

    void await() {
      for (int spin = 0; spin < SPINS && !done.isDone(); spin++) {
        Thread.onSpinWait();
      }
      done.join();
      Throwable thrown = failure.get();
      if (thrown instanceof RuntimeException e) {
        throw e;
      }
      if (thrown instanceof Error e) {
        throw e;
      }
    }
  }
}

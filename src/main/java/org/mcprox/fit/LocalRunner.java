package org.mcprox.fit;

import java.io.Serializable;
import java.util.Map;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.ObjIntConsumer;
import org.mcprox.backend.Device;
import org.mcprox.solver.Cancellation;

/** Tasks on a pool of threads. */
record LocalRunner(Device device, int threads) implements TaskRunner {
  private static final long POLL_MILLIS = 100;

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The completion service returns them.
  public <T extends Serializable> void run(
      Job<T> job, int[] tasks, BooleanSupplier stop, ObjIntConsumer<T> done) {
    boolean singly = job.isLarge() || device.cudaOrdinal().isPresent();
    Cancellation cancellation = new Cancellation();
    ExecutorService pool = Executors.newFixedThreadPool(singly ? 1 : threads);
    try {
      CompletionService<Map.Entry<Integer, T>> results = new ExecutorCompletionService<>(pool);
      for (int task : tasks) {
        results.submit(
            () -> Map.entry(task, job.run(task, device, singly ? threads : 1, cancellation)));
      }
      for (int left = tasks.length; left > 0 && !stop.getAsBoolean(); ) {
        Future<Map.Entry<Integer, T>> next = results.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
        if (next != null) {
          done.accept(next.get().getValue(), next.get().getKey());
          left--;
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted while tasks were running", e);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } finally {
      ((ThreadPoolExecutor) pool).getQueue().clear();
      cancellation.cancel();
      end(pool);
    }
  }

  /** Running tasks are waited for, since they may be saving their progress. */
  private static void end(ExecutorService pool) {
    pool.shutdown();
    try {
      pool.awaitTermination(1, TimeUnit.HOURS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}

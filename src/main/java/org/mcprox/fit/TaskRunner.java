package org.mcprox.fit;

import java.io.Serializable;
import java.util.function.BooleanSupplier;
import java.util.function.ObjIntConsumer;
import org.mcprox.backend.Device;
import org.mcprox.internal.Workers;
import org.mcprox.solver.Cancellation;

/**
 * Runs independent tasks, such as a bootstrap's replicates: on this machine's cores, or on a
 * cluster.
 */
public interface TaskRunner {
  /**
   * Numbered tasks, with all the data that they need. A task's result depends on its number alone.
   *
   * @param <T> a task's result
   */
  interface Job<T extends Serializable> extends Serializable {
    /** Does one task. It may be called more than once, and for several tasks at a time. */
    T run(int task, Device device, int threads, Cancellation cancellation);

    /** Whether a task takes so much memory that a machine should give all its cores to one. */
    default boolean isLarge() {
      return false;
    }
  }

  /**
   * Runs the tasks, and gives each result to {@code done} on the calling thread, in any order. It
   * returns early, with some tasks undone, soon after {@code stop} says so.
   */
  <T extends Serializable> void run(
      Job<T> job, int[] tasks, BooleanSupplier stop, ObjIntConsumer<T> done);

  /** On this machine: a task to each thread, or one at a time on a GPU. */
  static TaskRunner local(Device device, int threads) {
    return new LocalRunner(device, Workers.checkCount(threads));
  }
}

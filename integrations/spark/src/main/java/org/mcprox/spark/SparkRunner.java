package org.mcprox.spark;

import java.io.Serial;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.ObjIntConsumer;
import org.apache.spark.SparkConf;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.resource.ResourceInformation;
import org.mcprox.backend.Device;
import org.mcprox.fit.TaskRunner;
import org.mcprox.solver.Cancellation;
import scala.collection.Iterator;
import scala.reflect.ClassTag;
import scala.runtime.AbstractFunction2;
import scala.runtime.BoxedUnit;

/**
 * Runs tasks as a Spark job. The data are broadcast once, and Spark schedules and retries the rest.
 */
public final class SparkRunner implements TaskRunner {
  private static final String JAVA_OPTIONS = "spark.executor.extraJavaOptions";

  /**
   * Small tasks share a partition, so that Spark's overhead does not count; but every core gets
   * several.
   */
  private static final int MOST_IN_PARTITION = 8;

  private static final int PARTITIONS_A_CORE = 4;
  private static final long POLL_MILLIS = 100;

  private final JavaSparkContext spark;

  /** The context's executors need mcprox's jars, and should have been {@link #configure}d. */
  public SparkRunner(JavaSparkContext spark) {
    this.spark = spark;
  }

  /** Gives the executors the Vector API's module. */
  public static SparkConf configure(SparkConf settings) {
    return settings.set(
        JAVA_OPTIONS,
        (settings.get(JAVA_OPTIONS, "") + " --add-modules=jdk.incubator.vector").strip());
  }

  @Override
  public <T extends Serializable> void run(
      Job<T> job, int[] tasks, BooleanSupplier stop, ObjIntConsumer<T> done) {
    if (tasks.length == 0) {
      return;
    }
    int partitions =
        job.isLarge()
            ? tasks.length
            : Math.min(
                tasks.length,
                Math.max(
                    tasks.length / MOST_IN_PARTITION,
                    PARTITIONS_A_CORE * spark.defaultParallelism()));
    Broadcast<Job<T>> shared = spark.broadcast(job);
    String group = UUID.randomUUID().toString();
    BlockingQueue<Map<Integer, T>> results = new LinkedBlockingQueue<>();
    FutureTask<Object> whole =
        new FutureTask<>(
            () -> {
              spark.setJobGroup(group, "mcprox", true);
              spark
                  .sc()
                  .runJob(
                      spark.parallelize(Arrays.stream(tasks).boxed().toList(), partitions).rdd(),
                      new Work<>(shared),
                      (Object partition, Map<Integer, T> part) -> {
                        results.add(part);
                        return BoxedUnit.UNIT;
                      },
                      ClassTag.<Map<Integer, T>>apply(Map.class));
            },
            BoxedUnit.UNIT);
    new Thread(whole, "mcprox-spark-job").start();
    try {
      while (!stop.getAsBoolean() && !(whole.isDone() && results.isEmpty())) {
        Map<Integer, T> part = results.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
        if (part != null) {
          part.forEach((task, result) -> done.accept(result, task));
        }
      }
      if (whole.isDone()) {
        whole.get();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted while Spark was running", e);
    } catch (ExecutionException e) {
      throw new IllegalStateException(e.getCause());
    } finally {
      spark.cancelJobGroup(group);
      shared.unpersist();
    }
  }

  /** One partition's tasks, on the GPU and the cores that Spark assigns. */
  private static final class Work<T extends Serializable>
      extends AbstractFunction2<TaskContext, Iterator<Integer>, Map<Integer, T>>
      implements Serializable {
    @Serial private static final long serialVersionUID = 1;

    private final Broadcast<Job<T>> job;

    Work(Broadcast<Job<T>> job) {
      this.job = job;
    }

    @Override
    public Map<Integer, T> apply(TaskContext context, Iterator<Integer> tasks) {
      ResourceInformation gpu = context.resourcesJMap().get("gpu");
      Device device = gpu == null ? Device.CPU : Device.parse("cuda:" + gpu.addresses()[0]);
      Map<Integer, T> results = new HashMap<>();
      while (tasks.hasNext() && !context.isInterrupted()) {
        int task = tasks.next();
        results.put(task, job.value().run(task, device, context.cpus(), new Cancellation()));
      }
      return results;
    }
  }
}

package org.mcprox.benchmarks;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.mcprox.backend.Device;
import org.mcprox.fit.Estimator;
import org.mcprox.fit.GradientMethod;
import org.mcprox.mixed.Mixed;
import org.mcprox.network.Fields;
import org.mcprox.network.Network;
import org.mcprox.simulate.MixedSimulator;
import org.mcprox.simulate.NetworkSimulator;
import org.mcprox.solver.Cancellation;
import org.mcprox.solver.Schedule;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Whole iterations of the paper's algorithm, through the public library: parameters out, samples,
 * statistics back, and the proximal step. One endless fit runs on a thread of its own and an
 * operation waits for its next iteration, so that reading data and opening a device are not timed.
 */
@State(Scope.Thread)
@Fork(value = 1, jvmArgsAppend = "--add-modules=jdk.incubator.vector")
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 5, time = 1)
public class IterationBenchmark {
  /** The paper's two problems, with a batch large enough for any device. */
  public enum Problem {
    POTTS("Iteration, Potts, p = 200, M = 20, batch 65,536"),
    MIXED("Iteration, mixed, N = 500, p = 1000, batch 4,096");

    final String title;

    Problem(String title) {
      this.title = title;
    }

    Estimator<?> estimator() {
      if (this == POTTS) {
        return Network.potts(NetworkSimulator.potts(200, 20).draw(250).table())
            .fields(Fields.NONE)
            .lambda(0.364)
            .step(Schedule.constant(0.0177))
            .batch(Schedule.constant(65_536));
      }
      return Mixed.formula(MixedSimulator.logistic(1000).draw(500).table(), "y ~ 0 + . + (1|group)")
          .standardize(false)
          .lambda(30)
          .step(Schedule.constant(0.001))
          .batch(Schedule.constant(4096));
    }
  }

  @Param public Problem workload;

  /** {@code vector} for the CPU, or {@code cuda:N}. */
  @Param("vector")
  public String device;

  @Param("1")
  public int threads;

  private final Semaphore iterations = new Semaphore(0);
  private final Cancellation cancellation = new Cancellation();
  private CompletableFuture<?> fit;

  @Setup
  public void start() {
    Estimator<?> estimator =
        workload
            .estimator()
            .gradient(GradientMethod.MCMC)
            .iterations(1_000_000)
            .device(device.equals("vector") ? Device.CPU : RealGpu.require(Device.parse(device)))
            .threads(threads)
            .cancellation(cancellation)
            .onProgress(progress -> iterations.release());
    fit = CompletableFuture.supplyAsync(estimator::fit);
  }

  /** Forgets the iterations that ended between two measurements. */
  @Setup(Level.Iteration)
  public void catchUp() throws InterruptedException {
    iterations.drainPermits();
    iteration();
  }

  @Benchmark
  public void iteration() throws InterruptedException {
    while (!iterations.tryAcquire(1, TimeUnit.SECONDS)) {
      if (fit.isDone()) {
        throw new IllegalStateException("the fit ended early: " + fit.join());
      }
    }
  }

  @TearDown
  public void stop() {
    cancellation.cancel();
    fit.join();
  }
}

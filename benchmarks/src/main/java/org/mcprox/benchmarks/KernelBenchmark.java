package org.mcprox.benchmarks;

import org.mcprox.backend.Device;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.Backends;
import org.mcprox.backend.internal.check.Workload;
import org.mcprox.backend.internal.cpu.CpuBackend;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** Sweeps, pair statistics and draws. The secondary result "units" is updates or draws a second. */
@State(Scope.Thread)
@Fork(value = 1, jvmArgsAppend = "--add-modules=jdk.incubator.vector")
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 5, time = 1)
public class KernelBenchmark {
  @Param public Workload workload;

  /** {@code scalar} or {@code vector} for the CPU's kernels, or {@code cuda:N}. */
  @Param({"scalar", "vector"})
  public String device;

  @Param("1")
  public int threads;

  private Backend backend;
  private Workload.Job job;
  private long stream;

  /** Counts the work, since a step is larger on a larger device. */
  @State(Scope.Thread)
  @AuxCounters
  public static class Work {
    public long units;
  }

  @Setup
  public void open() {
    backend =
        switch (device) {
          case "scalar" -> CpuBackend.scalar(threads);
          case "vector" -> CpuBackend.vector(threads);
          default -> Backends.open(RealGpu.require(Device.parse(device)), threads, 0, note -> {});
        };
    job = workload.open(backend);
  }

  @Benchmark
  public void step(Work work) {
    job.step().accept(stream++);
    work.units += job.count();
  }

  @TearDown
  public void close() {
    backend.close();
  }
}

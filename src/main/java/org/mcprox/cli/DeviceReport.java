package org.mcprox.cli;

import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import org.mcprox.InputException;
import org.mcprox.backend.Device;
import org.mcprox.backend.DeviceException;
import org.mcprox.experiment.Benchmark;
import org.mcprox.experiment.BenchmarkResult;
import org.mcprox.experiment.Measurement;
import org.mcprox.solver.ProgressListener;

/** The whole fits of {@code devices --report}, on the CPU and on a GPU. */
final class DeviceReport {
  private DeviceReport() {}

  /** A stand-in gets small problems, and no times. Says whether every fit ended as it should. */
  static boolean print(Device gpu, boolean standIn, PrintWriter out, ProgressListener listener) {
    boolean complete = true;
    for (Benchmark problem : standIn ? small() : large()) {
      try {
        BenchmarkResult onGpu = problem.onProgress(listener).device(gpu).run();
        BenchmarkResult onCpu = problem.device(Device.CPU).run();
        Measurement fit = onGpu.measurements().get(0);
        if (standIn) {
          out.printf(
              "%n%s: %s, %s launches, %s bytes copied. No times: a stand-in is not a GPU.%n",
              onGpu.problem(), fit.status(), fit.launches(), fit.bytesCopied());
        } else {
          out.printf(
              Locale.ROOT,
              "%n%s%n%s%nSpeed-up on %s: %.1f%n",
              onCpu.describe(),
              onGpu.describe(),
              gpu,
              onCpu.measurements().get(0).seconds() / fit.seconds());
        }
        complete &= onGpu.isComplete();
      } catch (DeviceException | InputException e) {
        out.printf("%nA fit FAILED: %s%n", e.getMessage());
        complete = false;
      }
    }
    return complete;
  }

  private static List<Benchmark> large() {
    return List.of(
        Benchmark.of(Benchmark.Kind.ISING).size(2000).rows(5000),
        Benchmark.of(Benchmark.Kind.PROTEIN),
        Benchmark.of(Benchmark.Kind.MIXED).size(1000).rows(100_000).groups(5000));
  }

  private static List<Benchmark> small() {
    return List.of(
        Benchmark.of(Benchmark.Kind.ISING).size(6).rows(100).tolerance(0.3),
        Benchmark.of(Benchmark.Kind.PROTEIN).size(3).rows(100).tolerance(0.3),
        Benchmark.of(Benchmark.Kind.MIXED).size(3).rows(60).tolerance(0.3));
  }
}

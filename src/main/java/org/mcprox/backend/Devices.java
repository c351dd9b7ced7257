package org.mcprox.backend;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.mcprox.InputException;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.check.Probe;
import org.mcprox.backend.internal.check.Workload;
import org.mcprox.backend.internal.cpu.CpuBackend;
import org.mcprox.backend.internal.cuda.CudaBackend;
import org.mcprox.backend.internal.cuda.GpuInfo;

/** Finds this machine's devices, and checks a GPU. */
public final class Devices {
  /** The vector kernels need about this long to be compiled, and are then timed for as long. */
  private static final Duration CPU_TIME = Duration.ofSeconds(1);

  private static final Duration GPU_TIME = Duration.ofMillis(250);

  private Devices() {}

  /**
   * The GPUs; there is at least one.
   *
   * @throws DeviceException if there is none, naming what is missing
   */
  public static List<Device> gpus() {
    return GpuInfo.all().stream().map(gpu -> Device.cuda(gpu.ordinal())).toList();
  }

  /**
   * The hardware in words. {@link Device#AUTO} is described as the CPU.
   *
   * @throws DeviceException if there is no such GPU
   */
  public static String describe(Device device) {
    if (device.cudaOrdinal().isPresent()) {
      return GpuInfo.of(device.cudaOrdinal().getAsInt()).description();
    }
    try (Backend cpu = cpu()) {
      return cpu.description();
    }
  }

  /**
   * Runs every kernel on the GPU and on the CPU, compares the results, and times both. It takes
   * about half a minute.
   *
   * @throws DeviceException if the GPU cannot be opened
   */
  public static DeviceCheck check(Device gpu) {
    int ordinal =
        gpu.cudaOrdinal()
            .orElseThrow(() -> new InputException("only a GPU can be checked, not " + gpu));
    try (CudaBackend tested = new CudaBackend(ordinal, 1);
        Backend cpu = cpu()) {
      Optional<String> missing = CudaBackend.missingForMixedModels();
      List<DeviceCheck.Comparison> comparisons =
          Arrays.stream(Probe.values()).map(probe -> compare(probe, tested, cpu, missing)).toList();
      DeviceCheck untimed = new DeviceCheck(comparisons, List.of());
      if (tested.info().isStandIn() || !untimed.passed()) {
        return untimed;
      }
      return new DeviceCheck(
          comparisons,
          Arrays.stream(Workload.values())
              .filter(work -> missing.isEmpty() || !work.isMixed())
              .map(
                  work ->
                      new DeviceCheck.Rate(
                          work.title(),
                          work.unit(),
                          work.rate(cpu, CPU_TIME),
                          work.rate(tested, GPU_TIME)))
              .toList());
    }
  }

  private static DeviceCheck.Comparison compare(
      Probe probe, Backend tested, Backend cpu, Optional<String> missing) {
    if (missing.isPresent() && Probe.MIXED.contains(probe)) {
      return new DeviceCheck.Comparison(probe.title(), DeviceCheck.Verdict.SKIPPED, missing.get());
    }
    try {
      double difference = probe.difference(tested, cpu);
      return new DeviceCheck.Comparison(
          probe.title(),
          difference <= 1 ? DeviceCheck.Verdict.PASSED : DeviceCheck.Verdict.FAILED,
          String.format(Locale.ROOT, "largest difference %.0f%% of the limit", 100 * difference));
    } catch (DeviceException e) {
      return new DeviceCheck.Comparison(
          probe.title(), DeviceCheck.Verdict.FAILED, String.valueOf(e.getMessage()));
    }
  }

  private static Backend cpu() {
    return CpuBackend.fastest(Runtime.getRuntime().availableProcessors(), note -> {});
  }
}

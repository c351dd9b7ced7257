package org.mcprox.backend.internal;

import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.mcprox.backend.DeviceException;
import org.mcprox.backend.internal.check.Probe;
import org.mcprox.backend.internal.cpu.CpuBackend;
import org.mcprox.backend.internal.cuda.CudaBackend;
import org.mcprox.backend.internal.cuda.GpuInfo;
import org.mcprox.internal.Workers;

/**
 * A GPU that nobody asked for, so one that must not make a fit fail. Its kernels are checked
 * against the CPU's before their first use, and the CPU takes over if the first chains cannot be
 * had.
 */
final class AutoBackend implements Backend {
  private final int threads;
  private final Consumer<String> notes;
  private final CudaBackend gpu;
  private final Set<Probe> passed = EnumSet.noneOf(Probe.class);
  private Backend chosen;
  private boolean committed;

  private AutoBackend(int ordinal, int threads, Consumer<String> notes) {
    this.threads = threads;
    this.notes = notes;
    gpu = new CudaBackend(ordinal, threads, notes);
    chosen = gpu;
  }

  /** The largest GPU if there is one that works, else the CPU. */
  static Backend open(int threads, Consumer<String> notes) {
    GpuInfo largest;
    try {
      largest = Collections.max(GpuInfo.all(), Comparator.comparingInt(GpuInfo::multiprocessors));
    } catch (DeviceException noGpu) {
      return CpuBackend.fastest(threads, notes);
    }
    try {
      AutoBackend backend = new AutoBackend(largest.ordinal(), threads, notes);
      backend.attempt(Set.of(Probe.ISING), Backend::name);
      return backend;
    } catch (DeviceException e) {
      return cpuInstead(e, threads, notes);
    }
  }

  @Override
  public String name() {
    return chosen.name();
  }

  @Override
  public String description() {
    return chosen.description();
  }

  @Override
  public KernelsUsed kernels() {
    return chosen.kernels();
  }

  @Override
  public Workers workers() {
    return gpu.workers();
  }

  @Override
  public int chainsToFill(int wanted, long bytesPerChain) {
    return chosen.chainsToFill(wanted, bytesPerChain);
  }

  @Override
  public NetworkChains networkChains(NetworkChains.Shape shape) {
    return chains(Probe.NETWORK, backend -> backend.networkChains(shape));
  }

  @Override
  public MixedChains mixedChains(MixedChains.Shape shape) {
    return chains(Probe.MIXED, backend -> backend.mixedChains(shape));
  }

  @Override
  public DenseChains denseChains(DenseChains.Shape shape) {
    return chains(Probe.DENSE, backend -> backend.denseChains(shape));
  }

  @Override
  public Optional<Traffic> traffic() {
    return chosen.traffic();
  }

  @Override
  public void close() {
    chosen.close();
    gpu.close();
  }

  private <T> T chains(Set<Probe> probes, Function<Backend, T> maker) {
    T made = attempt(probes, maker);
    committed = true;
    return made;
  }

  private <T> T attempt(Set<Probe> probes, Function<Backend, T> maker) {
    if (committed || chosen != gpu) {
      return maker.apply(chosen);
    }
    try (Backend reference = CpuBackend.scalar(1)) {
      for (Probe probe : probes) {
        if (passed.add(probe) && probe.difference(gpu, reference) > 1) {
          throw new DeviceException(
              gpu.name()
                  + " fails the self-check '"
                  + probe.title()
                  + "': run 'mcprox devices --check'");
        }
      }
      return maker.apply(gpu);
    } catch (DeviceException e) {
      gpu.releaseDevice();
      chosen = cpuInstead(e, threads, notes);
      return maker.apply(chosen);
    }
  }

  private static Backend cpuInstead(DeviceException cause, int threads, Consumer<String> notes) {
    notes.accept("using the CPU, because " + cause.getMessage());
    return CpuBackend.fastest(threads, notes);
  }
}

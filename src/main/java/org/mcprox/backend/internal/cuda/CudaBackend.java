package org.mcprox.backend.internal.cuda;

import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.DeviceException;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.DenseChains;
import org.mcprox.backend.internal.MixedChains;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Traffic;
import org.mcprox.internal.Workers;

/** Runs the chains on one NVIDIA GPU, where they stay between iterations. */
public final class CudaBackend implements Backend {
  /** Small chains keep a multiprocessor busy at about this many. */
  private static final int MOST_CHAINS_EACH = 512;

  /** Large chains have work to share within them, so this many bytes of them are enough. */
  private static final long BYTES_EACH = 512 * 1024;

  private final Gpu gpu;
  private final Workers workers;
  private @Nullable Libraries libraries;

  /**
   * Opens a GPU. The threads are the host's, for the work that a model does itself.
   *
   * @throws DeviceException naming what is missing
   */
  public CudaBackend(int ordinal, int threads) {
    workers = new Workers(threads);
    gpu = new Gpu(ordinal);
  }

  /** What keeps mixed models off any GPU here, if anything does. It loads their libraries. */
  public static Optional<String> missingForMixedModels() {
    try {
      NativeLibrary.BLAS.load();
      NativeLibrary.RANDOM.load();
      return Optional.empty();
    } catch (DeviceException e) {
      return Optional.ofNullable(e.getMessage());
    }
  }

  public GpuInfo info() {
    return gpu.info();
  }

  /** The names of the kernels that have been run. */
  public Set<String> kernelsUsed() {
    return gpu.kernelNames();
  }

  @Override
  public String name() {
    return "cuda:" + gpu.info().ordinal();
  }

  @Override
  public String description() {
    return gpu.info().description();
  }

  @Override
  public Workers workers() {
    return workers;
  }

  @Override
  public int chainsToFill(int wanted, long bytesPerChain) {
    long bytes = Math.max(1, bytesPerChain);
    long busy = gpu.info().multiprocessors() * Math.min(MOST_CHAINS_EACH, BYTES_EACH / bytes);
    // By total memory, not free memory, so that a seed repeats whatever else is running.
    long fitting = gpu.info().memory() / 16 / bytes;
    return (int) Math.max(1, Math.min(busy, fitting) / wanted) * wanted;
  }

  @Override
  public NetworkChains networkChains(NetworkChains.Shape shape) {
    return gpu.build(
        shape.chains() + " chains of " + shape.sites() + " sites",
        CudaNetworkChains.bytes(shape),
        arena -> new CudaNetworkChains(arena, shape));
  }

  @Override
  public MixedChains mixedChains(MixedChains.Shape shape) {
    if (libraries == null) {
      libraries = new Libraries(gpu);
    }
    Libraries loaded = libraries;
    return gpu.build(
        "%s chains on %s rows and %s columns"
            .formatted(shape.chains(), shape.rows(), shape.columns().length),
        CudaMixedChains.bytes(shape),
        arena -> new CudaMixedChains(arena, loaded, shape));
  }

  @Override
  public DenseChains denseChains(DenseChains.Shape shape) {
    return gpu.build(
        "the couplings of " + shape.sites() + " sites with " + shape.states() + " states",
        CudaDenseChains.bytes(shape),
        arena -> new CudaDenseChains(arena, shape));
  }

  @Override
  public Optional<Traffic> traffic() {
    return Optional.of(gpu.traffic());
  }

  /** Frees the GPU, and keeps the host's threads. */
  public void releaseDevice() {
    gpu.close();
  }

  @Override
  public void close() {
    gpu.close();
    workers.close();
  }

  @Override
  public String toString() {
    return name();
  }
}

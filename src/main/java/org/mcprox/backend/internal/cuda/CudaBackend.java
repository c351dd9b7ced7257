package org.mcprox.backend.internal.cuda;

import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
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

  /**
   * Large chains have work to share within them, so this many bytes of them, or one block, will do.
   */
  private static final long BYTES_EACH = 512 * 1024;

  private final Gpu gpu;
  private final Workers workers;
  private final Consumer<String> notes;
  private boolean blasAllowed = true;
  private @Nullable Products products;
  private @Nullable Gaussians gaussians;

  /**
   * Opens a GPU. The threads are the host's, for the work that a model does itself.
   *
   * @throws DeviceException naming what is missing
   */
  public CudaBackend(int ordinal, int threads, Consumer<String> notes) {
    this.notes = notes;
    workers = new Workers(threads);
    gpu = new Gpu(ordinal);
  }

  public CudaBackend(int ordinal, int threads) {
    this(ordinal, threads, note -> {});
  }

  /** What keeps mixed models off any GPU here, if anything does. It loads their library. */
  public static Optional<String> missingForMixedModels() {
    return NativeLibrary.RANDOM.problem();
  }

  /** {@link #chainsToFill} for a GPU with so many multiprocessors and bytes. */
  public static int chainsToFill(int multiprocessors, long memory, int wanted, long bytesPerChain) {
    long bytes = Math.max(1, bytesPerChain);
    long each = Math.max(NetworkChains.BLOCK, Math.min(MOST_CHAINS_EACH, BYTES_EACH / bytes));
    // By total memory, not free memory, so that a seed repeats whatever else is running.
    long fitting = memory / 16 / bytes / wanted;
    return (int) Math.max(1, Math.min(Kernel.ceilDiv(multiprocessors * each, wanted), fitting))
        * wanted;
  }

  /** Does the products of mixed models as if cuBLAS were missing. */
  public CudaBackend withoutBlas() {
    blasAllowed = false;
    return this;
  }

  /** The most device memory that has been planned for at one time. */
  long plannedBytes() {
    return gpu.mostPlanned();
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
    return chainsToFill(gpu.info().multiprocessors(), gpu.info().memory(), wanted, bytesPerChain);
  }

  @Override
  public NetworkChains networkChains(NetworkChains.Shape shape) {
    return gpu.build(
        shape.chains() + " chains of " + shape.sites() + " sites",
        arena -> new CudaNetworkChains(arena, shape));
  }

  @Override
  public MixedChains mixedChains(MixedChains.Shape shape) {
    gaussians = gaussians == null ? new Gaussians(gpu) : gaussians;
    products = products == null ? chooseProducts() : products;
    Gaussians draws = gaussians;
    Products chosen = products;
    return gpu.build(
        "%s chains on %s rows and %s columns"
            .formatted(shape.chains(), shape.rows(), shape.columns().length),
        arena -> new CudaMixedChains(arena, chosen, draws, shape));
  }

  @Override
  public DenseChains denseChains(DenseChains.Shape shape) {
    return gpu.build(
        "the couplings of " + shape.sites() + " sites with " + shape.states() + " states",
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

  private Products chooseProducts() {
    if (blasAllowed && NativeLibrary.BLAS.problem().isEmpty()) {
      return new BlasProducts(gpu);
    }
    notes.accept(
        "cuBLAS 12 was not found, so the GPU multiplies by X and Z with plain kernels, which are slower");
    return new KernelProducts(gpu);
  }
}

package org.mcprox.backend.internal.cpu;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import jdk.incubator.vector.VectorShape;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.DenseChains;
import org.mcprox.backend.internal.MixedChains;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.internal.Workers;

/** Runs the chains on the processor's cores. */
public final class CpuBackend implements Backend {
  private static final AtomicBoolean ADVISED = new AtomicBoolean();

  private final Workers workers;
  private final KernelChoice choice;
  private final boolean vectorized;

  private CpuBackend(int threads, KernelChoice choice) {
    this.workers = new Workers(threads);
    this.choice = choice;
    vectorized = choice != KernelChoice.SCALAR;
  }

  /** The vector kernels where the JVM has the module, else the scalar ones with advice, once. */
  public static CpuBackend fastest(int threads, Consumer<String> notes) {
    boolean available = hasVectorApi();
    if (!available && !ADVISED.getAndSet(true)) {
      notes.accept(
          "using the slow scalar kernels: start Java with --add-modules jdk.incubator.vector for the fast ones");
    }
    return new CpuBackend(threads, available ? KernelChoice.FASTER : KernelChoice.SCALAR);
  }

  /** Asks for a class, since the command line loads the module outside the boot layer. */
  private static boolean hasVectorApi() {
    try {
      Class.forName("jdk.incubator.vector.Vector", false, CpuBackend.class.getClassLoader());
      return true;
    } catch (ClassNotFoundException e) {
      return false;
    }
  }

  public static CpuBackend scalar(int threads) {
    return new CpuBackend(threads, KernelChoice.SCALAR);
  }

  public static CpuBackend vector(int threads) {
    return new CpuBackend(threads, KernelChoice.VECTOR);
  }

  @Override
  public String name() {
    return "cpu";
  }

  @Override
  public String description() {
    return vectorized
        ? VectorShape.preferredShape().vectorBitSize() + "-bit vector kernels"
        : "scalar kernels";
  }

  @Override
  public Workers workers() {
    return workers;
  }

  @Override
  public int chainsToFill(int wanted, long bytesPerChain) {
    return wanted;
  }

  @Override
  public NetworkChains networkChains(NetworkChains.Shape shape) {
    return new CpuNetworkChains(shape, workers, choice);
  }

  @Override
  public MixedChains mixedChains(MixedChains.Shape shape) {
    return CpuMixedChains.create(shape, workers, vectorized);
  }

  @Override
  public DenseChains denseChains(DenseChains.Shape shape) {
    return CpuDenseChains.create(shape, workers, vectorized);
  }

  @Override
  public void close() {
    workers.close();
  }
}

package org.mcprox.backend.internal.cpu;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import jdk.incubator.vector.VectorShape;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.DenseChains;
import org.mcprox.backend.internal.KernelsUsed;
import org.mcprox.backend.internal.MixedChains;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.cpu.scored.ScoredChains;
import org.mcprox.internal.Workers;

/** Runs the chains on the processor's cores. */
public final class CpuBackend implements Backend {
  private static final String SCALAR = "scalar kernels";
  private static final AtomicBoolean ADVISED = new AtomicBoolean();

  private final Workers workers;
  private final KernelChooser choice;

  /** A full Potts model's chains keep to one twin. The others change when the JVM is ready. */
  private boolean dense;

  private boolean scored;

  private CpuBackend(int threads, KernelChoice choice) {
    this.workers = new Workers(threads);
    this.choice = new KernelChooser(choice);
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
    return choice.hasVectors()
        ? VectorShape.preferredShape().vectorBitSize() + "-bit vector kernels"
        : SCALAR;
  }

  @Override
  public KernelsUsed kernels() {
    if (scored) {
      return KernelsUsed.always("loops that the JVM vectorizes");
    }
    String ran =
        !choice.ranVector() ? SCALAR : (choice.ranScalar() ? "scalar and " : "") + description();
    return new KernelsUsed(
        ran, (choice.hasVectors() && !dense ? "scalar or " : "") + description());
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
    scored |= shape.interaction().hasScores();
    return shape.interaction().hasScores()
        ? new ScoredChains(shape, workers)
        : new CpuNetworkChains(shape, workers, choice);
  }

  @Override
  public MixedChains mixedChains(MixedChains.Shape shape) {
    return CpuMixedChains.create(shape, workers, choice);
  }

  @Override
  public DenseChains denseChains(DenseChains.Shape shape) {
    dense = true;
    return CpuDenseChains.create(shape, workers, choice.note(choice.hasVectors()));
  }

  @Override
  public void close() {
    workers.close();
  }
}

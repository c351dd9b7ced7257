package org.mcprox.backend.internal;

import java.util.Optional;
import org.mcprox.internal.Workers;

/**
 * Makes Markov chains that stay on one device between iterations.
 *
 * <p>Every call that draws takes a {@code stream} key. Its result is a function of that key, the
 * arguments, the model and the chains' states alone: chains keep no generator state, so saving
 * their states is a whole checkpoint.
 */
public interface Backend extends AutoCloseable {
  /** {@code cpu} or {@code cuda:N}. */
  String name();

  /** The hardware or its fastest kernels in words, such as "512-bit vector kernels". */
  String description();

  /** What its chains have run on so far. */
  default KernelsUsed kernels() {
    return KernelsUsed.always(description());
  }

  /** Host threads, for the work that a model does itself. */
  Workers workers();

  /**
   * How many chains to run: at least {@code wanted}, and more where the device needs them to be
   * busy and has the memory. A multiple of {@code wanted} that never depends on the thread count.
   */
  int chainsToFill(int wanted, long bytesPerChain);

  NetworkChains networkChains(NetworkChains.Shape shape);

  MixedChains mixedChains(MixedChains.Shape shape);

  DenseChains denseChains(DenseChains.Shape shape);

  /** What a GPU has been asked for so far, also once it is closed. The CPU has none. */
  default Optional<Traffic> traffic() {
    return Optional.empty();
  }

  /** Frees the device and any chains that are still open. */
  @Override
  void close();
}

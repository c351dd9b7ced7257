package org.mcprox.backend.internal.cpu;

/** Hands one backend's chains their kernels, and remembers which twins they got. */
final class KernelChooser {
  private final KernelChoice choice;
  private volatile boolean scalar;
  private volatile boolean vector;

  KernelChooser(KernelChoice choice) {
    this.choice = choice;
  }

  boolean hasVectors() {
    return choice != KernelChoice.SCALAR;
  }

  boolean ranScalar() {
    return scalar;
  }

  boolean ranVector() {
    return vector;
  }

  void announce(KernelWarmUp warmUp, long cycles) {
    choice.announce(warmUp, cycles);
  }

  /** A sweep that draws every site in another way, all of them scalar, does not call them. */
  LaneKernels lanes(int states, boolean called) {
    LaneKernels kernels = choice.lanes(states);
    note(called && !(kernels instanceof ScalarLaneKernels));
    return kernels;
  }

  TileKernels tiles(boolean ising) {
    TileKernels kernels = choice.tiles(ising);
    note(!(kernels instanceof ScalarTileKernels));
    return kernels;
  }

  RowKernels rows(boolean worthCompiling) {
    return note(hasVectors() && worthCompiling) ? VectorRowKernels.instance() : RowKernels.SCALAR;
  }

  /** Reads before it writes, so that the threads do not fight over the cache line. */
  boolean note(boolean vectors) {
    if (vectors && !vector) {
      vector = true;
    } else if (!vectors && !scalar) {
      scalar = true;
    }
    return vectors;
  }
}

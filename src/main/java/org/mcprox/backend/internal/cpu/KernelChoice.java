package org.mcprox.backend.internal.cpu;

/** Which of two twin kernels the network chains run. The twins' results are the same to the bit. */
enum KernelChoice {
  SCALAR,
  VECTOR,

  /** The scalar twin until the vector one is worth compiling and has been compiled. */
  FASTER;

  private static final LaneKernels SCALAR_LANES = new ScalarLaneKernels();
  private static final TileKernels SCALAR_TILES = new ScalarTileKernels();

  /** Announces work that would take a scalar twin about so many cycles. */
  void announce(KernelWarmUp warmUp, long cycles) {
    if (this == FASTER) {
      warmUp.announce(cycles);
    }
  }

  LaneKernels lanes(int states) {
    return vectors(KernelWarmUp.ofLanes(states)) ? Vectors.LANES : SCALAR_LANES;
  }

  TileKernels tiles(boolean ising) {
    return vectors(KernelWarmUp.ofTiles(ising)) ? Vectors.TILES : SCALAR_TILES;
  }

  private boolean vectors(KernelWarmUp warmUp) {
    return this == VECTOR || (this == FASTER && warmUp.ready());
  }

  /** Loaded on first use, and so never where the JVM lacks the module. */
  private static final class Vectors {
    static final LaneKernels LANES = new VectorLaneKernels();
    static final TileKernels TILES = new VectorTileKernels();
  }
}

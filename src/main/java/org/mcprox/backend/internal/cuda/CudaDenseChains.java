package org.mcprox.backend.internal.cuda;

import org.mcprox.backend.internal.DenseChains;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Streams;

/** Chains of a full Potts model on a GPU: see kernels/dense.cuh. */
final class CudaDenseChains implements DenseChains {
  /** The couplings' rows that a multiprocessor adds in a few hundredths of a second. */
  private static final double MULTIPROCESSOR_ROWS = 5e7;

  /** The updates that one chain takes in about as long, with two barriers each. */
  private static final int SERIAL_UPDATES = 20_000;

  private final Arena arena;
  private final Gpu gpu;
  private final Shape shape;
  private final int cellCount;
  private final ChainStates states;
  private final DeviceArray cells;
  private final DeviceArray packed;
  private final DeviceArray largest;
  private final DeviceArray fields;
  private final DeviceArray stateCounts;
  private float scale = 1;
  private int fieldStride;

  /** Holds the couplings until they are packed, and then the pair counts. */
  private final DeviceArray pairValues;

  CudaDenseChains(Arena arena, Shape shape) {
    if (shape.chains() <= 0 || shape.chains() % BLOCK != 0 || shape.states() > MAX_STATES) {
      throw new IllegalArgumentException("no kernel for " + shape);
    }
    this.arena = arena;
    this.shape = shape;
    gpu = arena.gpu();
    cellCount = Math.multiplyExact(shape.sites(), shape.chains());
    states = new ChainStates(arena, shape.sites(), shape.chains(), false);
    cells = states.cells;
    packed = arena.array(16 * octets(shape));
    largest = arena.array(4);
    fields = arena.zeros(4L * shape.sites() * shape.states());
    stateCounts = arena.array(4L * shape.sites() * shape.states());
    pairValues = arena.zeros(4L * shape.couplings());
    arena.then(this::pack);
  }

  @Override
  public Shape shape() {
    return shape;
  }

  @Override
  public void setModel(float[] couplings, float[] siteFields) {
    pairValues.set(HostArray.of(couplings, shape.couplings()));
    fields.set(HostArray.of(siteFields, shape.sites() * shape.states()));
    scale = 1;
    fieldStride = 0;
    pack();
  }

  @Override
  public void temper(float couplingScale, float[] blockFields) {
    fields.set(blockFields);
    scale = couplingScale;
    fieldStride = shape.sites() * shape.states();
  }

  @Override
  public void setStates(byte[] from) {
    states.write(from, cells);
  }

  @Override
  public void getStates(byte[] to) {
    states.read(to);
  }

  @Override
  public void sweepAhead(long stream) {
    launchSweeps(1, stream);
  }

  @Override
  public void sweep(int sweeps, long stream) {
    launchSweeps(sweeps, stream);
    gpu.finish();
  }

  @Override
  public void accumulate(int rounds, int sweeps, long stream, float[] pairSums, float[] stateSums) {
    int stateCount = shape.sites() * shape.states();

    pairValues.zeros(4L * shape.couplings());
    stateCounts.zeros(4L * stateCount);
    Kernel.Grid grid =
        Kernel.Grid.of(
            Pairs.count(shape.sites() + 1), Kernel.THREADS, 4 * shape.states() * shape.states());
    for (int round = 0; round < rounds; round++) {
      launchSweeps(sweeps, Streams.child(stream, round));
      gpu.kernel("dense_counts")
          .launch(
              grid, cells, shape.sites(), shape.states(), shape.chains(), pairValues, stateCounts);
    }
    pairValues.read(0, HostArray.of(pairSums, shape.couplings()));
    stateCounts.read(0, HostArray.of(stateSums, stateCount));
  }

  @Override
  public void close() {
    arena.close();
  }

  private static long octets(Shape shape) {
    return (long) shape.sites()
        * shape.sites()
        * shape.states()
        * Kernel.ceilDiv(shape.states(), 8);
  }

  private void pack() {
    largest.zeros(4);
    gpu.kernel("dense_largest")
        .run(
            Math.min(shape.couplings(), 1024L * gpu.info().multiprocessors()),
            pairValues,
            shape.couplings(),
            largest);
    gpu.kernel("dense_pack")
        .run(octets(shape), pairValues, largest, shape.sites(), shape.states(), packed);
  }

  private void launchSweeps(int sweeps, long stream) {
    int sites = shape.sites();
    int multiprocessors = gpu.info().multiprocessors();
    // Wider blocks read the couplings fewer times; with few chains, more slices fill the device.
    int width = shape.chains() >= 2 * BLOCK * multiprocessors ? BLOCK : BLOCK / 2;
    int mostSlices = shape.chains() / width > multiprocessors ? 256 / width : 512 / width;
    int slices = Math.min(mostSlices, Integer.highestOneBit(Math.max(1, sites / 8)));
    Kernel.Grid grid =
        new Kernel.Grid(shape.chains() / width, 1, width, slices, 8 * shape.states() * width);
    double byDevice = MULTIPROCESSOR_ROWS * multiprocessors / cellCount / (sites + 20);
    long most = (long) Math.max(1, Math.min(byDevice, (double) SERIAL_UPDATES / sites));
    for (long done = 0; done < sweeps; done += most) {
      gpu.kernel("dense_sweep")
          .launch(
              grid,
              cells,
              sites,
              shape.states(),
              shape.chains(),
              packed,
              largest,
              fields,
              scale,
              fieldStride,
              (int) done,
              (int) Math.min(most, sweeps - done),
              stream);
    }
  }
}

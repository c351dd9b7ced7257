package org.mcprox.backend.internal.cuda;

import org.mcprox.backend.internal.Clusters;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;

/**
 * Network chains on a GPU, as bytes in tiles of 64 chains. A launch runs many sweeps and records
 * each, and the counting kernels then read the record.
 */
final class CudaNetworkChains implements NetworkChains {
  /** A record of this size stays in the L2 cache of a recent GPU. */
  static final long RECORD_BYTES = 32 << 20;

  /** The counting kernels keep a byte for each chain. */
  private static final int MOST_RECORDED = 255;

  /**
   * Memory is planned for a working set of up to so many pairs a site. A denser one is checked as
   * it comes.
   */
  private static final long PAIRS_EACH = 64;

  private final Arena arena;
  private final Shape shape;
  private final long cellCount;
  private final DeviceArray cells;
  private final DeviceArray clampRoom;
  private final DeviceArray history;
  private final ChainStates states;
  private final NetworkClusters clusters;
  private final NetworkSweeps sweeper;
  private final NetworkSums sums;
  private final NetworkResiduals residuals;

  /** Empty until some cell is clamped. */
  private DeviceArray clamps;

  CudaNetworkChains(Arena arena, Shape shape) {
    if (shape.chains() <= 0 || shape.chains() % BLOCK != 0) {
      throw new IllegalArgumentException("chains come in blocks of " + BLOCK);
    }
    this.arena = arena;
    this.shape = shape;
    cellCount = (long) shape.sites() * shape.chains();
    states = new ChainStates(arena, shape.sites(), shape.chains(), true);
    cells = states.cells;
    clamps = arena.array(0);
    clampRoom = arena.array(cellCount);
    history = arena.scratch(Arena.Scratch.HISTORY, mostRecorded(shape) * cellCount);
    ScaledTable table = new ScaledTable(arena, shape.interaction());
    sweeper = new NetworkSweeps(arena, shape, table);
    sums = new NetworkSums(arena, shape, table);
    residuals = new NetworkResiduals(arena, shape, table, sums);
    clusters = new NetworkClusters(arena, shape);
    arena.then(
        () ->
            setModel(
                Pairs.NONE,
                new double[0],
                new double[shape.sites() * shape.interaction().states()]));
  }

  static long plannedPairs(Shape shape) {
    return Math.min(Pairs.count(shape.ends()), PAIRS_EACH * shape.ends());
  }

  static long mostRecorded(Shape shape) {
    return Math.max(1, Math.min(MOST_RECORDED, RECORD_BYTES / shape.sites() / shape.chains()));
  }

  @Override
  public Shape shape() {
    return shape;
  }

  @Override
  public void setModel(Pairs edges, double[] weights, double[] fields) {
    sweeper.setModel(edges, weights, fields);
    residuals.setModel(sweeper.graph(), weights, fields);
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
  public void clamp(boolean[] clamped) {
    byte[] masks = new byte[clamped.length];
    for (int at = 0; at < masks.length; at++) {
      masks[at] = (byte) (clamped[at] ? -1 : 0);
    }
    clamps = clampRoom;
    states.write(masks, clamps);
  }

  @Override
  public void moveClusters(Clusters model, boolean bonded, long stream) {
    clusters.move(cells, model, bonded, stream);
  }

  @Override
  public void weigh(double[] chainWeights) {
    sums.weigh(chainWeights);
  }

  @Override
  public void sweep(int sweeps, long stream) {
    int most = sweeper.sweepsPerLaunch();
    for (long done = 0; done < sweeps; done += most) {
      sweeper.launch(
          cells, clamps, DeviceArray.NONE, (int) done, (int) Math.min(most, sweeps - done), stream);
    }
    arena.gpu().finish();
  }

  @Override
  public void accumulate(
      int sweeps, long stream, Pairs pairs, int groups, double[] pairSums, double[] stateSums) {
    begin(pairs, groups, sweeps);
    record(sweeps, stream, false);
    sums.read(pairSums, stateSums);
  }

  @Override
  public void accumulateControlled(
      int sweeps, long stream, int groups, Sums counts, Sums controls) {
    begin(counts.pairs(), groups, sweeps);
    residuals.begin(controls.pairs());
    record(sweeps, stream, true);
    sums.read(counts.pairSums(), counts.stateSums());
    residuals.read(controls);
  }

  @Override
  public void scan(int sweeps, long stream, float[] pairSums, double[] stateSums) {
    sums.beginScan(sweeps);
    if (sweeps == 0) {
      sums.add(cells, 1);
    }
    record(sweeps, stream, false);
    sums.readScan(pairSums, stateSums);
  }

  @Override
  public void close() {
    arena.close();
  }

  private void begin(Pairs pairs, int groups, int sweeps) {
    if (shape.chains() % (groups * BLOCK) != 0) {
      throw new IllegalArgumentException("a group's chains come in blocks of " + BLOCK);
    }
    sums.begin(pairs, groups, sweeps);
  }

  private void record(int sweeps, long stream, boolean controlled) {
    long most = Math.min(mostRecorded(shape), sweeper.sweepsPerLaunch());
    for (long done = 0; done < sweeps; done += most) {
      int count = (int) Math.min(most, sweeps - done);
      sweeper.launch(cells, clamps, history.at(0), (int) done, count, stream);
      sums.add(history, count);
      if (controlled) {
        residuals.add(history, clamps, count);
      }
    }
  }

  NetworkSweeps sweeper() {
    return sweeper;
  }
}

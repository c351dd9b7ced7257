package org.mcprox.backend.internal.cuda;

import jcuda.Pointer;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;

/**
 * Network chains on a GPU, as bytes in tiles of 64 chains. A launch runs many sweeps and records
 * each, and the counting kernels then read the record.
 */
final class CudaNetworkChains implements NetworkChains {
  /** A record of this size stays in the L2 cache of a recent GPU. */
  private static final long RECORD_BYTES = 32 << 20;

  /** The counting kernels keep a byte for each chain. */
  private static final int MOST_RECORDED = 255;

  private final Arena arena;
  private final Shape shape;
  private final long cellCount;
  private final DeviceArray cells;
  private final DeviceArray clamps;
  private final DeviceArray history;
  private final NetworkSweeps sweeper;
  private final NetworkSums sums;
  private final NetworkResiduals residuals;

  CudaNetworkChains(Arena arena, Shape shape) {
    if (shape.chains() <= 0 || shape.chains() % BLOCK != 0) {
      throw new IllegalArgumentException("chains come in blocks of " + BLOCK);
    }
    this.arena = arena;
    this.shape = shape;
    cellCount = (long) shape.sites() * shape.chains();
    cells = arena.array().zeros(cellCount);
    clamps = arena.array();
    history = arena.array();
    ScaledTable table = new ScaledTable(arena, shape.interaction());
    sweeper = new NetworkSweeps(arena, shape, table);
    sums = new NetworkSums(arena, shape, table);
    residuals = new NetworkResiduals(arena, shape);
    setModel(Pairs.NONE, new double[0], new double[shape.sites() * shape.interaction().states()]);
  }

  /** The states and one recorded sweep. The rest depends on what is asked, and is checked then. */
  static long bytes(Shape shape) {
    return 2L * shape.sites() * shape.chains();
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
  public void setStates(byte[] states) {
    byte[] tiled = new byte[states.length];
    for (int at = 0; at < cellCount; at += BLOCK) {
      System.arraycopy(states, at, tiled, tiledIndex(at), BLOCK);
    }
    cells.set(tiled);
  }

  @Override
  public void getStates(byte[] states) {
    byte[] tiled = new byte[Math.toIntExact(cellCount)];
    arena.gpu().finish();
    cells.read(0, Pointer.to(tiled), cellCount);
    for (int at = 0; at < cellCount; at += BLOCK) {
      System.arraycopy(tiled, tiledIndex(at), states, at, BLOCK);
    }
  }

  @Override
  public void clamp(boolean[] clamped) {
    byte[] masks = new byte[clamped.length];
    for (int at = 0; at < cellCount; at += BLOCK) {
      int to = tiledIndex(at);
      for (int lane = 0; lane < BLOCK; lane++) {
        masks[to + lane] = (byte) (clamped[at + lane] ? -1 : 0);
      }
    }
    clamps.set(masks);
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
    sums.beginResiduals(controls.pairs());
    record(sweeps, stream, true);
    sums.read(counts.pairSums(), counts.stateSums());
    sums.readResiduals(residuals.unit, controls);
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
    long bytes = cellCount * (controlled ? 1 + NetworkResiduals.bytesPerCell(shape) : 1);
    long fitting = Math.max(1, Math.min(MOST_RECORDED, RECORD_BYTES / bytes));
    long most = Math.min(fitting, sweeper.sweepsPerLaunch());
    history.reserve(Math.min(most, sweeps) * cellCount);
    for (long done = 0; done < sweeps; done += most) {
      int count = (int) Math.min(most, sweeps - done);
      sweeper.launch(cells, clamps, history.at(0), (int) done, count, stream);
      sums.add(history, count);
      if (controlled) {
        residuals.find(history, clamps, count);
        sums.addResiduals(history, count, residuals);
      }
    }
  }

  /** From [site][chain] to [tile][site][64 chains], for the first chain of a tile. */
  private int tiledIndex(int at) {
    return at % shape.chains() * shape.sites() + at / shape.chains() * BLOCK;
  }
}

package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Workers;

/**
 * Sweeps that add up the statistics of every pair of sites.
 *
 * <p>Many sweeps are kept and then counted together, tile against tile, so the output is written
 * once for each batch and the counting runs from the first-level cache.
 */
final class PairScan {
  private static final int TILE = TileKernels.SITES;

  /** A batch has at most so many words, unless a single sweep has more. */
  private static final int BATCH_WORDS = 1 << 22;

  /**
   * Slots times planes: enough to make writing the output cheap, and few enough to stay in cache.
   */
  private static final int BATCH_DEPTH = 4 * TileKernels.MOST_BOTH;

  /** With so many sites, a piece has several tiles to set against each one that it fetches. */
  private static final int MANY_SITES = 1024;

  private final ChainBlocks blocks;
  private final NetworkModel model;
  private final boolean ising;
  private final int rows;
  private final int pieceSites;
  private final int pieces;
  private final long[][] scratch;
  private final Workers.Task sweepBlock = this::sweepBlock;
  private final Workers.Task arrangeSites = this::arrangeSites;
  private final Workers.Task countPairs = this::countPairs;
  private BlockSamples samples;

  /** [block][sweep][row]. */
  private long[] snapshots = new long[0];

  private long[] tiles = new long[0];

  // The batch in progress, kept here because a lambda that held it would be allocated.
  private long stream;
  private boolean sweeping;
  private int done;
  private int batch;
  private boolean tiled;
  private int tileSlots;
  private int tileWords;

  private float[] pairSums = new float[0];
  private double[] stateSums = new double[0];

  PairScan(ChainBlocks blocks) {
    this.blocks = blocks;
    model = blocks.model;
    ising = model.interaction.kind() == Interaction.Kind.ISING;
    rows = model.sites * model.planes;
    pieceSites = model.sites < MANY_SITES ? TILE : 4 * TILE;
    pieces = (model.sites + pieceSites - 1) / pieceSites;
    scratch = new long[blocks.workers.count()][0];
    samples = new BlockSamples(model, blocks.weights, 0);
  }

  void scan(int sweeps, long stream, float[] pairSums, double[] stateSums) {
    this.stream = stream;
    this.pairSums = pairSums;
    this.stateSums = stateSums;
    Arrays.fill(stateSums, 0, model.fields.length, 0);
    sweeping = sweeps > 0;
    tiled =
        blocks.weights.equal
            && model.interaction.kind() != Interaction.Kind.TABLE
            && model.planes <= TileKernels.PLANES;
    int longest =
        Math.max(
            1,
            Math.min(BATCH_DEPTH / model.planes, BATCH_WORDS / Math.max(1, rows)) / blocks.count());
    for (done = 0; done < Math.max(1, sweeps); done += batch) {
      batch = Math.min(longest, Math.max(1, sweeps) - done);
      int slots = batch * blocks.count();
      reserve(slots, longest * blocks.count());
      blocks.forEach(blocks.count(), blocks.announce(sweeping ? batch : 0), sweepBlock);
      blocks.forEach(pieces, 4L * model.fields.length * slots, arrangeSites);
      long cycles = (long) Pairs.count(model.sites) * slots * (ising ? 1 : 3);
      blocks.choice.announce(KernelWarmUp.ofTiles(ising), tiled ? cycles : 0);
      blocks.forEach(pieces, cycles, countPairs);
    }
  }

  private void reserve(int slots, int mostSlots) {
    if (samples.capacity < slots) {
      // Batches tend to grow. An odd capacity keeps the rows from sharing cache sets.
      int capacity = Math.min(mostSlots, Math.max(slots, 2 * samples.capacity)) | 1;
      samples = new BlockSamples(model, blocks.weights, capacity);
      snapshots = new long[rows * capacity];
      tiles = new long[0];
      Arrays.setAll(scratch, worker -> new long[capacity + 2 * TileKernels.PAIRS]);
    }
    int slotWords = TILE * (ising ? 1 : TileKernels.PLANES);
    tileSlots = (slots + TileKernels.STEP - 1) & -TileKernels.STEP;
    tileWords = tileSlots * slotWords;
    if (tiled && tiles.length == 0) {
      tiles =
          new long
              [Math.multiplyExact(
                  model.sites / TILE + 1, (samples.capacity + TileKernels.STEP) * slotWords)];
    }
    samples.clear();
    for (int slot = 0; slot < slots; slot++) {
      samples.open(slot / batch);
    }
  }

  private void sweepBlock(int block, int worker) {
    BlockSweeper sweeper = blocks.load(block, worker);
    for (int sweep = 0; sweep < batch; sweep++) {
      if (sweeping) {
        blocks.sweep(sweeper, block, stream, done + sweep, true);
      }
      System.arraycopy(sweeper.block, 0, snapshots, (block * batch + sweep) * rows, rows);
    }
    sweeper.store(blocks.states[block]);
  }

  private void arrangeSites(int piece, int worker) {
    int from = piece * pieceSites;
    int to = Math.min(model.sites, from + pieceSites);
    for (int slot = 0; slot < samples.size; slot++) {
      samples.fill(slot, snapshots, slot * rows, from, to);
    }
    if (tiled) {
      Arrays.fill(tiles, from / TILE * tileWords, (to + TILE - 1) / TILE * tileWords, 0);
    }
    for (int site = from; site < to; site++) {
      samples.addStates(site, scratch[worker], stateSums, site * model.states);
      for (int plane = 0; tiled && plane < model.planes; plane++) {
        copyToTile(site, plane);
      }
    }
  }

  private void copyToTile(int site, int plane) {
    long[] words = samples.words;
    int from = (site * model.planes + plane) * samples.capacity;
    int to = site / TILE * tileWords + plane * TILE + site % TILE;
    int stride = tileWords / tileSlots;
    for (int slot = 0; slot < samples.size; slot++) {
      tiles[to + slot * stride] = words[from + slot];
    }
  }

  /** The last rows are the longest, so they go first. */
  private void countPairs(int piece, int worker) {
    int from = (pieces - 1 - piece) * pieceSites;
    int to = Math.min(model.sites, from + pieceSites);
    if (done == 0) {
      Arrays.fill(pairSums, Pairs.count(from), Pairs.count(to), 0);
    }
    for (int low = 0; low < to; low += TILE) {
      for (int high = Math.max(from, low); high < to; high += TILE) {
        if (tiled) {
          countTiles(low, high, scratch[worker]);
          addCounts(low, high, scratch[worker]);
        } else {
          addOneByOne(low, high, scratch[worker]);
        }
      }
    }
  }

  private void countTiles(int low, int high, long[] counts) {
    Arrays.fill(counts, 0, TileKernels.PAIRS, 0);
    TileKernels tileKernels = blocks.choice.tiles(ising);
    int most = ising ? TileKernels.MOST_BOTH : TileKernels.MOST_DIFFERING;
    int stride = TILE * (ising ? 1 : TileKernels.PLANES);
    for (int slot = 0; slot < tileSlots; slot += most) {
      int highAt = high / TILE * tileWords + slot * stride;
      int lowAt = low / TILE * tileWords + slot * stride;
      if (ising) {
        tileKernels.countBoth(tiles, highAt, lowAt, Math.min(most, tileSlots - slot), counts);
      } else {
        tileKernels.countDiffering(tiles, highAt, lowAt, Math.min(most, tileSlots - slot), counts);
      }
    }
  }

  private void addCounts(int low, int high, long[] counts) {
    double start = ising ? 0 : blocks.weights.common * samples.liveLanes;
    double step = ising ? blocks.weights.common : -blocks.weights.common;
    for (int row = 0; row < Math.min(TILE, model.sites - high); row++) {
      int at = Pairs.index(low, high + row);
      for (int column = 0, end = low == high ? row : TILE; column < end; column++) {
        pairSums[at + column] += (float) (start + step * (int) counts[row * TILE + column]);
      }
    }
  }

  private void addOneByOne(int low, int high, long[] marks) {
    for (int second = high; second < Math.min(high + TILE, model.sites); second++) {
      for (int first = low; first < Math.min(low + TILE, second); first++) {
        pairSums[Pairs.index(first, second)] += (float) samples.pairSum(first, second, marks);
      }
    }
  }
}

package org.mcprox.backend.internal.cuda;

import java.util.Arrays;
import jcuda.Pointer;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;

/** A network's statistics, summed on the device in fixed point: see kernels/tally.cuh. */
final class NetworkSums {
  private static final int SCAN_TILE = 64;

  /** Enough threads on a multiprocessor to hide memory's latency, several times over. */
  private static final int THREADS_EACH = 8192;

  private final Gpu gpu;
  private final int sites;
  private final int tiles;
  private final Interaction interaction;
  private final ScaledTable table;
  private final DeviceArray weights;
  private final PairList pairList;
  private final PairList controlled;
  private final DeviceArray pairTotals;
  private final DeviceArray stateTotals;
  private final DeviceArray residualTotals;
  private final DeviceArray planes;
  private final DeviceArray floats;

  private boolean weighted;
  private double weightUnit = 1;
  private boolean scanning;
  private int pairCount;
  private int groups;
  private long scale;

  NetworkSums(Arena arena, NetworkChains.Shape shape, ScaledTable table) {
    this.table = table;
    gpu = arena.gpu();
    sites = shape.sites();
    tiles = shape.chains() / NetworkChains.BLOCK;
    interaction = shape.interaction();
    weights = arena.array();
    pairList = new PairList(arena.array());
    controlled = new PairList(arena.array());
    pairTotals = arena.array();
    stateTotals = arena.array();
    residualTotals = arena.array();
    planes = arena.array();
    floats = arena.array();
  }

  void weigh(double[] chainWeights) {
    weightUnit = ScaledTable.setScaled(weights, chainWeights);
    weighted = true;
  }

  /** Clears the sums of a working set, for so many sweeps. */
  void begin(Pairs pairs, int groupCount, int sweeps) {
    pairList.set(pairs);
    scanning = false;
    clear(pairs.size(), groupCount, sweeps);
  }

  /** Clears the sums of all pairs. */
  void beginScan(int sweeps) {
    scanning = true;
    clear(Pairs.count(sites), 1, sweeps);
  }

  /** Adds so many recorded sweeps. */
  void add(DeviceArray history, int sweeps) {
    boolean ising = interaction.kind() == Interaction.Kind.ISING;
    tally("state_sums", history, sweeps, sites * interaction.states(), stateTotals);
    if (scanning && !weighted && interaction.kind() != Interaction.Kind.TABLE) {
      scanBits(history, sweeps, ising);
    } else {
      Object pairs = scanning ? DeviceArray.NONE : pairList.ends;
      tally(
          "pair_sums",
          history,
          sweeps,
          pairCount,
          pairTotals,
          pairs,
          ising,
          table.values(),
          interaction.states());
    }
  }

  void read(double[] pairSums, double[] stateSums) {
    gpu.finish();
    read(pairTotals, groups * pairCount, table.unit(), pairSums);
    read(stateTotals, groups * sites * interaction.states(), 1, stateSums);
  }

  /** Clears the sums of the residuals, after {@link #begin}. */
  void beginResiduals(Pairs pairs) {
    controlled.set(pairs);
    residualTotals.zeros(8L * groups * residualItems());
  }

  void addResiduals(DeviceArray history, int sweeps, NetworkResiduals residuals) {
    tally(
        "residual_sums",
        history,
        sweeps,
        residualItems(),
        residualTotals,
        controlled.ends,
        controlled.size(),
        residuals.table,
        interaction.states(),
        residuals.values);
  }

  void readResiduals(double pairUnit, NetworkChains.Sums sums) {
    double[] items = new double[groups * residualItems()];
    read(residualTotals, items.length, 1, items);
    int states = interaction.states();
    for (int group = 0, at = 0; group < groups; group++) {
      for (int pair = 0; pair < controlled.size(); pair++) {
        sums.pairSums()[group * controlled.size() + pair] = pairUnit * items[at++];
      }
      for (int cell = group * sites * states; cell < (group + 1) * sites * states; cell += states) {
        sums.stateSums()[cell] = 0;
        for (int state = 1; state < states; state++, at++) {
          sums.stateSums()[cell + state] = items[at];
          sums.stateSums()[cell] -= items[at];
        }
      }
    }
  }

  private int residualItems() {
    return controlled.size() + sites * (interaction.states() - 1);
  }

  void readScan(float[] pairSums, double[] stateSums) {
    floats.reserve(4L * pairCount);
    gpu.kernel("fixed_to_floats")
        .run(pairCount, pairTotals, (long) pairCount, table.unit() * weightUnit / scale, floats);
    gpu.finish();
    floats.read(0, Pointer.to(pairSums), 4L * pairCount);
    read(stateTotals, sites * interaction.states(), 1, stateSums);
  }

  private void read(DeviceArray totals, int count, double unit, double[] sums) {
    long[] fixed = new long[count];
    totals.read(0, Pointer.to(fixed), 8L * count);
    double factor = unit * weightUnit / scale;
    for (int at = 0; at < count; at++) {
      sums[at] = fixed[at] * factor;
    }
  }

  private void clear(int pairs, int groupCount, int sweeps) {
    pairCount = pairs;
    groups = groupCount;
    // No term is larger than 1, so no sum passes 2^62.
    long terms = (long) tiles * NetworkChains.BLOCK * Math.max(1, sweeps);
    scale = 1L << (Long.numberOfLeadingZeros(terms) - 2);
    pairTotals.zeros(8L * groups * pairs);
    stateTotals.zeros(8L * groups * sites * interaction.states());
  }

  private void tally(
      String kernel,
      DeviceArray history,
      int sweeps,
      int items,
      DeviceArray totals,
      Object... more) {
    int groupTiles = tiles / groups;
    long spare = (long) items * tiles / ((long) THREADS_EACH * gpu.info().multiprocessors());
    int run = (int) Math.max(1, Math.min(groupTiles, spare));
    gpu.kernel(kernel)
        .run(
            (long) items * groups * Kernel.ceilDiv(groupTiles, run),
            history,
            sweeps,
            sites,
            tiles,
            weights,
            groups,
            run,
            (float) scale,
            items,
            totals,
            more);
  }

  private void scanBits(DeviceArray history, int sweeps, boolean ising) {
    int planeCount =
        Math.max(1, Integer.SIZE - Integer.numberOfLeadingZeros(interaction.states() - 1));
    int side = (int) Kernel.ceilDiv(sites, SCAN_TILE);
    int padded = side * SCAN_TILE;
    int words = 2 * tiles * sweeps;
    planes.reserve(4L * words * planeCount * padded);
    gpu.kernel("pack_planes")
        .run((long) words * padded, history, sites, padded, words, planeCount, planes);
    // With few sites, the samples are shared out too.
    int blocks = Pairs.count(side + 1);
    int runs = Math.max(1, Math.min(words / 16, 8 * gpu.info().multiprocessors() / blocks));
    gpu.kernel("pair_scan")
        .launch(
            new Kernel.Grid(blocks, runs, 16, 16, 0),
            planes,
            sites,
            padded,
            words,
            planeCount,
            ising,
            scale,
            pairTotals);
  }

  /** Pairs on the device as [pair][low, high], sent only when they change. */
  private static final class PairList {
    final DeviceArray ends;
    private int[] sent = new int[0];

    PairList(DeviceArray ends) {
      this.ends = ends;
    }

    int size() {
      return sent.length / 2;
    }

    void set(Pairs pairs) {
      int[] list = new int[2 * pairs.size()];
      Arrays.setAll(list, at -> at % 2 == 0 ? pairs.low()[at / 2] : pairs.high()[at / 2]);
      if (!Arrays.equals(list, sent)) {
        ends.set(list);
        sent = list;
      }
    }
  }
}

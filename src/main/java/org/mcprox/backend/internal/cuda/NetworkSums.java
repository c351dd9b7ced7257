package org.mcprox.backend.internal.cuda;

import java.util.Arrays;
import jcuda.driver.CUdeviceptr;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;

/** A network's statistics, summed on the device in fixed point: see kernels/tally.cuh. */
final class NetworkSums {
  private static final int SCAN_TILE = 64;

  /** Enough threads on a multiprocessor to hide memory's latency, several times over. */
  private static final int THREADS_EACH = 8192;

  /** A thread walks at most so many rows of 64 cells, so that it ends soon. */
  private static final int MOST_ROWS = 2048;

  private static final int USUAL_GROUPS = 16;

  private final Gpu gpu;
  private final int sites;
  private final int allPairs;
  private final int tiles;
  private final Interaction interaction;
  private final ScaledTable table;
  private final DeviceArray weights;
  private final DeviceArray ends;
  private final DeviceArray pairTotals;
  private final DeviceArray stateTotals;

  /** A scan's bit planes, and then its sums as floats. */
  private final DeviceArray workspace;

  private final int planeCount;
  private int[] sentEnds = new int[0];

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
    allPairs = Pairs.count(shape.ends());
    tiles = shape.chains() / NetworkChains.BLOCK;
    interaction = shape.interaction();
    planeCount = Math.max(1, Integer.SIZE - Integer.numberOfLeadingZeros(interaction.states() - 1));
    long planned = CudaNetworkChains.plannedPairs(shape);
    long scanned = shape.scans() ? allPairs : 0;
    weights = arena.array(4L * shape.chains());
    ends = arena.array(8 * planned);
    pairTotals =
        arena.scratch(Arena.Scratch.TOTALS, 8 * Math.max(scanned, plannedGroups(shape) * planned));
    stateTotals = arena.array(8L * plannedGroups(shape) * sites * interaction.states());
    long words = Math.min(mostWords(), 2L * tiles * CudaNetworkChains.mostRecorded(shape));
    workspace =
        arena.scratch(
            Arena.Scratch.WORKSPACE,
            shape.scans() ? 4 * Math.max(scanned, words * planeCount * padded()) : 0);
  }

  static int plannedGroups(NetworkChains.Shape shape) {
    return Math.min(USUAL_GROUPS, shape.chains() / NetworkChains.BLOCK);
  }

  int groups() {
    return groups;
  }

  /** The fixed-point value of 1. */
  float scale() {
    return (float) scale;
  }

  /** The chains' weights, or a null pointer. */
  CUdeviceptr weights() {
    return weighted ? weights.at(0) : DeviceArray.NONE;
  }

  void weigh(double[] chainWeights) {
    weightUnit = ScaledTable.unitOf(chainWeights);
    weights.set(ScaledTable.floats(chainWeights.length, chain -> chainWeights[chain] / weightUnit));
    weighted = true;
  }

  /** Clears the sums of a working set, for so many sweeps. */
  void begin(Pairs pairs, int groupCount, int sweeps) {
    int[] list = pairs.ends();
    if (!Arrays.equals(list, sentEnds)) {
      ends.set(list);
      sentEnds = list;
    }
    scanning = false;
    clear(pairs.size(), groupCount, sweeps);
  }

  /** Clears the sums of all pairs. */
  void beginScan(int sweeps) {
    scanning = true;
    clear(allPairs, 1, sweeps);
  }

  /** Adds so many recorded sweeps. */
  void add(DeviceArray history, int sweeps) {
    boolean ising = interaction.kind() == Interaction.Kind.ISING;
    tally("state_sums", history, sweeps, sites * interaction.states(), stateTotals);
    if (scanning && !weighted && table.values().capacity() == 0) {
      scanBits(history, sweeps, ising);
    } else {
      Object pairs = scanning ? DeviceArray.NONE : ends;
      tally(
          "pair_sums",
          history,
          sweeps,
          pairCount,
          pairTotals,
          pairs,
          ising,
          table.values(),
          interaction.states(),
          table.siteOf);
    }
  }

  void read(double[] pairSums, double[] stateSums) {

    read(pairTotals, groups * pairCount, table.unit(), pairSums);
    read(stateTotals, groups * sites * interaction.states(), 1, stateSums);
  }

  void readScan(float[] pairSums, double[] stateSums) {
    workspace.reserve(4L * pairCount);
    gpu.kernel("fixed_to_floats")
        .run(pairCount, pairTotals, (long) pairCount, table.unit() * weightUnit / scale, workspace);

    workspace.read(0, HostArray.of(pairSums, pairCount));
    read(stateTotals, sites * interaction.states(), 1, stateSums);
  }

  void read(DeviceArray totals, int count, double unit, double[] sums) {
    long[] fixed = new long[count];
    totals.read(0, HostArray.of(fixed));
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
    int run = (int) Math.max(1, Math.min(Math.min(groupTiles, MOST_ROWS / sweeps), spare));
    long threads = (long) items * groups * Kernel.ceilDiv(groupTiles, run);
    gpu.kernel(kernel)
        .launchInParts(
            Kernel.Grid.of(Kernel.ceilDiv(threads, Kernel.THREADS), Kernel.THREADS, 0),
            (double) Kernel.THREADS * run * sweeps * NetworkChains.BLOCK,
            history,
            sweeps,
            sites,
            tiles,
            weights(),
            groups,
            run,
            (float) scale,
            items,
            totals,
            more);
  }

  private int padded() {
    return (int) Kernel.ceilDiv(sites, SCAN_TILE) * SCAN_TILE;
  }

  /**
   * The words of 32 samples in one launch of a scan: whole tiles, which take little time and room.
   */
  private int mostWords() {
    double byTime =
        Kernel.MULTIPROCESSOR_TERMS * gpu.info().multiprocessors() / padded() / padded();
    double byRoom = CudaNetworkChains.RECORD_BYTES / (8.0 * padded());
    return 2 * (int) Math.max(1, Math.min(byTime, byRoom) / planeCount);
  }

  private void scanBits(DeviceArray history, int sweeps, boolean ising) {
    int blocks = Pairs.count(padded() / SCAN_TILE + 1);
    long all = 2L * tiles * sweeps;
    for (long first = 0; first < all; first += mostWords()) {
      int words = (int) Math.min(mostWords(), all - first);
      workspace.reserve(4L * words * planeCount * padded());
      gpu.kernel("pack_planes")
          .run(
              (long) words * padded(),
              history.at(32 * first * sites),
              sites,
              padded(),
              words,
              planeCount,
              workspace);
      // With few sites, the samples are shared out too.
      int runs = Math.max(1, Math.min(words / 16, 8 * gpu.info().multiprocessors() / blocks));
      gpu.kernel("pair_scan")
          .launch(
              new Kernel.Grid(blocks, runs, 16, 16, 0),
              workspace,
              sites,
              padded(),
              words,
              planeCount,
              ising,
              scale,
              pairTotals);
    }
  }
}

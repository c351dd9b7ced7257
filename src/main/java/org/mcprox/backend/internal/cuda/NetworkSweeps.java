package org.mcprox.backend.internal.cuda;

import static org.mcprox.backend.internal.cuda.ScaledTable.capped;

import java.util.Arrays;
import jcuda.driver.CUdeviceptr;
import org.mcprox.backend.internal.Colouring;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Links;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;

/** Puts a network in the form that kernels/chromatic.cuh reads, and launches its sweeps. */
final class NetworkSweeps {
  private static final double LOG2_E = 1 / Math.log(2);

  // Within these, the sparse draw neither overflows nor loses more than two digits to cancellation.
  private static final int SPARSE_DEGREE = 4;
  private static final double SPARSE_ATTRACTION = 50;
  private static final double SPARSE_REPULSION = 4;

  private static final int TILE_WORDS = NetworkChains.BLOCK / 4;
  private static final int MOST_THREADS = 512;

  /** With more shared memory for a thread than this, too few warps fit to hide its latency. */
  private static final int STAGED_BYTES_EACH = 512;

  /** The terms that a thread adds in a few hundredths of a second. */
  private static final double THREAD_TERMS = 3e5;

  private final Gpu gpu;
  private final NetworkChains.Shape shape;
  private final int states;
  private final int tiles;
  private final ScaledTable table;
  private final DeviceArray colourStart;
  private final DeviceArray visits;
  private final DeviceArray links;
  private final DeviceArray siteTables;
  private final DeviceArray linkStart;

  /** Of the sites, and of their ends. */
  private Colouring graph;

  private Colouring endGraph;
  private int width;
  private int slots;

  NetworkSweeps(Arena arena, NetworkChains.Shape shape, ScaledTable table) {
    this.gpu = arena.gpu();
    this.shape = shape;
    this.table = table;
    states = shape.interaction().states();
    tiles = shape.chains() / NetworkChains.BLOCK;
    colourStart = arena.array(4L * (shape.sites() + 1));
    visits = arena.array(16L * shape.sites());
    links = arena.array(16 * CudaNetworkChains.plannedPairs(shape));
    siteTables = arena.array(isBinary() ? 0 : 8L * states * shape.sites());
    graph = Colouring.of(shape.sites(), Pairs.NONE);
    endGraph = Colouring.of(shape.ends(), Pairs.NONE);
    linkStart = arena.array(4L * (shape.ends() + 1));
    arena.then(this::arrangeThreads);
  }

  /** Takes a colouring as it is. */
  void setGraph(Colouring colouring) {
    graph = colouring;
    arrangeThreads();
  }

  void setModel(Pairs edges, double[] weights, double[] fields) {
    if (!endGraph.hasEdges(edges)) {
      endGraph = Colouring.of(shape.ends(), edges);
      setGraph(
          shape.ends() == shape.sites()
              ? endGraph
              : Colouring.of(shape.sites(), Links.of(shape.interaction(), edges).pairs()));
    }
    if (shape.interaction().hasScores()) {
      setScored(weights, fields);
      return;
    }
    int[] visitWords = new int[4 * shape.sites()];
    int[] linkWords = new int[2 * graph.neighbours().length];
    float[] tables = new float[states == 2 ? 0 : 2 * states * shape.sites()];
    for (int turn = 0; turn < shape.sites(); turn++) {
      int site = graph.order()[turn];
      boolean sparse = states != 2 && isSparse(site, weights);
      visitWords[4 * turn] = site;
      visitWords[4 * turn + 1] = graph.start()[site];
      visitWords[4 * turn + 2] = graph.start()[site + 1];
      if (states == 2) {
        visitWords[4 * turn + 3] = Float.floatToRawIntBits(bias(site, weights, fields));
      } else {
        visitWords[4 * turn + 3] = sparse ? 1 : 0;
        fillTable(site, sparse, fields, tables);
      }
      for (int at = graph.start()[site]; at < graph.start()[site + 1]; at++) {
        double weight = weights[graph.edgeOf()[at]];
        linkWords[2 * at] = graph.neighbours()[at];
        linkWords[2 * at + 1] =
            Float.floatToRawIntBits(sparse ? (float) StrictMath.exp(weight) : logWeight(weight));
      }
    }
    visits.set(visitWords);
    links.set(linkWords);
    siteTables.set(tables);
  }

  private void setScored(double[] weights, double[] fields) {
    Interaction scores = shape.interaction();
    int[] visitWords = new int[4 * shape.sites()];
    for (int turn = 0; turn < shape.sites(); turn++) {
      int site = graph.order()[turn];
      int[] visit = {site, scores.firstEnd(site), scores.firstEnd(site + 1), scores.statesOf(site)};
      System.arraycopy(visit, 0, visitWords, 4 * turn, visit.length);
    }
    int[] linkWords = new int[2 * endGraph.neighbours().length];
    Arrays.setAll(
        linkWords,
        at ->
            at % 2 == 0
                ? endGraph.neighbours()[at / 2]
                : Float.floatToRawIntBits(logWeight(weights[endGraph.edgeOf()[at / 2]])));
    visits.set(visitWords);
    links.set(linkWords);
    linkStart.set(endGraph.start());
    siteTables.set(ScaledTable.floats(fields.length, cell -> LOG2_E * fields[cell]));
  }

  private boolean isBinary() {
    return states == 2 && !shape.interaction().hasScores();
  }

  /** Few enough for a launch to end well within a second, as a GPU with a display demands. */
  int sweepsPerLaunch() {
    double linkTerms = shape.interaction().kind() == Interaction.Kind.TABLE ? states : 1;
    double terms = endGraph.neighbours().length * linkTerms + (4.0 * states + 20) * shape.sites();
    double byThread = THREAD_TERMS / (terms / slots + 20.0 * graph.colours());
    double byDevice =
        Kernel.MULTIPROCESSOR_TERMS * gpu.info().multiprocessors() / terms / shape.chains();
    return (int) Math.max(1, Math.min(byThread, byDevice));
  }

  void launch(
      DeviceArray cells, DeviceArray clamps, CUdeviceptr history, int first, int count, long key) {
    int scratch = scratchBytes(width * slots);
    long stage = 4L * width * shape.sites();
    boolean staged =
        stage + scratch <= Gpu.SHARED_BYTES && stage <= (long) STAGED_BYTES_EACH * width * slots;
    Kernel.Grid grid =
        new Kernel.Grid(
            Kernel.ceilDiv((long) tiles * TILE_WORDS, width),
            1,
            width,
            slots,
            scratch + (staged ? (int) stage : 0));
    Object[] common = {
      cells,
      clamps,
      history,
      shape.sites(),
      tiles,
      colourStart,
      graph.colours(),
      visits,
      links,
      first,
      count,
      key,
      staged
    };
    if (isBinary()) {
      gpu.kernel("binary_sweep").launch(grid, common);
    } else if (shape.interaction().hasScores()) {
      gpu.kernel("scored_sweep")
          .launch(grid, common, siteTables, table.values(), states, table.siteOf, linkStart);
    } else {
      gpu.kernel("potts_sweep").launch(grid, common, siteTables, table.values(), states);
    }
  }

  /** Shapes the block to the colouring. No draw depends on it. */
  private void arrangeThreads() {
    colourStart.set(graph.colourStart());
    slots = Integer.highestOneBit(Math.max(1, shape.sites() / Math.max(1, graph.colours())));
    // A warp of two tiles visits one site at a time and never diverges, but makes half the blocks.
    boolean plenty = tiles >= 4 * gpu.info().multiprocessors();
    width =
        plenty || (slots == 1 && tiles >= 2 * gpu.info().multiprocessors())
            ? 2 * TILE_WORDS
            : TILE_WORDS;
    slots = Math.min(slots, (plenty ? MOST_THREADS / 2 : MOST_THREADS) / width);
    while (slots > 1 && scratchBytes(width * slots) > Gpu.SHARED_BYTES / 2) {
      slots /= 2;
    }
  }

  private int scratchBytes(int threads) {
    return isBinary() ? 0 : 4 * states * threads;
  }

  /** Any B on two states is Ising's, once its linear part has gone into the bias. */
  private float bias(int site, double[] weights, double[] fields) {
    Interaction b = shape.interaction();
    double bias = capped(fields[2 * site + 1]) - capped(fields[2 * site]);
    for (int at = graph.start()[site]; at < graph.start()[site + 1]; at++) {
      bias += capped(weights[graph.edgeOf()[at]] * (b.between(1, 0) - b.between(0, 0)));
    }
    return (float) (LOG2_E * bias);
  }

  private float logWeight(double weight) {
    Interaction b = shape.interaction();
    if (!isBinary()) {
      return (float) (LOG2_E * capped(weight * table.unit()));
    }
    double withOne = capped(weight * (b.between(1, 1) - b.between(0, 1)));
    double withZero = capped(weight * (b.between(1, 0) - b.between(0, 0)));
    return (float) (LOG2_E * (withOne - withZero));
  }

  private boolean isSparse(int site, double[] weights) {
    boolean potts = shape.interaction().kind() == Interaction.Kind.POTTS;
    if (states < 2 || graph.degree(site) > (potts ? SPARSE_DEGREE : 0)) {
      return false;
    }
    double attraction = 0;
    double repulsion = 0;
    for (int at = graph.start()[site]; at < graph.start()[site + 1]; at++) {
      attraction += Math.max(0, weights[graph.edgeOf()[at]]);
      repulsion -= Math.min(0, weights[graph.edgeOf()[at]]);
    }
    return attraction <= SPARSE_ATTRACTION && repulsion <= SPARSE_REPULSION;
  }

  private void fillTable(int site, boolean sparse, double[] fields, float[] tables) {
    double highest = Double.NEGATIVE_INFINITY;
    for (int state = 0; state < states; state++) {
      highest = Math.max(highest, fields[site * states + state]);
    }
    double total = 0;
    for (int state = 0; state < states; state++) {
      double field = capped(fields[site * states + state] - highest);
      double entry = sparse ? StrictMath.exp(field) : LOG2_E * field;
      total += sparse ? entry : 0;
      tables[2 * site * states + state] = (float) entry;
      tables[(2 * site + 1) * states + state] = (float) total;
    }
  }

  /** Over the ends. */
  Colouring graph() {
    return endGraph;
  }
}

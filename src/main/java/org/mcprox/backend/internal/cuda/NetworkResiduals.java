package org.mcprox.backend.internal.cuda;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Colouring;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;

/** The residuals of recorded sweeps, summed on the device: see kernels/residual_sums.cu. */
final class NetworkResiduals {
  private static final double LOG2_E = 1 / Math.log(2);

  /** With more states, a block takes half a tile, so that its residuals fit in shared memory. */
  private static final int FEW_STATES = 128;

  private final Gpu gpu;
  private final NetworkChains.Shape shape;
  private final int states;
  private final NetworkSums sums;

  /** B(state, other) - B(0, other) over {@link #unit}, or the scores. */
  private final DeviceArray table;

  /** Large enough for a pair's two terms to add up to at most 1. */
  private final double unit;

  private final DeviceArray siteOf;
  private final DeviceArray firstEnd;
  private final DeviceArray start;
  private final DeviceArray neighbours;
  private final DeviceArray couplings;
  private final DeviceArray fields;
  private final DeviceArray partnerStart;
  private final DeviceArray partners;
  private final DeviceArray pairOf;
  private final DeviceArray totals;
  private @Nullable Runnable upload;
  private @Nullable Colouring controlled;
  private int links;
  private int pairs;

  NetworkResiduals(Arena arena, NetworkChains.Shape shape, ScaledTable scores, NetworkSums sums) {
    this.shape = shape;
    this.sums = sums;
    gpu = arena.gpu();
    Interaction b = shape.interaction();
    states = b.states();
    double[] differences = new double[b.hasScores() ? 0 : b.table().length];
    Arrays.setAll(differences, cell -> b.table()[cell] - b.table()[cell % states]);
    unit = b.hasScores() ? scores.unit() : 4 * ScaledTable.unitOf(differences);
    siteOf = scores.siteOf;
    firstEnd =
        arena.array(
            HostArray.of(IntStream.rangeClosed(0, shape.sites()).map(b::firstEnd).toArray()));
    table =
        b.hasScores()
            ? scores.values()
            : arena.array(
                HostArray.of(
                    ScaledTable.floats(differences.length, cell -> differences[cell] / unit)));
    long planned = CudaNetworkChains.plannedPairs(shape);
    start = arena.array(4L * (shape.ends() + 1));
    neighbours = arena.array(8 * planned);
    couplings = arena.array(8 * planned);
    fields = arena.array(4L * shape.sites() * states);
    partnerStart = arena.array(4L * (shape.ends() + 1));
    partners = arena.array(8 * planned);
    pairOf = arena.array(8 * planned);
    totals =
        arena.scratch(
            Arena.Scratch.RESIDUAL_TOTALS,
            8L * NetworkSums.plannedGroups(shape) * (planned + (long) shape.sites() * states));
  }

  /** The model is sent when it is first needed. */
  void setModel(Colouring graph, double[] edgeWeights, double[] siteFields) {
    links = graph.edgeOf().length;
    float[] weights =
        ScaledTable.floats(links, link -> LOG2_E * unit * edgeWeights[graph.edgeOf()[link]]);
    float[] contrasts =
        ScaledTable.floats(
            siteFields.length,
            cell -> LOG2_E * (siteFields[cell] - siteFields[cell - cell % states]));
    upload =
        () -> {
          start.set(graph.start());
          neighbours.set(graph.neighbours());
          couplings.set(weights);
          fields.set(contrasts);
        };
  }

  /** Clears the sums, after those of the statistics have been begun. */
  void begin(Pairs chosen) {
    if (upload != null) {
      upload.run();
      upload = null;
    }
    if (controlled == null || !controlled.hasEdges(chosen)) {
      controlled = Colouring.of(shape.ends(), chosen);
      partnerStart.set(controlled.start());
      partners.set(controlled.neighbours());
      pairOf.set(controlled.edgeOf());
    }
    pairs = chosen.size();
    totals.zeros(8L * sums.groups() * items());
  }

  void add(DeviceArray history, DeviceArray clamps, int sweeps) {
    int width = states <= FEW_STATES ? NetworkChains.BLOCK : NetworkChains.BLOCK / 2;
    double terms = (double) sweeps * width * states * (8 + (links + 2.0 * pairs) / shape.sites());
    gpu.kernel("residual_sums")
        .launchInParts(
            Kernel.Grid.of(
                (long) shape.sites() * (shape.chains() / width), width, 4 * states * (width + 1)),
            terms,
            history,
            clamps,
            sweeps,
            shape.sites(),
            shape.chains() / NetworkChains.BLOCK,
            states,
            start,
            neighbours,
            couplings,
            fields,
            table,
            partnerStart,
            partners,
            pairOf,
            pairs,
            sums.weights(),
            sums.groups(),
            sums.scale(),
            totals,
            siteOf,
            firstEnd);
  }

  void read(NetworkChains.Sums residuals) {
    double[] all = new double[sums.groups() * items()];
    sums.read(totals, all.length, 1, all);
    int cells = items() - pairs;
    for (int group = 0; group < sums.groups(); group++) {
      for (int pair = 0; pair < pairs; pair++) {
        residuals.pairSums()[group * pairs + pair] = unit * all[group * items() + pair];
      }
      System.arraycopy(all, group * items() + pairs, residuals.stateSums(), group * cells, cells);
    }
  }

  private int items() {
    return pairs + shape.sites() * states;
  }
}

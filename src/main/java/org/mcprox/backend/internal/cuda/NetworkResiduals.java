package org.mcprox.backend.internal.cuda;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Colouring;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.NetworkChains;

/** The residuals of recorded sweeps, on the device: see kernels/site_residuals.cu. */
final class NetworkResiduals {
  private static final double LOG2_E = 1 / Math.log(2);

  /** Values are capped here, so that a site's sum stays within the floats. */
  private static final double HUGE = 1e32;

  /** B(state, other) - B(0, other), over {@link #unit}. */
  final DeviceArray table;

  /** Large enough for a pair's two terms to add up to at most 1. */
  final double unit;

  final DeviceArray values;
  private final Gpu gpu;
  private final NetworkChains.Shape shape;
  private final DeviceArray start;
  private final DeviceArray neighbours;
  private final DeviceArray weights;
  private final DeviceArray fields;
  private @Nullable Runnable upload;

  NetworkResiduals(Arena arena, NetworkChains.Shape shape) {
    this.shape = shape;
    gpu = arena.gpu();
    Interaction b = shape.interaction();
    double[] differences = new double[b.table().length];
    Arrays.setAll(differences, cell -> b.table()[cell] - b.table()[cell % b.states()]);
    unit =
        4
            * Math.max(
                Double.MIN_NORMAL, Arrays.stream(differences).map(Math::abs).max().orElseThrow());
    table = arena.array().set(floats(differences.length, cell -> differences[cell] / unit));
    values = arena.array();
    start = arena.array();
    neighbours = arena.array();
    weights = arena.array();
    fields = arena.array();
  }

  /** The bytes that the residuals of one cell take. */
  static long bytesPerCell(NetworkChains.Shape shape) {
    return (long) Float.BYTES * (shape.interaction().states() - 1);
  }

  /** The model is sent when it is first needed. */
  void setModel(Colouring graph, double[] edgeWeights, double[] siteFields) {
    int states = shape.interaction().states();
    float[] links =
        floats(graph.edgeOf().length, link -> LOG2_E * unit * edgeWeights[graph.edgeOf()[link]]);
    float[] contrasts =
        floats(
            siteFields.length,
            cell -> LOG2_E * (siteFields[cell] - siteFields[cell - cell % states]));
    upload =
        () -> {
          start.set(graph.start());
          neighbours.set(graph.neighbours());
          weights.set(links);
          fields.set(contrasts);
        };
  }

  void find(DeviceArray history, DeviceArray clamps, int sweeps) {
    if (upload != null) {
      upload.run();
      upload = null;
    }
    long sweepCells = (long) shape.sites() * shape.chains();
    values.reserve(sweeps * sweepCells * bytesPerCell(shape));
    gpu.kernel("site_residuals")
        .run(
            sweeps * sweepCells,
            history,
            clamps,
            sweeps * sweepCells,
            sweepCells,
            shape.sites(),
            shape.interaction().states(),
            start,
            neighbours,
            weights,
            fields,
            table,
            values);
  }

  private static float[] floats(int count, IntToDoubleFunction value) {
    float[] floats = new float[count];
    for (int at = 0; at < count; at++) {
      floats[at] = (float) Math.max(-HUGE, Math.min(HUGE, value.applyAsDouble(at)));
    }
    return floats;
  }
}

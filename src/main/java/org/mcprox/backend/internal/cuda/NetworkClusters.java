package org.mcprox.backend.internal.cuda;

import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Clusters;
import org.mcprox.backend.internal.NetworkChains;

/** Cluster moves on the device: see kernels/cluster_moves.cu. */
final class NetworkClusters {
  private static final long WORKSPACE_BYTES = 128 << 20;

  private final Gpu gpu;
  private final NetworkChains.Shape shape;
  private final int batch;
  private final DeviceArray component;
  private final DeviceArray ends;
  private final DeviceArray chances;
  private final DeviceArray fields;
  private final DeviceArray workspace;
  private @Nullable Clusters sent;

  NetworkClusters(Arena arena, NetworkChains.Shape shape) {
    this.shape = shape;
    gpu = arena.gpu();
    batch = (int) Math.max(1, Math.min(shape.chains(), WORKSPACE_BYTES / 8 / shape.sites()));
    component = arena.array(4L * shape.sites());
    ends = arena.array(8 * CudaNetworkChains.plannedPairs(shape));
    chances = arena.array(4 * CudaNetworkChains.plannedPairs(shape));
    fields = arena.array(4L * shape.sites() * shape.interaction().states());
    workspace = arena.scratch(Arena.Scratch.WORKSPACE, 8L * shape.sites() * batch);
  }

  void move(DeviceArray cells, Clusters clusters, boolean bonded, long stream) {
    if (!clusters.equals(sent)) {
      component.set(clusters.component());
      ends.set(clusters.edges().ends());
      chances.set(
          ScaledTable.floats(clusters.edges().size(), edge -> clusters.bondChances()[edge]));
      fields.set(ScaledTable.floats(clusters.fields().length, cell -> clusters.fields()[cell]));
      sent = clusters;
    }
    for (int first = 0; first < shape.chains(); first += batch) {
      int count = Math.min(batch, shape.chains() - first);
      gpu.kernel("cluster_moves")
          .run(
              count,
              cells,
              shape.sites(),
              shape.interaction().states(),
              first,
              count,
              component,
              bonded ? clusters.edges().size() : 0,
              ends,
              chances,
              fields,
              stream,
              workspace);
    }
  }
}

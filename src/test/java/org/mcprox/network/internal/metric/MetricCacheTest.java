package org.mcprox.network.internal.metric;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.cpu.CpuBackend;
import org.mcprox.io.Table;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.model.Family;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.SolverSettings;
import org.mcprox.solver.internal.SparseVector;

class MetricCacheTest {
  @Test
  void aMetricIsKeptUntilALongBatchDeservesABetterOne() {
    NetworkData data = NetworkData.of(Table.read(Path.of("examples/ising.csv")), true, null);
    try (Backend backend = CpuBackend.scalar(1)) {
      Observations observations = new Observations(backend, Interaction.ising(), data, 1);
      Layout layout =
          new Layout(
              new Family("ising", Interaction.ising(), null, false),
              data.names(),
              observations.frequencies);
      MetricCache cache =
          new MetricCache(
              layout, observations, backend.workers(), new Monitor(SolverSettings.automatic(1, 1)));
      SparseVector theta = layout.independent();
      Snapshots first = cache.wanted(theta, 10_000);
      cache.rebuild(theta, first);
      assertThat(cache.wanted(theta, 100_000)).isNull();
      assertThat(cache.wanted(theta, 10_000_000).samples())
          .isBetween(8 * first.samples(), 10_000_000 / 32);
    }
  }
}

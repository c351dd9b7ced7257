package org.mcprox.network.internal.exact;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.TestNetwork;
import org.mcprox.backend.internal.cpu.CpuBackend;
import org.mcprox.io.Table;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.model.Family;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.solver.internal.DenseMetric;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/** The three exact methods against each other, and the Hessian against differences of gradients. */
class ExactSumsTest {
  @ParameterizedTest
  @CsvSource({"ising, 13, 0.5", "ising, 12, 40", "potts, 5, 0.5", "general, 11, 0.5"})
  void transformsEliminationAndListingAgree(String name, int sites, double size) {
    SplittableRandom random = new SplittableRandom(sites);
    Table.Builder table = Table.builder();
    for (int site = 0; site < sites; site++) {
      table.add(
          "v" + site,
          random.doubles(90).map(u -> u < 0.15 ? Double.NaN : u < 0.6 ? 0 : 1).toArray());
    }
    Interaction interaction =
        name.equals("general") ? TestNetwork.table(2) : Family.interactionOf(name, 2, null);
    NetworkData data =
        NetworkData.of(table.build(), true, random.ints(90, 1, 4).asDoubleStream().toArray());
    try (Backend backend = CpuBackend.scalar(1)) {
      Observations observations = new Observations(backend, interaction, data, 1);
      Layout layout =
          new Layout(
              new Family(name, interaction, null, false), data.names(), observations.frequencies);
      int[] all = Vectors.union(Vectors.range(layout.pairs), layout.fieldCoordinates());
      SparseVector theta =
          new SparseVector(
              layout.dimension(), all, random.doubles(all.length, -size, size).toArray());
      ExactRows listed = new ListedRows(layout, observations, backend.workers());
      ExactRows binary = new BinaryRows(layout, observations);
      ExactRows.Value expected = listed.at(layout.energy(theta));
      ExactRows.Value value = binary.at(layout.energy(theta));
      assertThat(value.value()).isCloseTo(expected.value(), within(1e-6));
      assertThat(-ExactLogLikelihood.of(layout.energy(theta), observations, 1e9))
          .isCloseTo(expected.value(), within(1e-6));
      assertThat(ExactLogLikelihood.of(layout.energy(theta), observations, 20)).isNaN();
      double[] gradient = layout.project(all, expected.excess());
      assertThat(layout.project(all, value.excess())).containsExactly(gradient, within(1e-7));
      double[] direction = random.doubles(all.length, -1, 1).toArray();
      double[] moved = theta.values().clone();
      Vectors.add(moved, 1e-6, direction);
      double[] change =
          Vectors.minus(
              layout.project(all, listed.at(layout.energy(theta.with(moved))).excess()), gradient);
      assertThat(new DenseMetric(binary.curvature(all, false).observed()).times(direction))
          .containsExactly(Arrays.stream(change).map(each -> each / 1e-6).toArray(), within(0.01));
    }
  }
}

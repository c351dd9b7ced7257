package org.mcprox.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.backend.internal.TestNetwork;
import org.mcprox.simulate.NetworkSimulator;
import org.mcprox.simulate.SimulatedNetwork;

/** The exact Potts objective against enumeration, and its minimum against its definition. */
class ExactPottsTest {
  @ParameterizedTest
  @ValueSource(doubles = {0.2, 0.5, 1})
  void partitionFunctionMatchesEnumeration(double density) {
    TestNetwork network = TestNetwork.random(7, Interaction.potts(3), density, 2, 0, 5);
    PottsPartition partition = new PottsPartition(3);
    Pairs edges = network.edges();
    for (int edge = 0; edge < edges.size(); edge++) {
      partition.join(edges.low()[edge], edges.high()[edge], network.weights()[edge]);
    }
    // The row of zeros agrees on every edge, and its probability is its mass over Z.
    double logZ = Arrays.stream(network.weights()).sum() - Math.log(network.joint(row -> true)[0]);
    assertThat(partition.logRatio() + 7 * Math.log(3)).isCloseTo(logZ, within(1e-9));
  }

  @Test
  void noWeightCanMoveToLowerTheMinimum() {
    SimulatedNetwork data = NetworkSimulator.potts(12, 20).degree(4).burnIn(200).draw(250);
    ExactPotts exact = new ExactPotts(data, 20, 0.15);
    double[] minimum = exact.minimum();
    double least = exact.objective(minimum);
    assertThat(Arrays.stream(minimum).filter(weight -> weight != 0).count()).isGreaterThan(5);
    for (int pair = 0; pair < minimum.length; pair++) {
      for (double step : new double[] {-1e-4, 1e-4}) {
        double[] moved = minimum.clone();
        moved[pair] += step;
        assertThat(exact.objective(moved)).isGreaterThan(least);
      }
    }
  }

  @Test
  void precisionCountsTheIteratesNonZerosAndSensitivityTheReferences() {
    Agreement agreement = Agreement.between(new double[] {3, 0, 0, 0}, new double[] {3, 4, 0, 0});
    assertThat(agreement).isEqualTo(new Agreement(0.8, 0.5, 1, 2.0 / 3));
  }
}

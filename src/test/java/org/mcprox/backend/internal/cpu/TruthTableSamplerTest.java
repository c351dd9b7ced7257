package org.mcprox.backend.internal.cpu;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.junit.jupiter.api.Test;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.backend.internal.TestNetwork;

/** Each of the under 400 comparisons has a false-alarm rate of 1e-7. */
class TruthTableSamplerTest {
  /** The larger fields leave chances that only the trailing bits can tell from 0 and 1. */
  @Test
  void everyPatternOfTheNeighboursFollowsItsConditional() {
    for (Interaction kind : List.of(Interaction.ising(), TestNetwork.table(2))) {
      for (double field : new double[] {0.2, -7.5, 7.5}) {
        for (int degree = 0; degree <= TruthTables.MAX_DEGREE; degree++) {
          assertHubFollows(kind, degree, field);
        }
      }
    }
  }

  private static void assertHubFollows(Interaction kind, int degree, double field) {
    int draws = 20_000;
    SplittableRandom random = new SplittableRandom(degree);
    double[] fields = new double[2 * degree + 2];
    fields[2 * degree + 1] = field;
    Pairs edges =
        Pairs.at(IntStream.range(0, degree).map(leaf -> Pairs.index(leaf, degree)).toArray());
    TestNetwork network =
        new TestNetwork(degree + 1, kind, edges, random.doubles(degree, -2, 2).toArray(), fields);
    NetworkModel model = new NetworkModel(degree + 1, kind);
    model.set(edges, network.weights(), fields);
    long[] block = new long[degree + 1];
    int patterns = 1 << degree;
    for (int lane = 0; lane < 64; lane++) {
      for (int leaf = 0; leaf < degree; leaf++) {
        BitPlanes.setState(block, leaf, 1, lane, lane >> leaf & 1);
      }
    }
    TruthTableSampler sampler =
        new TruthTableSampler(model, new SweepPlan(model).tables, new RandomWords());
    int[] ones = new int[patterns];
    for (int draw = 0; draw < draws; draw++) {
      sampler.draw(block, degree, -1L, random.nextLong());
      for (int lane = 0; lane < 64; lane++) {
        ones[lane % patterns] += BitPlanes.state(block, degree, 1, lane);
      }
    }
    for (int pattern = 0; pattern < patterns; pattern++) {
      BinomialDistribution law =
          new BinomialDistribution(
              null, draws * 64 / patterns, network.conditional(network.decode(pattern), degree)[1]);
      assertThat(
              Math.min(
                  law.cumulativeProbability(ones[pattern]),
                  1 - law.cumulativeProbability(ones[pattern] - 1)))
          .as("%s, degree %d, field %s, pattern %d", kind.kind(), degree, field, pattern)
          .isGreaterThan(0.5e-7);
    }
  }
}

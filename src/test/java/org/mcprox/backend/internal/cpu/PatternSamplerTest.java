package org.mcprox.backend.internal.cpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;
import org.junit.jupiter.api.Test;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.backend.internal.TestNetwork;
import org.mcprox.internal.Streams;

/** Each of the fewer than 100 statistical comparisons has a false-alarm rate of about 1e-6. */
class PatternSamplerTest {
  @Test
  void patternsAreThePartitionsOfTheNeighbours() {
    assertThat(
            IntStream.rangeClosed(0, NeighbourPatterns.MAX_DEGREE)
                .map(degree -> NeighbourPatterns.of(degree).count()))
        .containsExactly(1, 1, 2, 5, 15, 52, 203);
  }

  @Test
  void everyLaneFollowsItsOwnConditional() {
    for (int states : new int[] {3, 4, 7, 20, 32}) {
      for (int degree = 0; degree <= NeighbourPatterns.MAX_DEGREE; degree++) {
        assertHubFollows(states, degree, 1);
        assertHubFollows(states, degree, -1);
      }
    }
  }

  /** Chances so near 0 or 1 are settled by ties alone. */
  @Test
  void tiesAreBrokenByTheTrailingBits() {
    int draws = 100_000;
    for (double chance : new double[] {0, 0.0011, 0.3, 0.9987, 1}) {
      SlicedUniforms uniforms = new SlicedUniforms(new RandomWords());
      long scaled = (long) (chance * (1L << PatternChances.BITS));
      double single = 0;
      double shared = 0;
      for (int draw = 0; draw < draws; draw++) {
        single += Long.bitCount(uniforms.drawBelow(scaled, Streams.child(1, draw)));
        uniforms.draw(Streams.child(2, draw));
        shared += Long.bitCount(uniforms.below(scaled, -1L));
      }
      double limit = 4.9 * Math.sqrt(64.0 * draws * chance * (1 - chance));
      assertThat(single).isCloseTo(64.0 * draws * chance, within(limit));
      assertThat(shared).isCloseTo(64.0 * draws * chance, within(limit));
    }
  }

  /** The neighbours differ from lane to lane, and take few states so that many of them agree. */
  private static void assertHubFollows(int states, int degree, int sign) {
    int draws = 8000;
    SplittableRandom random = new SplittableRandom(100L * states + degree);
    TestNetwork network =
        new TestNetwork(
            degree + 1,
            Interaction.potts(states),
            Pairs.at(IntStream.range(0, degree).map(leaf -> Pairs.index(leaf, degree)).toArray()),
            random.doubles(degree, -1.2, 1.2).map(weight -> sign * weight).toArray(),
            new double[(degree + 1) * states]);
    NetworkModel model = new NetworkModel(degree + 1, network.interaction());
    model.set(network.edges(), network.weights(), network.fields());
    SweepPlan plan = new SweepPlan(model);
    assertThat(plan.ways).containsOnly(SweepPlan.Way.PATTERNS);
    long[] block = new long[(degree + 2) * FivePlanes.COUNT];
    int[][] rows = new int[64][degree + 1];
    for (int lane = 0; lane < 64; lane++) {
      for (int leaf = 0; leaf < degree; leaf++) {
        rows[lane][leaf] = (lane + 7 * random.nextInt(2 + lane % 5)) % states;
        BitPlanes.setState(block, leaf * model.planes, model.planes, lane, rows[lane][leaf]);
      }
    }
    PatternSampler sampler = new PatternSampler(model, plan.chances, new RandomWords());
    int[][] counts = new int[64][states];
    for (int draw = 0; draw < draws; draw++) {
      long key = random.nextLong();
      sampler.startSweep(key, 100);
      sampler.draw(block, degree, -1L, key);
      for (int lane = 0; lane < 64; lane++) {
        counts[lane][BitPlanes.state(block, degree * model.planes, model.planes, lane)]++;
      }
    }
    double pearson = 0;
    for (int lane = 0; lane < 64; lane++) {
      double[] chances = network.conditional(rows[lane], degree);
      for (int state = 0; state < states; state++) {
        pearson +=
            Math.pow(counts[lane][state] - draws * chances[state], 2) / (draws * chances[state]);
      }
    }
    assertThat(pearson)
        .as("%d states, degree %d", states, degree)
        .isLessThan(
            new ChiSquaredDistribution(64.0 * (states - 1)).inverseCumulativeProbability(1 - 1e-6));
  }
}

package org.mcprox.backend.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.apache.commons.math3.stat.inference.ChiSquareTest;

/** Statistical comparisons of network chains with an exact distribution. */
final class NetworkLaws {
  /** Of each comparison. */
  static final double FALSE_ALARM = 1e-7;

  static final int GROUPS = 32;

  /** Student's t with 31 degrees of freedom passes this, either way, with chance 1e-7. */
  private static final double T_LIMIT = 6.9;

  private NetworkLaws() {}

  static void assertSumsMatchEnumeration(TestNetwork network, NetworkChains chains) {
    Pairs pairs = network.allPairs();
    network.applyTo(chains);
    chains.sweep(10, Arrays.hashCode(network.weights()));
    assertMeans(chains, pairs, network.expectations(pairs));
  }

  /** The groups are independent, so their spread gives each mean's standard error. */
  static void assertMeans(NetworkChains chains, Pairs pairs, double[] expected) {
    int sweeps = 16;
    int cells = expected.length - pairs.size();
    double[] pairSums = new double[GROUPS * pairs.size()];
    double[] stateSums = new double[GROUPS * cells];
    Arrays.fill(pairSums, Double.NaN);
    Arrays.fill(stateSums, Double.NaN);
    chains.accumulate(sweeps, Arrays.hashCode(expected), pairs, GROUPS, pairSums, stateSums);
    for (int at = 0; at < expected.length; at++) {
      SummaryStatistics means = new SummaryStatistics();
      for (int group = 0; group < GROUPS; group++) {
        double sum =
            at < pairs.size()
                ? pairSums[group * pairs.size() + at]
                : stateSums[group * cells + at - pairs.size()];
        means.addValue(sum / (64 * sweeps));
      }
      assertThat(means.getMean())
          .as("%s statistic %d", chains.shape().interaction().kind(), at)
          .isCloseTo(
              expected[at],
              within(1e-6 + T_LIMIT * means.getStandardDeviation() / Math.sqrt(GROUPS)));
    }
  }

  /** Pearson's test over whole rows, with the rare ones pooled. */
  static void assertRowsFollow(TestNetwork network, NetworkChains chains, double[] joint) {
    int count = chains.shape().chains();
    byte[] cells = TestNetwork.statesOf(chains);
    int[] binOf = new int[joint.length];
    double[] expected = new double[joint.length];
    int bin = 0;
    for (int code = 0; code < joint.length; code++) {
      bin += expected[bin] >= 30 ? 1 : 0;
      binOf[code] = bin;
      expected[bin] += count * joint[code];
    }
    expected[bin - 1] += expected[bin];
    long[] observed = new long[bin];
    for (int chain = 0; chain < count; chain++) {
      int code = network.encode(network.row(cells, chain));
      assertThat(joint[code]).isPositive();
      observed[Math.min(binOf[code], bin - 1)]++;
    }
    assertThat(new ChiSquareTest().chiSquareTest(Arrays.copyOf(expected, bin), observed))
        .as("%s with %d states", network.interaction().kind(), network.states())
        .isGreaterThan(FALSE_ALARM);
  }
}

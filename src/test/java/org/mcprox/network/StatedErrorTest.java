package org.mcprox.network;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mcprox.fit.GradientMethod;

/**
 * The Monte Carlo error that a verdict states against the distance from the exact minimum, over 24
 * seeds. The mean squared distance has 500 or more degrees of freedom, so it is within a third of
 * its expectation in all but one run in 100,000. The stated error allows for bad luck too, and so
 * may be somewhat larger.
 */
class StatedErrorTest {
  private static final int SEEDS = 24;

  @ParameterizedTest
  @CsvSource({"2, 9, 0", "2, 8, 0.2", "3, 5, 0.05"})
  void matchesTheDistanceFromTheExactMinimum(int states, int sites, double missing) {
    Random random = new Random(states + sites);
    BruteForce twin =
        states == 2
            ? BruteForce.ising(sites)
            : new BruteForce(sites, BruteForce.identity(3), BruteForce.identity(3));
    int[][] rows = twin.draw(twin.randomTheta(random, 0.5), 3000, missing, random);
    twin.observe(rows, row -> 1);
    Network network = Network.of(BruteForce.table(rows)).lambda(0);
    double best =
        twin.logLikelihood(twin.thetaOf(network.gradient(GradientMethod.EXACT).fit().model()));
    int parameters = twin.pairs + sites * (states - 1);
    double stated = 0;
    double real = 0;
    for (int seed = 1; seed <= SEEDS; seed++) {
      NetworkFit fit = network.gradient(GradientMethod.MCMC).seed(seed).fit();
      Matcher error =
          Pattern.compile("^Converged.* about ([\\d.]+) standard").matcher(fit.summary().verdict());
      assertThat(error.find()).as(fit.summary().verdict()).isTrue();
      stated += Math.pow(Double.parseDouble(error.group(1)), 2) / SEEDS;
      real += 2 * (best - twin.logLikelihood(twin.thetaOf(fit.model()))) / parameters / SEEDS;
      assertThat(fit.summary().samples())
          .as("fewer than plain sampling needs")
          .isLessThan((long) (3000 / 0.03 / 0.03));
    }
    assertThat(Math.sqrt(real / stated)).isBetween(0.5, 1.15);
  }
}

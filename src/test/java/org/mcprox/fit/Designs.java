package org.mcprox.fit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.CombinatoricsUtils;

/** How many simulated designs a test of selection tries: -Dmcprox.designs=100 tries more. */
public final class Designs {
  private Designs() {}

  /** Asserts that the check holds in at least 95% of the designs, which are numbered from 0. */
  public static void assertMost(int usual, IntPredicate check) {
    int count = Integer.getInteger("mcprox.designs", usual);
    int[] failed = IntStream.range(0, count).filter(check.negate()).toArray();
    if (count != usual) {
      System.out.println(failed.length + " of " + count + " fail: " + Arrays.toString(failed));
    }
    assertThat(failed).as("the designs that fail").hasSizeLessThanOrEqualTo(count / 20);
  }

  /** Chen and Chen's criterion, by its definition. */
  public static double ebic(double logLikelihood, int terms, int others, int rows, int candidates) {
    return -2 * logLikelihood
        + (terms + others) * Math.log(rows)
        + CombinatoricsUtils.binomialCoefficientLog(candidates, Math.min(terms, candidates / 2));
  }

  public static double criterion(Fit fit) {
    return fit.summary().path().stream()
        .filter(PathPoint::selected)
        .findFirst()
        .orElseThrow()
        .criterion();
  }
}

package org.mcprox.protein.internal.likelihood;

import org.mcprox.protein.internal.model.PottsParameters;

/**
 * Whether two equally large sets of chains come from one distribution, judged by their frequencies
 * of states and by their mean energy.
 *
 * <p>Sites are correlated, so the frequencies' noise is taken from the chains themselves: they are
 * split into groups, and products of different groups' differences have mean zero if the sets
 * agree. At worst, where one mode holds all the variance, sets that agree are rejected 1 time in
 * 200.
 *
 * @param distance the root mean square difference of the frequencies, less its noise
 */
public record ChainComparison(boolean agree, double distance) {
  /** Their 496 pairs are enough to estimate the noise of the products' sum. */
  private static final int GROUPS = 32;

  /** In standard errors: so many, because the sum of products is skewed like a chi-square. */
  private static final double LIMIT = 5;

  public static ChainComparison of(PottsParameters model, byte[] first, byte[] second) {
    int chains = first.length / model.sites();
    int[][] differences = new int[GROUPS][model.sites() * model.states()];
    for (int at = 0; at < first.length; at++) {
      int[] group = differences[at % GROUPS];
      group[at / chains * model.states() + first[at]]++;
      group[at / chains * model.states() + second[at]]--;
    }
    double sum = 0;
    double squares = 0;
    for (int group = 0; group < GROUPS; group++) {
      for (int other = 0; other < group; other++) {
        double product = dot(differences[group], differences[other]);
        sum += product;
        squares += product * product;
      }
    }
    boolean alike = sum <= LIMIT * Math.sqrt(squares);
    double distance = Math.sqrt(2 * Math.max(0, sum) / differences[0].length) / chains;
    return new ChainComparison(
        alike && Math.abs(zScore(model.energies(first), model.energies(second))) <= LIMIT,
        distance);
  }

  /** The mean of the paired differences, in its standard errors; 0 if they are all 0. */
  public static double zScore(double[] first, double[] second) {
    double sum = 0;
    double squares = 0;
    for (int at = 0; at < first.length; at++) {
      sum += first[at] - second[at];
      squares += (first[at] - second[at]) * (first[at] - second[at]);
    }
    return squares == 0 ? 0 : sum / Math.sqrt(Math.max(0, squares - sum * sum / first.length));
  }

  private static double dot(int[] first, int[] second) {
    long sum = 0;
    for (int at = 0; at < first.length; at++) {
      sum += (long) first[at] * second[at];
    }
    return (double) sum;
  }
}

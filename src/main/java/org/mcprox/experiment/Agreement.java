package org.mcprox.experiment;

/**
 * How near an iterate is to a reference.
 *
 * @param error the Euclidean distance, over the reference's norm
 * @param sensitivity the share of the reference's non-zeros that the iterate has
 * @param precision the share of the iterate's non-zeros that the reference has; 1 if it has none
 * @param score the F-score: the harmonic mean of those two
 */
public record Agreement(double error, double sensitivity, double precision, double score) {
  static Agreement between(double[] iterate, double[] reference) {
    double distance = 0;
    double norm = 0;
    int found = 0;
    int wanted = 0;
    int both = 0;
    for (int at = 0; at < reference.length; at++) {
      distance += (iterate[at] - reference[at]) * (iterate[at] - reference[at]);
      norm += reference[at] * reference[at];
      found += iterate[at] != 0 ? 1 : 0;
      wanted += reference[at] != 0 ? 1 : 0;
      both += iterate[at] != 0 && reference[at] != 0 ? 1 : 0;
    }
    return new Agreement(
        distance == 0 ? 0 : Math.sqrt(distance / norm),
        share(both, wanted),
        share(both, found),
        share(2 * both, found + wanted));
  }

  private static double share(int part, int whole) {
    return whole == 0 ? 1 : (double) part / whole;
  }
}

package org.mcprox.fit;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What replicates of a whole fit show. A part that was not asked for is empty.
 *
 * @param bootstrap each edge's or term's interval
 * @param stability the correlations of subsets' centralities with those of all rows
 * @param csCoefficients for each measure, the largest share of rows that can be dropped while 95%
 *     of subsets keep a correlation of 0.7
 */
public record Resampling(
    List<Estimate> bootstrap,
    List<Subset> stability,
    Map<String, Double> csCoefficients,
    Optional<Groups> groups,
    List<Tally> tallies) {
  /** Of a fit with no replicates. */
  public static final Resampling NONE =
      new Resampling(List.of(), List.of(), Map.of(), Optional.empty(), List.of());

  /**
   * An estimate with its 95% percentile interval, in which a replicate that leaves it out counts as
   * 0.
   *
   * @param names an edge's two nodes, or a term's name
   * @param selected the share of replicates that keep it
   */
  public record Estimate(
      List<String> names, double estimate, double selected, double lower, double upper) {}

  /** One measure in one subset. The correlation is NaN where the subset's measure is constant. */
  public record Subset(String measure, double dropped, double correlation) {}

  /** One edge in two groups, with its permutation p-value, alone and among all edges. */
  public record Difference(
      String from, String to, double first, double second, double p, double pAdjusted) {}

  /**
   * The permutation tests of two groups' networks.
   *
   * @param structure the largest difference in an edge
   * @param strength the difference in the sums of the edges' sizes, the first less the second
   */
  public record Groups(
      String first,
      String second,
      double structure,
      double structureP,
      double strength,
      double strengthP,
      List<Difference> edges) {}

  /**
   * How many replicates of one kind were wanted and finished, and how many of those had each
   * trouble.
   */
  public record Tally(
      String kind,
      int wanted,
      int finished,
      int constantColumn,
      int weakRidge,
      int notConverged,
      int failed) {}
}

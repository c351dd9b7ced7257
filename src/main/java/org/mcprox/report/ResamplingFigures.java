package org.mcprox.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mcprox.fit.Resampling;
import org.mcprox.internal.Quantiles;

/** Bootstrap intervals, stability curves, and two groups' networks. */
final class ResamplingFigures {
  private static final int MOST_INTERVALS = 2000;
  private static final int MOST_EDGES = 4000;
  private static final int TABLE_ROWS = 50;

  private ResamplingFigures() {}

  static void add(Page page, Resampling results, Predicate<String> nominal) {
    if (!results.bootstrap().isEmpty()) {
      page.add(intervals(results.bootstrap()));
    }
    if (!results.stability().isEmpty()) {
      page.add(stability(results));
    }
    results.groups().ifPresent(groups -> addGroups(page, groups, nominal));
  }

  private static Figure intervals(List<Resampling.Estimate> all) {
    Stream<Resampling.Estimate> some =
        all.stream()
            .filter(
                row ->
                    (row.estimate() != 0 || row.lower() != 0 || row.upper() != 0)
                        && Double.isFinite(row.estimate() + row.lower() + row.upper()));
    List<Resampling.Estimate> rows =
        (all.get(0).names().size() == 1
                ? some.limit(MOST_INTERVALS)
                : some.sorted(Comparator.comparingDouble(row -> -Math.abs(row.estimate())))
                    .limit(MOST_INTERVALS)
                    .sorted(
                        Comparator.comparingDouble(Resampling.Estimate::estimate)
                            .thenComparingDouble(row -> row.lower() + row.upper())))
            .toList();
    if (rows.isEmpty()) {
      return new Figure("text", "Bootstrap intervals", "Every interval is just zero.");
    }
    return new Figure(
            "intervals",
            "Bootstrap intervals",
            "95% of the replicates of the whole fit, in which an estimate that is not selected counts as zero. Those that are always zero are left out.")
        .with("names", rows.stream().map(row -> String.join(" \u2013 ", row.names())).toList())
        .with("values", rows.stream().map(Resampling.Estimate::estimate).toList())
        .with("ends", rows.stream().map(row -> List.of(row.lower(), row.upper())).toList())
        .with("unit", "estimate");
  }

  private static Figure stability(Resampling results) {
    List<Map<String, Object>> curves = new ArrayList<>();
    results
        .csCoefficients()
        .forEach(
            (measure, coefficient) -> {
              Map<Double, List<Double>> byShare =
                  results.stability().stream()
                      .filter(row -> row.measure().equals(measure))
                      .collect(
                          Collectors.groupingBy(
                              Resampling.Subset::dropped,
                              TreeMap::new,
                              Collectors.mapping(
                                  row -> Double.isNaN(row.correlation()) ? 0 : row.correlation(),
                                  Collectors.toList())));
              for (double share : new double[] {0.5, 0.05}) {
                curves.add(
                    Figure.curve(
                        measure + " (CS " + Page.number(coefficient) + ")",
                        share == 0.5 ? "solid" : "dashed",
                        List.copyOf(byShare.entrySet()),
                        byShare.size(),
                        Map.Entry::getKey,
                        level ->
                            Quantiles.ofSorted(
                                level.getValue().stream()
                                    .mapToDouble(Double::doubleValue)
                                    .sorted()
                                    .toArray(),
                                share)));
              }
            });
    return Figure.lines(
        "Stability",
        "The correlation of a subset's measure with that of all rows: the median, and dashed the lowest 5%. CS is the share at which that falls below 0.7.",
        Figure.axis("share of rows dropped"),
        Figure.axis("correlation"),
        curves);
  }

  private static void addGroups(Page page, Resampling.Groups groups, Predicate<String> nominal) {
    List<Resampling.Difference> edges =
        groups.edges().stream()
            .filter(edge -> edge.first() != 0 || edge.second() != 0)
            .sorted(
                Comparator.comparingDouble(
                    edge -> -Math.max(Math.abs(edge.first()), Math.abs(edge.second()))))
            .limit(MOST_EDGES)
            .toList();
    page.fact("Groups' structure", "p = " + Page.number(groups.structureP()));
    page.fact("Groups' total strength", "p = " + Page.number(groups.strengthP()));
    if (edges.isEmpty()) {
      return;
    }
    List<String> names =
        edges.stream().flatMap(edge -> Stream.of(edge.from(), edge.to())).distinct().toList();
    List<Link> frame =
        links(names, edges, edge -> Math.max(Math.abs(edge.first()), Math.abs(edge.second())));
    for (boolean first : new boolean[] {true, false}) {
      List<Link> own =
          links(names, edges, first ? Resampling.Difference::first : Resampling.Difference::second);
      page.add(
          new Figure(
                  "graph",
                  "Group " + (first ? groups.first() : groups.second()),
                  "Both groups have the same layout and scale.")
              .with("names", names)
              .with("nodes", IntStream.range(0, names.size()).toArray())
              .with("frame", Link.cells(frame))
              .with("edges", Link.cells(own))
              .with("unsigned", Link.unsigned(own, names, nominal)));
    }
    page.add(
        Figure.table(
                "Largest differences",
                "By permutations. The adjusted p-value allows for the number of edges.",
                List.of("From", "To", groups.first(), groups.second(), "p", "Adjusted"),
                edges.stream()
                    .sorted(
                        Comparator.comparingDouble(edge -> -Math.abs(edge.first() - edge.second())))
                    .limit(TABLE_ROWS)
                    .map(
                        edge ->
                            List.of(
                                edge.from(),
                                edge.to(),
                                edge.first(),
                                edge.second(),
                                edge.p(),
                                edge.pAdjusted()))
                    .toList())
            .with("width", "whole"));
  }

  private static List<Link> links(
      List<String> names,
      List<Resampling.Difference> edges,
      ToDoubleFunction<Resampling.Difference> weight) {
    return edges.stream()
        .filter(edge -> weight.applyAsDouble(edge) != 0)
        .map(
            edge ->
                new Link(
                    names.indexOf(edge.from()),
                    names.indexOf(edge.to()),
                    weight.applyAsDouble(edge)))
        .toList();
  }
}

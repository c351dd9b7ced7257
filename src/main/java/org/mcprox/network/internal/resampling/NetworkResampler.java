package org.mcprox.network.internal.resampling;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.fit.Resampling;
import org.mcprox.fit.internal.Run;
import org.mcprox.fit.internal.resampling.Replicate;
import org.mcprox.fit.internal.resampling.Replicates;
import org.mcprox.network.internal.fitting.NetworkRefit;
import org.mcprox.network.internal.model.EdgeWeights;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/** Runs a network's replicates, and makes intervals, stability and tests of them. */
public final class NetworkResampler {
  /** Up to this many, every pair has a row; past it, only those that some fit joins. */
  private static final int MOST_PAIRS = 20_000;

  private static final List<String> MEASURES =
      List.of("strength", "expectedInfluence", "predictability", "edge");

  /** Of the CS coefficient, as in bootnet. */
  private static final double LEAST_CORRELATION = 0.7;

  private static final double CERTAINTY = 0.95;

  /** Statistics that differ by less are equal but for rounding. */
  private static final double TIE = 1e-9;

  private final Replicates replicates;
  private final NetworkRefit refit;
  private final NetworkPlan plan;
  private final EdgeWeights weights;
  private final SparseVector edges;
  private final int pairs;

  private NetworkResampler(Run run, NetworkRefit refit, NetworkPlan plan, Energy energy) {
    replicates = new Replicates(run, plan.runner());
    this.refit = refit;
    this.plan = plan;
    weights = refit.weights(energy);
    edges = weights.standardizedByPair();
    pairs = edges.dimension();
  }

  public static Resampling run(
      Run run, NetworkRefit refit, NetworkPlan plan, Energy energy, double[] predictability) {
    NetworkResampler all = new NetworkResampler(run, refit, plan, energy);
    List<Resampling.Estimate> intervals = plan.bootstrap() == 0 ? List.of() : all.bootstrap();
    List<Resampling.Subset> subsets =
        plan.caseDrop() == 0 ? List.of() : all.subsets(predictability);
    Optional<Resampling.Groups> groups =
        plan.permutations() == 0 ? Optional.empty() : all.compare();
    return new Resampling(
        intervals, subsets, csCoefficients(subsets), groups, all.replicates.tallies());
  }

  private SortedMap<Integer, Replicate> replicate(NetworkJob.Kind kind, int count) {
    return replicates.run(kind.stage, count, new NetworkJob(kind, refit, plan.inFirst()));
  }

  private List<Resampling.Estimate> bootstrap() {
    Collection<Replicate> results = replicate(NetworkJob.Kind.BOOTSTRAP, plan.bootstrap()).values();
    return results.isEmpty()
        ? List.of()
        : Replicates.intervals(
            edges.on(listed(results)),
            this::names,
            pair -> weights.unit(Pairs.lowOf(pair), Pairs.highOf(pair)),
            results);
  }

  private int[] listed(Collection<Replicate> results) {
    return pairs <= MOST_PAIRS
        ? Vectors.range(pairs)
        : Vectors.union(
            edges.indices(),
            results.stream()
                .flatMapToInt(each -> Arrays.stream(each.estimates().indices()))
                .map(pair -> pair % pairs)
                .sorted()
                .distinct()
                .toArray());
  }

  private List<String> names(int pair) {
    return List.of(
        refit.data().names().get(Pairs.lowOf(pair)), refit.data().names().get(Pairs.highOf(pair)));
  }

  private List<Resampling.Subset> subsets(double[] predictability) {
    SortedMap<Integer, Replicate> results = replicate(NetworkJob.Kind.SUBSETS, plan.caseDrop());
    int[] listed = listed(results.values());
    List<double[]> whole = measures(edges, predictability, listed);
    List<Resampling.Subset> rows = new ArrayList<>();
    results.forEach(
        (task, subset) -> {
          List<double[]> own = measures(subset.estimates(), subset.measures(), listed);
          for (int at = 0; at < MEASURES.size(); at++) {
            rows.add(
                new Resampling.Subset(
                    MEASURES.get(at),
                    NetworkJob.dropped(task),
                    subset.failed() ? Double.NaN : correlation(whole.get(at), own.get(at))));
          }
        });
    rows.sort(
        Comparator.comparingInt((Resampling.Subset row) -> MEASURES.indexOf(row.measure()))
            .thenComparingDouble(Resampling.Subset::dropped));
    return List.copyOf(rows);
  }

  private List<double[]> measures(SparseVector some, double[] predictability, int[] listed) {
    EdgeWeights.Centralities sums = weights.centralities(some);
    double[] influence = sums.influence();
    return List.of(
        sums.strength(),
        IntStream.range(0, influence.length)
            .filter(site -> !refit.data().coding().isNominal(site))
            .mapToDouble(site -> influence[site])
            .toArray(),
        predictability,
        some.on(listed).values());
  }

  private static double correlation(double[] first, double[] second) {
    double[] x = centred(first);
    double[] y = centred(second);
    return Vectors.dot(x, y) / Math.sqrt(Vectors.dot(x, x) * Vectors.dot(y, y));
  }

  private static double[] centred(double[] values) {
    double mean = Arrays.stream(values).average().orElse(0);
    return Arrays.stream(values).map(value -> value - mean).toArray();
  }

  /** A share counts only if all smaller ones pass too. */
  private static Map<String, Double> csCoefficients(List<Resampling.Subset> subsets) {
    Map<String, Double> coefficients = new LinkedHashMap<>();
    for (String measure : subsets.isEmpty() ? List.<String>of() : MEASURES) {
      Map<Double, Double> passing =
          subsets.stream()
              .filter(row -> row.measure().equals(measure))
              .collect(
                  Collectors.groupingBy(
                      Resampling.Subset::dropped,
                      TreeMap::new,
                      Collectors.averagingDouble(
                          row -> row.correlation() >= LEAST_CORRELATION ? 1 : 0)));
      coefficients.put(
          measure,
          passing.entrySet().stream()
              .takeWhile(level -> level.getValue() >= CERTAINTY)
              .mapToDouble(Map.Entry::getKey)
              .max()
              .orElse(0));
    }
    return coefficients;
  }

  /** An edge's adjusted p-value compares it with each permutation's largest difference. */
  private Optional<Resampling.Groups> compare() {
    Replicate observed = replicate(NetworkJob.Kind.GROUPS, 1).get(0);
    if (observed == null || observed.failed()) {
      return Optional.empty();
    }
    Collection<Replicate> results =
        replicate(NetworkJob.Kind.PERMUTATIONS, plan.permutations()).values();
    int[] listed = listed(List.of(observed));
    double[] largest =
        results.stream()
            .mapToDouble(each -> each.failed() ? Double.POSITIVE_INFINITY : largestDifference(each))
            .toArray();
    List<Resampling.Difference> rows =
        Arrays.stream(listed)
            .mapToObj(
                pair -> {
                  double seen = difference(observed, pair);
                  return new Resampling.Difference(
                      names(pair).get(0),
                      names(pair).get(1),
                      observed.estimates().get(pair),
                      observed.estimates().get(pairs + pair),
                      p(seen, results, each -> difference(each, pair)),
                      p(seen, largest));
                })
            .toList();
    double structure = largestDifference(observed);
    return Optional.of(
        new Resampling.Groups(
            plan.groups().get(0),
            plan.groups().get(1),
            structure,
            p(structure, largest),
            strength(observed),
            p(strength(observed), results, this::strength),
            rows));
  }

  private double difference(Replicate both, int pair) {
    return both.estimates().get(pair) - both.estimates().get(pairs + pair);
  }

  private double largestDifference(Replicate both) {
    return Arrays.stream(both.estimates().indices())
        .mapToDouble(j -> Math.abs(difference(both, j % pairs)))
        .max()
        .orElse(0);
  }

  private double strength(Replicate both) {
    return Arrays.stream(both.estimates().indices())
        .mapToDouble(j -> (j < pairs ? 1 : -1) * Math.abs(both.estimates().get(j)))
        .sum();
  }

  private static double p(
      double seen, Collection<Replicate> results, ToDoubleFunction<Replicate> statistic) {
    return p(
        seen,
        results.stream()
            .mapToDouble(
                each -> each.failed() ? Double.POSITIVE_INFINITY : statistic.applyAsDouble(each))
            .toArray());
  }

  private static double p(double seen, double[] permuted) {
    return (1.0
            + Arrays.stream(permuted)
                .filter(value -> Math.abs(value) >= Math.abs(seen) - TIE)
                .count())
        / (1 + permuted.length);
  }
}

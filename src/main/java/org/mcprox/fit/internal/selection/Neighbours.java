package org.mcprox.fit.internal.selection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.mcprox.fit.internal.selection.Landscape.Flips;
import org.mcprox.internal.Workers;
import org.mcprox.solver.internal.Vectors;

/** Chooses which sets of terms are worth a forecast, where a landscape stands. */
final class Neighbours {
  /** Up to this many terms, every subset is tried. */
  private static final int EXHAUSTIVE = 20;

  /** With more, every subset of each term and the terms most bound up with it, this many in all. */
  private static final int NEIGHBOURHOOD = 11;

  /** Among hundreds of terms, chains find more for the time than large neighbourhoods do. */
  private static final int MANY = 300;

  private static final int AMONG_MANY = 7;

  /** In prices, and then at most so many. */
  private static final double SWAPPABLE = 2;

  private static final int MOST_SWAPPED = 60;
  private static final int KEPT_OF_ALL = 400;
  private static final int KEPT_OF_EACH = 6;

  private final Landscape landscape;
  private final Quadratic quadratic;
  private final int[] movable;

  Neighbours(Landscape landscape) {
    this.landscape = landscape;
    quadratic = landscape.quadratic;
    movable = landscape.movable;
  }

  /**
   * Single terms and sets of them, best first, that change the criterion by less than the limit.
   */
  List<Flips> below(double limit, Workers workers) {
    List<List<Flips>> parts = new ArrayList<>(List.of(landscape.singles(limit)));
    if (quadratic.isCoupled() && movable.length <= EXHAUSTIVE) {
      parts.add(
          new Subsets(landscape, landscape.insidersFirst(movable), -1).best(KEPT_OF_ALL, limit));
    } else if (quadratic.isCoupled()) {
      double[] weights = nearness();

      int[] seeds = loose();
      parts.addAll(Collections.nCopies(2 * seeds.length, List.of()));

      Chain chain = new Chain(landscape, seeds);
      workers.forEach(
          seeds.length,
          (at, worker) -> {
            parts.set(
                1 + 2 * at,
                new Subsets(landscape, neighbourhood(seeds[at], weights), seeds[at])
                    .best(KEPT_OF_EACH, limit));
            int[] swap = chain.isSeed(at) ? chain.from(at) : new int[0];
            parts.set(
                2 + 2 * at,
                swap.length < 3
                    ? List.of()
                    : Stream.of(landscape.again(swap))
                        .filter(flips -> flips.change() < limit)
                        .toList());
          });
    }
    parts.add(quadratic.isCoupled() ? groupSwaps(limit) : List.of());
    Set<Long> seen = new HashSet<>();
    return parts.stream()
        .flatMap(List::stream)
        .filter(flips -> seen.add(landscape.key(flips.terms())))
        .sorted(Comparator.comparingDouble(Flips::change))
        .toList();
  }

  /**
   * Each term of several coordinates that is near its price, with each other such term of any size.
   */
  private List<Flips> groupSwaps(double limit) {
    List<Flips> near =
        landscape.groups.length == 0
            ? List.of()
            : landscape.singles(SWAPPABLE * landscape.price()).stream()
                .limit(MOST_SWAPPED)
                .toList();
    List<Flips> found = new ArrayList<>();
    for (int i = 0; i < near.size(); i++) {
      for (Flips other : near.subList(0, i)) {
        int[] both = Vectors.union(near.get(i).terms(), other.terms());
        if (both.length > 2 || !landscape.flat) {
          found.add(landscape.again(both));
        }
      }
    }
    return found.stream().filter(flips -> flips.change() < limit).toList();
  }

  /** All but the terms far inside, which are only dropped for a rival: its turn covers that. */
  private int[] loose() {
    return Arrays.stream(movable)
        .filter(term -> landscape.deviance(term) < 4 * landscape.price())
        .toArray();
  }

  /**
   * Turns a term's entries into correlations, and favours those whose z-score is near the price.
   */
  private double[] nearness() {
    double[] weights = new double[landscape.positions()];
    for (int term : movable) {
      double distance =
          Math.abs(Math.sqrt(Math.abs(landscape.deviance(term))) - Math.sqrt(landscape.price()));
      double pivot =
          Math.max(
              Math.abs(quadratic.entry(term, term)),
              quadratic.isIn(term) ? 0 : quadratic.leastPivot(term));
      weights[term] = 1 / (Math.sqrt(pivot) * (1 + Math.min(distance, 3)));
    }
    return weights;
  }

  private int[] neighbourhood(int seed, double[] weights) {
    int room = movable.length > MANY ? AMONG_MANY : NEIGHBOURHOOD;
    int[] chosen = new int[room];
    double[] scores = new double[room];
    Arrays.fill(scores, -1);
    for (int term : movable) {
      double score =
          term == seed
              ? Double.POSITIVE_INFINITY
              : Math.abs(quadratic.entry(seed, term)) * weights[term];
      for (int at = room - 1; at >= 0 && score > scores[at]; at--) {
        if (at + 1 < room) {
          scores[at + 1] = scores[at];
          chosen[at + 1] = chosen[at];
        }
        scores[at] = score;
        chosen[at] = term;
      }
    }
    return landscape.insidersFirst(
        Arrays.copyOf(chosen, (int) Arrays.stream(scores).filter(score -> score >= 0).count()));
  }
}

package org.mcprox.fit.internal.selection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mcprox.internal.Streams;
import org.mcprox.internal.Workers;
import org.mcprox.solver.internal.DenseMetric;
import org.mcprox.solver.internal.Groups;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/** The criterion of the models around one refit, as its quadratic model foretells them. */
final class Landscape {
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

  /** A term's name moves its price by up to this much, so that names break ties. */
  private static final double TIE_BREAK = 0.02;

  /** Some terms to flip, those that are in first, and the change in the criterion. */
  @SuppressWarnings("ArrayRecordComponent")
  record Flips(int[] terms, double change) {}

  final Quadratic quadratic;
  private final Expansion expansion;
  private final Criterion criterion;
  private final Map<Long, Double> surprises;

  /** The terms of one coordinate that may be flipped, and those of several. */
  private final int[] movable;

  private final int[][] groups;
  private final boolean[] follows;

  /** For each position, the positions that it needs. */
  private final int[][] needs;

  private final boolean flat;

  /** What having each term in adds to the criterion, beyond its price and the quadratic. */
  private final double[] corrections;

  /** For a term's first coordinate; for a further one, its price. */
  private final double[] tieBreaks;

  private int size;

  /**
   * At the refit's own support.
   *
   * @param surprises by how much moves that were tried exceeded their forecasts, by {@link
   *     Move#key}
   * @param kept the coordinates that must stay in
   */
  Landscape(
      Expansion expansion,
      SparseVector refit,
      Terms terms,
      Criterion criterion,
      Map<Long, Double> surprises,
      int[] kept) {
    this.expansion = expansion;
    this.criterion = criterion;
    this.surprises = surprises;
    int[] coordinates = expansion.point().indices();
    IntPredicate isIn = i -> Arrays.binarySearch(refit.indices(), coordinates[i]) >= 0;
    quadratic =
        expansion.metric() instanceof DenseMetric dense
            ? new SweptQuadratic(expansion, dense, i -> terms.isTerm(coordinates[i]), isIn)
            : new SeparateQuadratic(expansion, (Expansion.SeparateTerms) expansion.metric(), isIn);
    int[] free =
        Arrays.stream(quadratic.terms())
            .filter(i -> Arrays.binarySearch(kept, coordinates[i]) < 0)
            .toArray();
    movable =
        Arrays.stream(free).filter(i -> terms.groupOf().applyAsInt(coordinates[i]) < 0).toArray();
    groups =
        Arrays.stream(Groups.among(i -> terms.groupOf().applyAsInt(coordinates[i]), free))
            .map(members -> Arrays.stream(members).map(at -> free[at]).toArray())
            .toArray(int[][]::new);
    follows = new boolean[coordinates.length];
    flat = terms.hierarchy().isFlat();
    needs =
        Arrays.stream(coordinates)
            .mapToObj(
                j ->
                    Arrays.stream(terms.hierarchy().needs(j))
                        .map(other -> Arrays.binarySearch(coordinates, other))
                        .filter(at -> at >= 0 && Arrays.binarySearch(free, at) >= 0)
                        .toArray())
            .toArray(int[][]::new);
    size = terms.count(refit);
    corrections = new double[coordinates.length];
    tieBreaks = new double[coordinates.length];
    for (int term : free) {
      follows[term] = !terms.leads(coordinates[term]);
      size -= isIn.test(term) && !quadratic.isIn(term) && !follows[term] ? 1 : 0;
      corrections[term] = correction(term);
      tieBreaks[term] =
          follows[term]
              ? criterion.parameterPrice()
              : tieBreak(terms.names().apply(coordinates[term]));
    }
  }

  static double tieBreak(String name) {
    return TIE_BREAK * Streams.child(0, name.hashCode()) / Long.MAX_VALUE;
  }

  double price() {
    return criterion.price(size);
  }

  void make(int[] flips) {
    for (int term : flips) {
      size += growth(term);
      quadratic.flip(term);
    }
  }

  /** Each term by itself, best first, if it changes the criterion by less than the limit. */
  List<Flips> singles(double limit) {
    List<Flips> found = new ArrayList<>();
    for (int term : movable) {
      if (canFlip(term, quadratic.entry(term, term))) {
        double change =
            deviance(term)
                + own(term)
                + sizeCost(quadratic.isIn(term) ? -1 : 1)
                + surprise(key(term));
        if (change < limit) {
          found.add(new Flips(new int[] {term}, change));
        }
      }
    }
    Arrays.stream(groups)
        .map(this::withHierarchy)
        .map(this::again)
        .filter(flips -> flips.change() < limit)
        .forEach(found::add);
    found.sort(Comparator.comparingDouble(Flips::change));
    return found;
  }

  /** The same for sets of terms, the single ones included. */
  List<Flips> around(double limit, Workers workers) {
    List<List<Flips>> parts = new ArrayList<>(List.of(singles(limit)));
    if (quadratic.isCoupled() && movable.length <= EXHAUSTIVE) {
      parts.add(new Subsets(this, insidersFirst(movable), -1).best(KEPT_OF_ALL, limit));
    } else if (quadratic.isCoupled()) {
      double[] weights = nearness();

      int[] seeds = loose();
      parts.addAll(Collections.nCopies(2 * seeds.length, List.of()));

      Chain chain = new Chain(this, seeds);
      workers.forEach(
          seeds.length,
          (at, worker) -> {
            parts.set(
                1 + 2 * at,
                new Subsets(this, neighbourhood(seeds[at], weights), seeds[at])
                    .best(KEPT_OF_EACH, limit));
            int[] swap = chain.isSeed(at) ? chain.from(at) : new int[0];
            parts.set(
                2 + 2 * at,
                swap.length < 3
                    ? List.of()
                    : Stream.of(again(swap)).filter(flips -> flips.change() < limit).toList());
          });
    }
    parts.add(quadratic.isCoupled() ? groupSwaps(limit) : List.of());
    Set<Long> seen = new HashSet<>();
    return parts.stream()
        .flatMap(List::stream)
        .filter(flips -> seen.add(key(flips.terms())))
        .sorted(Comparator.comparingDouble(Flips::change))
        .toList();
  }

  /**
   * Each term of several coordinates that is near its price, with each other such term of any size.
   */
  private List<Flips> groupSwaps(double limit) {
    List<Flips> near =
        groups.length == 0
            ? List.of()
            : singles(SWAPPABLE * price()).stream().limit(MOST_SWAPPED).toList();
    List<Flips> found = new ArrayList<>();
    for (int i = 0; i < near.size(); i++) {
      for (Flips other : near.subList(0, i)) {
        int[] both = Vectors.union(near.get(i).terms(), other.terms());
        if (both.length > 2 || !flat) {
          found.add(again(both));
        }
      }
    }
    return found.stream().filter(flips -> flips.change() < limit).toList();
  }

  /** All but the terms far inside, which are only dropped for a rival: its turn covers that. */
  private int[] loose() {
    return Arrays.stream(movable).filter(term -> deviance(term) < 4 * price()).toArray();
  }

  /** A term that comes in brings what it needs, and one that leaves takes along what needs it. */
  private int[] withHierarchy(int[] term) {
    if (flat) {
      return term;
    }
    return (quadratic.isIn(term[0])
            ? IntStream.range(0, needs.length)
                .filter(at -> quadratic.isIn(at) && Arrays.binarySearch(needs[at], term[0]) >= 0)
            : Arrays.stream(needs[term[0]]).filter(at -> !quadratic.isIn(at)))
        .toArray();
  }

  private boolean keepsHierarchy(int[] flips) {
    IntPredicate after =
        at -> quadratic.isIn(at) != Arrays.stream(flips).anyMatch(flip -> flip == at);
    return flat
        || Arrays.stream(groups)
            .map(term -> term[0])
            .filter(after::test)
            .allMatch(at -> Arrays.stream(needs[at]).allMatch(after));
  }

  /** These terms as they stand now. */
  Flips again(int[] terms) {
    int[] ordered = insidersFirst(terms);
    return new Flips(
        ordered,
        keepsHierarchy(terms) ? new Subsets(this, ordered, -1).whole() : Double.POSITIVE_INFINITY);
  }

  /** About how far a forecast may be from the truth. */
  double doubt(Flips flips) {
    double squares = 0;
    double corrected = 0;
    int growth = 0;
    for (int term : flips.terms()) {
      squares += Math.pow(Math.min(Math.abs(deviance(term)), 2 * price()), 2);
      corrected += Math.abs(corrections[term]);
      growth += growth(term);
    }
    double joint =
        Math.abs(
            flips.change()
                - sizeCost(growth)
                - Arrays.stream(flips.terms())
                    .filter(term -> follows[term])
                    .mapToDouble(this::own)
                    .sum());
    double doubt = expansion.roughness() * Math.max(joint, Math.sqrt(squares)) + 0.3 * corrected;
    return surprises.containsKey(key(flips.terms())) ? doubt / 4 : doubt;
  }

  boolean canFlip(int term, double pivot) {
    return quadratic.isIn(term) ? pivot < 0 : pivot > quadratic.leastPivot(term);
  }

  /** A flip's part of the criterion that does not depend on the other flips. */
  double own(int term) {
    return (quadratic.isIn(term) ? -1 : 1) * (corrections[term] + tieBreaks[term]);
  }

  /** What flipping a coordinate adds to the number of terms. */
  int growth(int term) {
    return follows[term] ? 0 : quadratic.isIn(term) ? -1 : 1;
  }

  double sizeCost(int growth) {
    return criterion.cost(Math.max(0, size + growth)) - criterion.cost(size);
  }

  double surprise(long key) {
    return surprises.isEmpty() ? 0 : surprises.getOrDefault(key, 0.0);
  }

  long key(int... flips) {
    long key = 0;
    for (int term : flips) {
      key ^= Move.key(expansion.point().indices()[term], !quadratic.isIn(term));
    }
    return key;
  }

  private double deviance(int term) {
    double pivot = quadratic.entry(term, term);
    return canFlip(term, pivot) ? -quadratic.slope(term) * quadratic.slope(term) / pivot : 0;
  }

  /** It is limited where it favours the flip, since other flips may leave little to correct. */
  private double correction(int term) {
    double quadraticChange = deviance(term);
    double[] rooms = quadraticChange == 0 ? new double[0] : expansion.rooms().apply(term);
    if (rooms.length == 0) {
      return 0;
    }
    double pivot = quadratic.entry(term, term);
    boolean in = quadratic.isIn(term);
    double change =
        in
            ? CountProfile.loss(rooms[0], rooms[1], quadratic.slope(term), -1 / pivot)
            : -CountProfile.gain(rooms[0], rooms[1], quadratic.slope(term), pivot);
    return (in ? -1 : 1) * Math.max(change - quadraticChange, -price() / 3);
  }

  /**
   * Turns a term's entries into correlations, and favours those whose z-score is near the price.
   */
  private double[] nearness() {
    double[] weights = new double[corrections.length];
    for (int term : movable) {
      double distance = Math.abs(Math.sqrt(Math.abs(deviance(term))) - Math.sqrt(price()));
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
    return insidersFirst(
        Arrays.copyOf(chosen, (int) Arrays.stream(scores).filter(score -> score >= 0).count()));
  }

  /** In this order a term can replace one that it is aliased with. */
  private int[] insidersFirst(int[] terms) {
    return IntStream.concat(
            Arrays.stream(terms).filter(quadratic::isIn),
            Arrays.stream(terms).filter(term -> !quadratic.isIn(term)))
        .toArray();
  }
}

package org.mcprox.fit.internal.selection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.mcprox.internal.Streams;
import org.mcprox.solver.internal.DenseMetric;
import org.mcprox.solver.internal.Groups;
import org.mcprox.solver.internal.SparseVector;

/** The criterion of the models around one refit, as its quadratic model foretells them. */
final class Landscape {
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
  final int[] movable;

  final int[][] groups;
  private final boolean[] follows;

  /** For each position, the positions that it needs. */
  private final int[][] needs;

  final boolean flat;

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

  int positions() {
    return corrections.length;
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

  double deviance(int term) {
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

  /** In this order a term can replace one that it is aliased with. */
  int[] insidersFirst(int[] terms) {
    return IntStream.concat(
            Arrays.stream(terms).filter(quadratic::isIn),
            Arrays.stream(terms).filter(term -> !quadratic.isIn(term)))
        .toArray();
  }
}

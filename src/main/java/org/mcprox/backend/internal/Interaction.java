package org.mcprox.backend.internal;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The function of two sites' states that an edge's weight multiplies.
 *
 * <p>An edge joins two ends. As a rule each site is one end, and the function is one symmetric B(a,
 * b). With scores, a site has its own number of states and one end or several; each end has a value
 * for every state, and the function is the product of the two values.
 *
 * @param states the most that any site has
 * @param table B row by row, or with scores [end][state], which is 0 past a site's own states
 * @param siteOf with scores, each end's site, ascending; else empty
 * @param stateCounts with scores, each site's own; else empty
 */
@SuppressWarnings("ArrayRecordComponent")
public record Interaction(Kind kind, int states, double[] table, int[] siteOf, int[] stateCounts)
    implements Serializable {
  /** The field of a state that its site does not have. */
  public static final double ABSENT = -1e4;

  /** The forms that have kernels of their own. */
  public enum Kind {
    ISING,
    POTTS,
    TABLE,
    SCORES
  }

  public Interaction(Kind kind, int states, double[] table) {
    this(kind, states, table, new int[0], new int[0]);
  }

  /** B = ab on the states 0 and 1. */
  public static Interaction ising() {
    return new Interaction(Kind.ISING, 2, new double[] {0, 0, 0, 1});
  }

  /** B = 1 where the states agree. */
  public static Interaction potts(int states) {
    double[] table = new double[states * states];
    for (int state = 0; state < states; state++) {
      table[state * states + state] = 1;
    }
    return new Interaction(Kind.POTTS, states, table);
  }

  /** From values as [site][its end][its state], with room for at least so many states. */
  public static Interaction scores(double[][][] values, int leastStates) {
    int[] counts = Arrays.stream(values).mapToInt(ends -> ends[0].length).toArray();
    int states = Math.max(leastStates, Arrays.stream(counts).max().orElse(0));
    int[] siteOf =
        IntStream.range(0, values.length)
            .flatMap(site -> IntStream.range(0, values[site].length).map(end -> site))
            .toArray();
    double[] table =
        Arrays.stream(values)
            .flatMap(Arrays::stream)
            .flatMapToDouble(own -> Arrays.stream(Arrays.copyOf(own, states)))
            .toArray();
    return new Interaction(Kind.SCORES, states, table, siteOf, counts);
  }

  public boolean hasScores() {
    return kind == Kind.SCORES;
  }

  /** The ends of so many sites. */
  public int ends(int sites) {
    return hasScores() ? siteOf.length : sites;
  }

  public int site(int end) {
    return hasScores() ? siteOf[end] : end;
  }

  /** A site's ends run from its first up to the next site's. */
  public int firstEnd(int site) {
    if (!hasScores()) {
      return site;
    }
    int low = site;
    int high = siteOf.length - stateCounts.length + site;
    while (low < high) {
      int middle = (low + high) >>> 1;
      low = siteOf[middle] < site ? middle + 1 : low;
      high = siteOf[middle] < site ? high : middle;
    }
    return low;
  }

  public int statesOf(int site) {
    return hasScores() ? stateCounts[site] : states;
  }

  /** B, where there are no scores. */
  public double between(int a, int b) {
    return table[a * states + b];
  }

  /** For two ends, in the states of their sites. */
  public double between(int first, int a, int second, int b) {
    return hasScores() ? value(first, a) * value(second, b) : between(a, b);
  }

  /** An end's score. */
  public double value(int end, int state) {
    return table[end * states + state];
  }

  /** A site's scores, as [its end][its state]. */
  public double[][] values(int site) {
    return IntStream.range(firstEnd(site), firstEnd(site + 1))
        .mapToObj(end -> Arrays.copyOfRange(table, end * states, end * states + stateCounts[site]))
        .toArray(double[][]::new);
  }

  /** The same function among some ascending sites. */
  public Interaction among(int[] sites) {
    return hasScores()
        ? scores(Arrays.stream(sites).mapToObj(this::values).toArray(double[][][]::new), states)
        : this;
  }
}

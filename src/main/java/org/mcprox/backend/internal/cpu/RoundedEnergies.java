package org.mcprox.backend.internal.cpu;

import org.mcprox.backend.internal.Interaction;

/**
 * A network's energies in whole numbers, with a bound on what the rounding can change.
 *
 * <p>In a lane, a state's energy is {@code base + scale * sum} to within {@code slack}, where the
 * sum starts at {@code start}, adds the weight of each term whose word has that lane set, and
 * always fits in 16 bits. Energies are logarithms to base 2, in units of 1 / {@link #ONE}.
 *
 * <p>Ising and Potts models have a term for each neighbour, in one list for all states. A general
 * table has a list for each state, with a term for each neighbour and each of its states but 0.
 */
final class RoundedEnergies {
  static final int FRACTION_BITS = 18;
  static final int ONE = 1 << FRACTION_BITS;

  private static final double UNITS = ONE / Math.log(2);
  private static final int LARGEST_SUM = 0xffff;

  /** Keeps two-state energies far from overflowing an int. */
  private static final double WIDEST_BINARY = 1000.0 * ONE;

  /** Keeps the masses of many states within a float's range with no search for the largest. */
  private static final double WIDEST_SOFTMAX = 160.0 * ONE;

  /** Past this, so many lanes would be in doubt that rounding would gain nothing. */
  private static final int LARGEST_SLACK = ONE / 4;

  /** An energy that is so far ahead leaves the rest less chance than 16 random bits can see. */
  private static final double DECISIVE = 32.0 * ONE;

  /** A table's terms grow as the square of its states; past these limits they cost too much. */
  private static final int MOST_TABLE_STATES = 10;

  private static final int MOST_TABLE_TERMS = 1 << 22;

  final int[] start;
  final int[] scale;
  final int[] slack;

  /** [site][state]; with two states, only state 1 has an energy. */
  final int[] bases;

  /** For each term, its word: a site, or for a table, {@code state * sites + site}. */
  int[] words = new int[0];

  int[] weights = new int[0];

  /** The weights again, four times to a word, which a vector loads without a shuffle. */
  long[] repeatedWeights = new long[0];

  private final NetworkModel model;

  /** Whether each state has a list of its own. */
  private final boolean general;

  private final int lists;
  private final int perNeighbour;
  private final double[] siteFields;
  private double[] exact = new double[0];
  private boolean affordable;

  RoundedEnergies(NetworkModel model) {
    this.model = model;
    general = model.states > 2 && model.interaction.kind() == Interaction.Kind.TABLE;
    lists = general ? model.states : 1;
    perNeighbour = general ? model.states - 1 : 1;
    start = new int[model.sites];
    scale = new int[model.sites];
    slack = new int[model.sites];
    bases = new int[model.fields.length];
    siteFields = new double[model.states];
  }

  /** Makes room for the model's present edges. */
  void clear() {
    long terms = (long) model.weights.length * lists * perNeighbour;
    affordable = !general || (model.states <= MOST_TABLE_STATES && terms <= MOST_TABLE_TERMS);
    if (affordable && weights.length < terms) {
      weights = new int[(int) terms];
      repeatedWeights = new long[weights.length];
      words = general ? new int[weights.length] : words;
      exact = general ? new double[weights.length] : exact;
    }
    if (!general) {
      words = model.graph.neighbours();
      exact = model.weights;
    }
  }

  /** The number of terms in each of a site's lists. */
  int length(int site) {
    return model.graph.degree(site) * perNeighbour;
  }

  /** Where a state's list begins. */
  int first(int site, int state) {
    return general ? firstOfTable(site, state) : model.graph.start()[site];
  }

  /** What to add to a term's word to find the neighbour's lanes that act on this state. */
  int offset(int state) {
    return general ? 0 : state * model.sites;
  }

  /** Rounds what acts on a site, or returns false where 16 bits cannot hold it well enough. */
  boolean round(int site) {
    int length = length(site);
    if (length > (affordable ? LARGEST_SUM / 4 : 0)) {
      return false;
    }
    System.arraycopy(model.fields, site * model.states, siteFields, 0, model.states);
    if (general) {
      expandTable(site);
    }
    double range = range(first(site, 0), length);
    if (!(range <= (model.states == 2 ? WIDEST_BINARY : WIDEST_SOFTMAX))) {
      return false;
    }
    scale[site] = 1 + (int) (range / (LARGEST_SUM - 2 * length));
    start[site] = 0;
    slack[site] = 0;
    for (int list = 0; list < lists; list++) {
      double meanError = roundList(site, first(site, list), length);
      if (general || model.states == 2) {
        siteFields[general ? list : 1] += meanError / UNITS;
      }
    }
    setBases(site);
    return slack[site] <= LARGEST_SLACK;
  }

  private int firstOfTable(int site, int state) {
    return affordable ? model.graph.start()[site] * lists * perNeighbour + state * length(site) : 0;
  }

  /** What a neighbour in state 0 adds goes into the fields. */
  private void expandTable(int site) {
    int term = first(site, 0);
    for (int state = 0; state < model.states; state++) {
      double atZero = model.interaction.between(0, state);
      for (int at = model.graph.start()[site]; at < model.graph.start()[site + 1]; at++) {
        siteFields[state] += model.weights[at] * atZero;
        for (int other = 1; other < model.states; other++, term++) {
          words[term] = other * model.sites + model.graph.neighbours()[at];
          exact[term] = model.weights[at] * (model.interaction.between(other, state) - atZero);
        }
      }
    }
  }

  /** From the lowest sum of any list to the highest. */
  private double range(int first, int length) {
    double lowest = 0;
    double highest = 0;
    for (int list = 0; list < lists; list++) {
      double sum = 0;
      double size = 0;
      for (int term = first + list * length, end = term + length; term < end; term++) {
        sum += exact[term];
        size += Math.abs(exact[term]);
      }
      lowest = Math.min(lowest, (sum - size) / 2);
      highest = Math.max(highest, (sum + size) / 2);
    }
    return (highest - lowest) * UNITS;
  }

  /** Returns the middle of the range of the sum's error. */
  private double roundList(int site, int first, int length) {
    double perStep = UNITS / scale[site];
    int lowest = 0;
    double errors = 0;
    double absoluteErrors = 0;
    for (int term = first; term < first + length; term++) {
      double steps = exact[term] * perStep;
      double rounded = Math.rint(steps);
      weights[term] = (int) rounded;
      repeatedWeights[term] = (weights[term] & 0xffffL) * LaneKernels.QUARTERS;
      lowest += Math.min(0, weights[term]);
      errors += steps - rounded;
      absoluteErrors += Math.abs(steps - rounded);
    }
    start[site] = Math.max(start[site], -lowest);
    slack[site] = Math.max(slack[site], 3 + (int) (scale[site] * absoluteErrors / 2));
    return scale[site] * errors / 2;
  }

  private void setBases(int site) {
    int span = scale[site] * LARGEST_SUM;
    if (model.states == 2) {
      double base = (siteFields[1] - siteFields[0]) * UNITS - (double) scale[site] * start[site];
      bases[2 * site + 1] = (int) Math.max(-DECISIVE - span, Math.min(DECISIVE, base));
      return;
    }
    // Only differences matter, so the state with the highest field has its energies about zero.
    double highest = siteFields[0];
    for (double field : siteFields) {
      highest = Math.max(highest, field);
    }
    for (int state = 0; state < model.states; state++) {
      double base = Math.max(-DECISIVE - span, (siteFields[state] - highest) * UNITS);
      bases[site * model.states + state] = (int) base - span / 2;
    }
  }
}

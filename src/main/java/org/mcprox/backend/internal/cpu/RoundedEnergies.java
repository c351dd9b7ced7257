package org.mcprox.backend.internal.cpu;

/**
 * A network's energies in whole numbers, with a bound on what the rounding can change.
 *
 * <p>In a lane, a state's energy is {@code base + scale * sum} to within {@code slack}, where the
 * sum starts at {@code start}, takes a rounded weight from each neighbour that acts on the state,
 * and always fits in 16 bits. Energies are logarithms to base 2, in units of 1 / {@link #ONE}.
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

  final int[] start;
  final int[] scale;
  final int[] slack;

  /** [site][state]; with two states, only state 1 has an energy. */
  final int[] bases;

  /** In step with the graph's neighbour lists. */
  int[] weights = new int[0];

  /** The weights again, four times to a word, which a vector loads without a shuffle. */
  long[] repeatedWeights = new long[0];

  private final NetworkModel model;

  RoundedEnergies(NetworkModel model) {
    this.model = model;
    start = new int[model.sites];
    scale = new int[model.sites];
    slack = new int[model.sites];
    bases = new int[model.fields.length];
  }

  /** Rounds what acts on a site, or returns false where 16 bits cannot hold it well enough. */
  boolean round(int site) {
    if (weights.length < model.weights.length) {
      weights = new int[model.weights.length];
      repeatedWeights = new long[weights.length];
    }
    int from = model.graph.start()[site];
    int to = model.graph.start()[site + 1];
    double range = 0;
    for (int at = from; at < to; at++) {
      range += Math.abs(model.weights[at]) * UNITS;
    }
    if (range > (model.states == 2 ? WIDEST_BINARY : WIDEST_SOFTMAX)
        || to - from > LARGEST_SUM / 2) {
      return false;
    }
    int step = 1 + (int) (range / (LARGEST_SUM - (to - from)));
    double perStep = UNITS / step;
    int lowest = 0;
    double errors = 0;
    double absoluteErrors = 0;
    for (int at = from; at < to; at++) {
      double steps = model.weights[at] * perStep;
      double rounded = Math.rint(steps);
      weights[at] = (int) rounded;
      repeatedWeights[at] = (weights[at] & 0xffffL) * LaneKernels.QUARTERS;
      lowest += Math.min(0, weights[at]);
      errors += steps - rounded;
      absoluteErrors += Math.abs(steps - rounded);
    }
    start[site] = -lowest;
    scale[site] = step;
    slack[site] = 3 + (int) (step * absoluteErrors / 2);
    if (model.states == 2) {
      double field = model.fields[2 * site + 1] - model.fields[2 * site];
      double base = field * UNITS + step * (lowest + errors / 2);
      bases[2 * site + 1] =
          (int) Math.max(-DECISIVE - step * LARGEST_SUM, Math.min(DECISIVE, base));
    } else {
      centreBases(site, step * LARGEST_SUM);
    }
    return slack[site] <= LARGEST_SLACK;
  }

  /** Only differences matter, so the state with the highest field has its energies about zero. */
  private void centreBases(int site, int span) {
    int from = site * model.states;
    double highest = model.fields[from];
    for (int at = from; at < from + model.states; at++) {
      highest = Math.max(highest, model.fields[at]);
    }
    for (int at = from; at < from + model.states; at++) {
      bases[at] = (int) Math.max(-DECISIVE - span, (model.fields[at] - highest) * UNITS) - span / 2;
    }
  }
}

package org.mcprox.protein.internal.fitting;

import org.mcprox.protein.internal.data.Frequencies;

/**
 * The strengths of a fit's penalties. The defaults were chosen on the families that
 * docs/benchmarks.md names.
 *
 * @param pseudocounts the weight of the prior on the fields, in sequences
 */
public record Penalties(double lambda, double ridge, double pseudocounts) {
  /** The precision of the normal prior on a coupling, in an alignment with no lack of sequences. */
  private static final double DEEP_PRECISION = 8;

  /**
   * What is added to it with one sequence for each site and state, and the power by which that
   * falls with more.
   */
  private static final double SHALLOW_PRECISION = 30;

  private static final double DEPTH_POWER = -4.0 / 3;

  /**
   * For each free coupling of a pair of sites. Past this they are next to nothing, and only their
   * ranks matter.
   */
  private static final double MOST_PRECISION = 2.5;

  /** Times the root of the sequences: a third of the gradient that sampling noise gives a block. */
  private static final double DEEP_LAMBDA = 0.25;

  /** The squared depth at which lambda is half that. Shallow alignments lose contacts to it. */
  private static final double HALF_LAMBDA = 3;

  /**
   * Likewise. A residue of a large alphabet often goes unseen at a site, and a base seldom does.
   */
  private static final double PSEUDOCOUNTS = 0.125;

  /** Whether any is NaN, which leaves it to {@link #orDefaults}. */
  public boolean hasDefaults() {
    return Double.isNaN(lambda + ridge + pseudocounts);
  }

  /**
   * With few sequences, couplings would learn each one by heart, the wild type too. So their prior
   * is stronger.
   */
  public Penalties orDefaults(Frequencies data) {
    double depth = data.effective() / (data.sites() * data.states());
    double block = (data.states() - 1.0) * (data.states() - 1);
    double precision =
        Math.min(
            Math.max(DEEP_PRECISION, MOST_PRECISION * block),
            DEEP_PRECISION + SHALLOW_PRECISION * StrictMath.pow(depth, DEPTH_POWER));
    return new Penalties(
        Double.isNaN(lambda)
            ? DEEP_LAMBDA / (1 + HALF_LAMBDA / (depth * depth)) / Math.sqrt(data.effective())
            : lambda,
        Double.isNaN(ridge) ? precision / data.effective() : ridge,
        Double.isNaN(pseudocounts) ? PSEUDOCOUNTS * block : pseudocounts);
  }
}

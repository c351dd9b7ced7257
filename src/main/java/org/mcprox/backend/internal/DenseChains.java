package org.mcprox.backend.internal;

/**
 * Gibbs chains for a Potts model with a block of couplings for every pair of sites: P(x) is
 * proportional to exp(sum of field[k][x_k] + sum over pairs of coupling[pair][x_low][x_high]).
 *
 * <p>Pairs are in the order of {@link Pairs#index}. States are laid out as [site][chain], and start
 * at 0. An array of couplings or of pair counts may be longer than {@link Shape#couplings()}: the
 * rest is neither read nor written.
 */
public interface DenseChains extends AutoCloseable {
  /** Chains come in multiples of this. */
  int BLOCK = 64;

  /** The largest number of states: one for each lane of a warp. */
  int MAX_STATES = 32;

  /** The largest count that a float holds exactly, and so the limit on rounds times chains. */
  int MAX_COUNT = 1 << 24;

  /** What stays fixed while the chains live. There are at least two sites and two states. */
  record Shape(int sites, int states, int chains) {
    /** The number of couplings. The caller has checked that it fits an array. */
    public int couplings() {
      return Pairs.count(sites) * states * states;
    }
  }

  Shape shape();

  /**
   * Sets the distribution. The arrays are not kept. Any values up to 1e4 in size are allowed. The
   * sampler's own copy of the couplings may be rounded, to a grid no coarser than a thousandth of
   * the largest.
   *
   * @param couplings [pair][state of low][state of high]
   * @param fields [site][state]
   */
  void setModel(float[] couplings, float[] fields);

  /**
   * Until the next {@link #setModel}, multiplies the couplings by a scale, and gives each block of
   * chains fields of its own.
   *
   * @param fields [block][site][state]; not kept
   */
  void temper(float scale, float[] fields);

  /** Given fewer blocks of chains than there are, it repeats each in place. */
  void setStates(byte[] states);

  /** With room for fewer blocks than there are, it gives evenly spaced ones. */
  void getStates(byte[] states);

  /** Draws each site in turn from its conditional distribution, so many times over. */
  void sweep(int sweeps, long stream);

  /**
   * Lets a device that would otherwise wait for the host go on with a sweep. It returns at once.
   */
  default void sweepAhead(long stream) {}

  /**
   * Does {@code rounds} rounds of {@code sweeps} sweeps, and counts the states of all chains after
   * each round. With no sweeps, it counts the present states. Both outputs are overwritten.
   *
   * @param pairCounts [pair][state of low][state of high]
   * @param stateCounts [site][state]
   */
  void accumulate(int rounds, int sweeps, long stream, float[] pairCounts, float[] stateCounts);

  @Override
  void close();
}

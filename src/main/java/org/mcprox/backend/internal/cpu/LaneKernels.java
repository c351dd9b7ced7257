package org.mcprox.backend.internal.cpu;

/**
 * Gibbs updates of the 64 lanes of a site from {@link RoundedEnergies} and 16 random bits a lane.
 *
 * <p>A kernel reports the lanes in which rounding could have changed the outcome, about one in a
 * thousand, and these are drawn again by {@link NetworkModel#draw}. Every implementation therefore
 * ends with exactly that method's draws, whatever its own arithmetic.
 *
 * <p>Sixteen-bit values lie four to a word: quarter q of word k belongs to lane 16 q + k.
 */
interface LaneKernels {
  int WORDS = LaneUniforms.LEADING_WORDS;

  /** The lowest bit of each quarter. */
  long QUARTERS = 0x0001000100010001L;

  /** Where in the sums a draw leaves the lanes in doubt; the planes of many states follow. */
  int DOUBTS = WORDS;

  /** No mass is taken to be below 2 to the power of this energy, which keeps floats normal. */
  int LOWEST_ENERGY = -120 * RoundedEnergies.ONE;

  /** The most that a unit of slack moves a probability: the logistic's steepest slope. */
  float CHANCE_PER_SLACK = 0.1733f / RoundedEnergies.ONE;

  /** Covers masses that are off by 9e-5, the unread random bits, and sums of 256 floats. */
  float ARITHMETIC_SLACK = 8e-5f;

  /** Writes 16 words of sums for each of so many states; a two-state model needs just one. */
  void sum(long[] bits, RoundedEnergies energies, int site, int states, long[] sums);

  /** Returns the lanes that draw state 1 of two. */
  long drawBinary(long[] sums, int base, int scale, int slack, long siteKey);

  /**
   * Draws from the sums of all states, and leaves what it drew after {@link #DOUBTS}.
   *
   * @param totals scratch space of 64 floats for each state and 64 more
   */
  void drawSoftmax(
      long[] sums, RoundedEnergies energies, int site, int states, long key, float[] totals);

  /** So few free lanes are drawn sooner one by one. */
  int fewLanes();
}

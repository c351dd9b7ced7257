package org.mcprox.backend.internal;

/**
 * Chromatic Gibbs chains for P(x) proportional to exp(sum of field[k][x_k] + sum of weight * B(x_j,
 * x_k)). States and clamps are laid out as [site][chain]; states are unsigned bytes. Edges and
 * pairs join the ends of {@link Interaction}, which without scores are the sites. No edge joins two
 * ends of one site.
 */
public interface NetworkChains extends AutoCloseable {
  /** Chains, and the chains of a group, come in multiples of this. */
  int BLOCK = 64;

  /** The largest number of states. */
  int MAX_STATES = 256;

  /**
   * What stays fixed while the chains live.
   *
   * @param scans whether to plan memory for {@link #scan}
   */
  record Shape(int sites, Interaction interaction, int chains, boolean scans) {
    public Shape(int sites, Interaction interaction, int chains) {
      this(sites, interaction, chains, true);
    }

    public int ends() {
      return interaction.ends(sites);
    }
  }

  /**
   * Where the sums of some pairs go, as [group][pair], and those of the states, as
   * [group][site][state].
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Sums(Pairs pairs, double[] pairSums, double[] stateSums) {
    public static Sums of(Pairs pairs, int cells, int groups) {
      return new Sums(
          pairs, new double[Math.multiplyExact(groups, pairs.size())], new double[groups * cells]);
    }
  }

  /** Which of so many blocks fills this one, when they are spread evenly over {@code count}. */
  static int source(int block, int count, int sources) {
    return (int) ((long) block * sources / count);
  }

  Shape shape();

  /**
   * Sets the distribution, and colours the graph again if its edges have changed. The arrays are
   * not kept. Any finite values are allowed.
   *
   * @param fields [site][state]
   */
  void setModel(Pairs edges, double[] weights, double[] fields);

  /** Given fewer blocks of chains than there are, it repeats each in place. */
  void setStates(byte[] states);

  /** With room for fewer blocks than there are, it gives evenly spaced ones. */
  void getStates(byte[] states);

  /** From now on, sweeps leave the marked cells as {@link #setStates} set them. */
  void clamp(boolean[] clamped);

  /** From now on, each chain counts with its weight in all sums, not with 1. */
  void weigh(double[] chainWeights);

  /** Draws every free cell from its conditional distribution, so many times over. */
  void sweep(int sweeps, long stream);

  /** Moves every chain once, by components or by bonds. No cell may be clamped. */
  void moveClusters(Clusters clusters, boolean bonded, long stream);

  /**
   * Sweeps, and after each sweep adds up the statistics of each of {@code groups} equal runs of
   * consecutive chains. A sum may be replaced by its exact expectation where that is known, as at a
   * site with no edge. Both outputs are overwritten.
   *
   * @param pairSums [group][pair]: sums of B(x_low, x_high)
   * @param stateSums [group][site][state]: counts of each state
   */
  void accumulate(
      int sweeps, long stream, Pairs pairs, int groups, double[] pairSums, double[] stateSums);

  /**
   * As {@link #accumulate}, with every sum a count, and with control variates from the same states:
   * for each free cell, each statistic of its site less that statistic's conditional mean given the
   * rest of the chain. A pair gets a term from each end. Under the model every residual has mean 0;
   * a backend may round them at random, so long as that stays so.
   */
  void accumulateControlled(int sweeps, long stream, int groups, Sums sums, Sums residuals);

  /**
   * As {@link #accumulate} with one group, for every pair of sites, by {@link Pairs#index}. With no
   * sweeps, it counts the present states once. Here every sum is a count over the same states,
   * never an expectation.
   */
  void scan(int sweeps, long stream, float[] pairSums, double[] stateSums);

  @Override
  void close();
}

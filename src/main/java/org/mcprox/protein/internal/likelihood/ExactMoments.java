package org.mcprox.protein.internal.likelihood;

import java.util.Arrays;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.protein.internal.model.PottsParameters;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.blocks.BlockOracle;

/** Frequencies by enumerating every sequence, depth first, so that prefixes share their work. */
public final class ExactMoments implements Moments {
  /** The most sequences that are enumerated on request. */
  public static final double FEASIBLE = 1 << 20;

  /** Up to this many, enumeration is faster than sampling. */
  public static final double FASTER = 1 << 13;

  private final int sites;
  private final int states;
  private final int[] sequence;
  private final double[] pairs;
  private final double[] singles;

  /** The log-weight of each sequence, in the order in which they are visited. */
  private final double[] logWeights;

  private int visited;
  private double most;

  public ExactMoments(int sites, int states) {
    this.sites = sites;
    this.states = states;
    sequence = new int[sites];
    pairs = new double[Pairs.count(sites) * states * states];
    singles = new double[sites * states];
    logWeights = new double[(int) Math.round(Math.pow(states, sites))];
  }

  @Override
  public int chains() {
    return 0;
  }

  @Override
  public float count(float[] couplings, float[] fields, BlockOracle.Effort effort, long stream) {
    double total = enumerate(couplings, fields);
    for (int at = 0; at < pairs.length; at++) {
      couplings[at] = (float) (pairs[at] / total);
    }
    for (int at = 0; at < singles.length; at++) {
      fields[at] = (float) (singles[at] / total);
    }
    return 1;
  }

  public double logPartition(PottsParameters model) {
    double total = enumerate(model.couplings(), model.fields());
    return most + StrictMath.log(total);
  }

  private double enumerate(float[] couplings, float[] fields) {
    most = Double.NEGATIVE_INFINITY;
    visited = 0;
    weigh(couplings, fields, 0, 0);
    Arrays.fill(pairs, 0);
    Arrays.fill(singles, 0);
    visited = 0;
    return add(0);
  }

  private void weigh(float[] couplings, float[] fields, int site, double prefix) {
    if (site == sites) {
      logWeights[visited++] = prefix;
      most = Math.max(most, prefix);
      return;
    }
    for (int state = 0; state < states; state++) {
      sequence[site] = state;
      double sum = prefix + fields[site * states + state];
      for (int low = 0; low < site; low++) {
        sum += couplings[cell(low, site)];
      }
      weigh(couplings, fields, site + 1, sum);
    }
  }

  /** Returns the weight of all the sequences that start with the present prefix. */
  private double add(int site) {
    if (site == sites) {
      return StrictMath.exp(logWeights[visited++] - most);
    }
    double total = 0;
    for (int state = 0; state < states; state++) {
      sequence[site] = state;
      double weight = add(site + 1);
      singles[site * states + state] += weight;
      for (int low = 0; low < site; low++) {
        pairs[cell(low, site)] += weight;
      }
      total += weight;
    }
    return total;
  }

  private int cell(int low, int high) {
    return (Pairs.index(low, high) * states + sequence[low]) * states + sequence[high];
  }

  @Override
  public BlockOracle.Comparison compareWithFreshChains(
      PottsParameters model, int mostSweeps, long stream) {
    return new BlockOracle.Comparison(true, 0);
  }

  @Override
  public State save() {
    return new State();
  }

  @Override
  public void restore(State state) {}
}

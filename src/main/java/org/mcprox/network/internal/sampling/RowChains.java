package org.mcprox.network.internal.sampling;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.Moments;

/** Rows of data as chains, one each, in which the observed cells are clamped. */
public final class RowChains implements AutoCloseable {
  private final NetworkChains chains;
  private final Interaction interaction;
  private final int sites;
  private final byte[] start;

  /**
   * The rows that fill the last block, unless they weigh nothing. All their states are 0, and their
   * sums are taken out.
   */
  private final int padding;

  /** The weights, if any, are in step with the rows. */
  public RowChains(
      Backend backend,
      Interaction interaction,
      NetworkData data,
      int[] rows,
      double @Nullable [] weights) {
    this.interaction = interaction;
    sites = data.sites();
    int count = (rows.length + NetworkChains.BLOCK - 1) / NetworkChains.BLOCK * NetworkChains.BLOCK;
    boolean weighted = weights != null || interaction.hasScores();
    padding = weighted ? 0 : count - rows.length;
    start = new byte[Math.multiplyExact(sites, count)];
    for (int site = 0; site < sites; site++) {
      byte[] cells = data.cells()[site];
      for (int i = 0; i < rows.length; i++) {
        start[site * count + i] = cells[rows[i]];
      }
    }
    boolean[] clamped = new boolean[start.length];
    Arrays.fill(clamped, true);
    for (int site = 0; site < sites && data.missingCells() > 0; site++) {
      for (int i = 0; i < rows.length; i++) {
        clamped[site * count + i] = !data.isMissing(site, rows[i]);
      }
    }
    chains = backend.networkChains(new NetworkChains.Shape(sites, interaction, count));
    chains.clamp(clamped);
    if (weighted) {
      chains.weigh(
          Arrays.copyOf(
              weights == null
                  ? DoubleStream.generate(() -> 1).limit(rows.length).toArray()
                  : weights,
              count));
    }
    reset();
  }

  int count() {
    return chains.shape().chains();
  }

  void reset() {
    chains.setStates(start);
  }

  /** Sets the model, and lets the missing cells settle in it. */
  public void settle(Energy energy, int sweeps, long stream) {
    chains.setModel(energy.edges(), energy.weights(), energy.fields());
    chains.sweep(sweeps, stream);
  }

  /**
   * Sums over the rows, as means over the sweeps. If controlled, each missing cell counts as its
   * conditional mean, which takes all the noise out of one that has no missing neighbour.
   */
  Moments sums(int sweeps, Pairs pairs, boolean controlled, long stream) {
    Measurement measured = Measurement.zero(chains, pairs, 1, controlled ? pairs : null);
    measured.add(chains, sweeps, pairs, controlled ? pairs : null, 1.0 / sweeps, stream);
    Moments sums = measured.means()[0];
    if (controlled) {
      sums.add(-1, measured.residuals()[0]);
    }
    for (int pair = 0; pair < pairs.size(); pair++) {
      sums.pairs()[pair] -= padding * interaction.between(0, 0);
    }
    finish(sums.states(), 1);
    return sums;
  }

  /** As {@link #sums}, for all pairs. With no sweeps, of the present states. */
  public void scan(int sweeps, long stream, float[] pairSums, double[] stateSums) {
    chains.scan(sweeps, stream, pairSums, stateSums);
    float share = 1f / Math.max(1, sweeps);
    float padded = (float) (padding * interaction.between(0, 0));
    for (int pair = 0; pair < pairSums.length; pair++) {
      pairSums[pair] = pairSums[pair] * share - padded;
    }
    finish(stateSums, Math.max(1, sweeps));
  }

  public byte[] states() {
    byte[] states = new byte[start.length];
    chains.getStates(states);
    return states;
  }

  void setStates(byte[] states) {
    chains.setStates(states);
  }

  @Override
  public void close() {
    chains.close();
  }

  private void finish(double[] stateSums, int sweeps) {
    for (int at = 0; at < stateSums.length; at++) {
      stateSums[at] = stateSums[at] / sweeps - (at % interaction.states() == 0 ? padding : 0);
    }
  }
}

package org.mcprox.network.internal.model;

import org.mcprox.backend.internal.Interaction;

/** What a pair's statistic would be if its two sites were independent. */
public final class Centring {
  private final int states;
  private final double[] marginals;

  /** For each site and each state of a partner, the mean of B over the site's own states. */
  private final double[] partial;

  public Centring(Interaction interaction, double[] marginals) {
    this.marginals = marginals;
    states = interaction.states();
    partial =
        interaction.kind() == Interaction.Kind.POTTS ? marginals : new double[marginals.length];
    for (int at = 0; interaction.kind() != Interaction.Kind.POTTS && at < partial.length; at++) {
      for (int own = 0; own < states; own++) {
        partial[at] += interaction.between(at % states, own) * marginals[at - at % states + own];
      }
    }
  }

  public double mean(int low, int high) {
    double mean = 0;
    for (int state = 0; state < states; state++) {
      mean += marginals[low * states + state] * partial[high * states + state];
    }
    return mean;
  }

  /** The mean of B over one site's states, when its partner's is known. */
  public double given(int site, int partnerState) {
    return partial[site * states + partnerState];
  }
}

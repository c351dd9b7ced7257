package org.mcprox.network.internal.model;

import org.mcprox.backend.internal.Interaction;

/** What a pair's statistic would be if its two sites were independent. */
public final class Centring {
  private final Interaction interaction;
  private final int states;
  private final double[] marginals;

  /** For each site and each state of a partner, the mean of B; with scores, each end's mean. */
  private final double[] partial;

  public Centring(Interaction interaction, double[] marginals) {
    this.interaction = interaction;
    this.marginals = marginals;
    states = interaction.states();
    if (interaction.kind() == Interaction.Kind.POTTS) {
      partial = marginals;
      return;
    }
    partial = new double[interaction.hasScores() ? interaction.siteOf().length : marginals.length];
    for (int at = 0; at < partial.length; at++) {
      for (int own = 0; own < states; own++) {
        partial[at] +=
            interaction.hasScores()
                ? interaction.value(at, own) * marginals[interaction.site(at) * states + own]
                : interaction.between(at % states, own) * marginals[at - at % states + own];
      }
    }
  }

  /** Of a pair of ends. */
  public double mean(int low, int high) {
    if (interaction.hasScores()) {
      return partial[low] * partial[high];
    }
    double mean = 0;
    for (int state = 0; state < states; state++) {
      mean += marginals[low * states + state] * partial[high * states + state];
    }
    return mean;
  }

  /** The mean over one end's states, when the state of an end of some whole network is known. */
  public double given(int end, Interaction whole, int partner, int partnerState) {
    return interaction.hasScores()
        ? partial[end] * whole.value(partner, partnerState)
        : partial[end * states + partnerState];
  }
}

package org.mcprox.network.internal.likelihood;

import java.util.Arrays;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.model.Centring;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.solver.internal.Vectors;

/** Roughly the variance of a pair's statistic in one sample, from the data's marginals. */
public final class PairVariances {
  private final Layout layout;
  private final double[] frequencies;
  private final Centring means;
  private final Centring squares;
  private final double least;

  public PairVariances(Layout layout, Observations observations) {
    this.layout = layout;
    frequencies = observations.frequencies;
    Interaction interaction = layout.family.interaction();
    double[] squared = interaction.table().clone();
    Arrays.setAll(squared, cell -> squared[cell] * squared[cell]);
    means = new Centring(interaction, frequencies);
    squares =
        new Centring(
            new Interaction(
                interaction.kind(),
                layout.states,
                squared,
                interaction.siteOf(),
                interaction.stateCounts()),
            frequencies);
    least = Vectors.largest(squared) * 0.1 / observations.total;
  }

  /** Net of what the fields explain, if they match the marginals. Scores are centred already. */
  public double of(int low, int high) {
    Interaction b = layout.family.interaction();
    if (b.hasScores()) {
      return Math.max(least, squares.mean(low, high));
    }
    double mean = means.mean(low, high);
    double variance = squares.mean(low, high) - mean * mean;
    for (int state = 0; layout.family.matchesMarginals() && state < layout.states; state++) {
      double givenLow = means.given(high, b, low, state) - mean;
      double givenHigh = means.given(low, b, high, state) - mean;
      variance -=
          frequencies[low * layout.states + state] * givenLow * givenLow
              + frequencies[high * layout.states + state] * givenHigh * givenHigh;
    }
    return Math.max(least, variance);
  }

  /** The Hessian's diagonal, roughly, for coordinates that begin with these pairs. */
  public double[] curvatures(Pairs pairs, int coordinates, double rows) {
    double[] curvatures = new double[coordinates];
    for (int i = 0; i < coordinates; i++) {
      curvatures[i] = rows * (i < pairs.size() ? of(pairs.low()[i], pairs.high()[i]) : 0.1);
    }
    return curvatures;
  }
}

package org.mcprox.network.internal.data;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.network.internal.model.Layout;

/** How near an edge's unpenalized estimate is to infinity, from its two columns alone. */
public final class Separation {
  private static final double ROUNDING = 1e-6;

  private Separation() {}

  /** The first infinite edge among these, or -1. Longer cycles can separate too, unseen here. */
  public static int find(Layout layout, Observations observations, int[] coordinates) {
    Pairs pairs = layout.pairsOf(coordinates);
    if (layout.family.interaction().hasScores()) {
      return Arrays.stream(coordinates, 0, pairs.size())
          .filter(
              pair ->
                  layout.isEdge(pair)
                      && ScoredSeparation.holds(
                          observations.data, layout.lowSite(pair), layout.highSite(pair)))
          .findFirst()
          .orElse(-1);
    }
    for (int i = 0; i < pairs.size(); i++) {
      double[] rooms = rooms(layout, observations, pairs.low()[i], pairs.high()[i]);
      // With no room either way, the fields explain the pair whatever its weight.
      double least = ROUNDING * (rooms[0] + rooms[1]);
      if (least > ROUNDING * ROUNDING && Math.min(rooms[0], rooms[1]) <= least) {
        return coordinates[i];
      }
    }
    return -1;
  }

  /** How far the pair's summed statistic is from its least and its most, in the rows with both. */
  public static double[] rooms(Layout layout, Observations observations, int low, int high) {
    Interaction interaction = layout.family.interaction();
    NetworkData data = observations.data;
    int states = layout.states;
    double[] lows = Arrays.copyOfRange(observations.stateSums, low * states, (low + 1) * states);
    double[] highs = Arrays.copyOfRange(observations.stateSums, high * states, (high + 1) * states);
    double sum = observations.pairSums[Pairs.index(low, high)];
    for (int row : observations.incompleteRows) {
      if (!data.isMissing(low, row) && !data.isMissing(high, row)) {
        double weight = observations.weight(row);
        lows[data.state(low, row)] += weight;
        highs[data.state(high, row)] += weight;
        sum += weight * interaction.between(data.state(low, row), data.state(high, row));
      }
    }
    double rows = Arrays.stream(lows).sum();
    double least = 0;
    double most = 0;
    if (!layout.family.matchesMarginals() || interaction.kind() == Interaction.Kind.TABLE) {
      DoubleSummaryStatistics range = Arrays.stream(interaction.table()).summaryStatistics();
      least = rows * range.getMin();
      most = rows * range.getMax();
    } else {
      for (int state = 0; state < states; state++) {
        most += interaction.between(state, state) * Math.min(lows[state], highs[state]);
        least += interaction.between(state, state) * Math.max(0, lows[state] + highs[state] - rows);
      }
    }
    return new double[] {Math.max(0, sum - least), Math.max(0, most - sum)};
  }
}

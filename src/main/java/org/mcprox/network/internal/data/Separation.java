package org.mcprox.network.internal.data;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.network.internal.model.Layout;

/** Finds an edge whose unpenalized estimate is infinite, from its two columns alone. */
public final class Separation {
  private Separation() {}

  /** The first such coordinate among these, or -1. Longer cycles can separate too, unseen here. */
  public static int find(Layout layout, NetworkData data, int[] coordinates) {
    Pairs pairs = layout.pairsOf(coordinates);
    for (int i = 0; i < pairs.size(); i++) {
      if (isExtreme(layout, data, pairs.low()[i], pairs.high()[i])) {
        return coordinates[i];
      }
    }
    return -1;
  }

  /** Whether the pair's statistic is as large or as small as it could be. */
  private static boolean isExtreme(Layout layout, NetworkData data, int low, int high) {
    Interaction interaction = layout.family.interaction();
    int[] lowCounts = new int[layout.states];
    int[] highCounts = new int[layout.states];
    int rows = 0;
    int agreeing = 0;
    double sum = 0;
    for (int row = 0; row < data.rows(); row++) {
      if (!data.isMissing(low, row) && !data.isMissing(high, row)) {
        lowCounts[data.state(low, row)]++;
        highCounts[data.state(high, row)]++;
        agreeing += data.state(low, row) == data.state(high, row) ? 1 : 0;
        sum += interaction.between(data.state(low, row), data.state(high, row));
        rows++;
      }
    }
    // The fields explain a column that is constant on the shared rows, whatever the weight.
    if (rows == 0
        || (layout.family.matchesMarginals()
            && (isConstant(lowCounts) || isConstant(highCounts)))) {
      return false;
    }
    if (!layout.family.matchesMarginals() || interaction.kind() == Interaction.Kind.TABLE) {
      DoubleSummaryStatistics range = Arrays.stream(interaction.table()).summaryStatistics();
      return sum >= rows * range.getMax() - 1e-9 || sum <= rows * range.getMin() + 1e-9;
    }
    int most = 0;
    int fewest = 0;
    for (int state = 0; state < layout.states; state++) {
      most += Math.min(lowCounts[state], highCounts[state]);
      fewest = Math.max(fewest, lowCounts[state] + highCounts[state] - rows);
    }
    return agreeing == most || agreeing == fewest;
  }

  private static boolean isConstant(int[] counts) {
    return Arrays.stream(counts).filter(count -> count > 0).count() == 1;
  }
}

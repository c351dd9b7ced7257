package org.mcprox.network.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mcprox.InputException;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.io.internal.Messages;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.solver.internal.Vectors;

/**
 * The scores that an ordinal network is fitted in: for each column, functions of its state with
 * mean 0, variance 1 and no correlation under its observed shares. An edge's penalty is then the
 * Euclidean norm of its weights, however the columns were labelled or scaled.
 */
public final class StandardScores {
  private StandardScores() {}

  public static Interaction of(NetworkData data) {
    double[][][] values = new double[data.sites()][][];
    for (int site = 0; site < values.length; site++) {
      double[] shares = data.shares(site);
      if (Arrays.stream(shares).filter(share -> share > 0).count() < 2) {
        throw new InputException(
            "Column "
                + Messages.quote(data.names().get(site))
                + " is constant in the rows that have a weight above 0.");
      }
      values[site] =
          data.coding().isNominal(site)
              ? contrasts(shares)
              : new double[][] {standardized(data.coding().scores(site), shares)};
    }
    return Interaction.scores(values, 0);
  }

  private static double[] standardized(double[] scores, double[] shares) {
    double[] unit = Arrays.stream(scores).map(score -> score / scores[scores.length - 1]).toArray();
    double mean = Vectors.dot(unit, shares);
    double sd =
        Math.sqrt(
            Vectors.dot(
                Arrays.stream(unit).map(score -> (score - mean) * (score - mean)).toArray(),
                shares));
    return Arrays.stream(unit).map(score -> (score - mean) / sd).toArray();
  }

  /** Helmert's: each state against all those before it. */
  private static double[][] contrasts(double[] shares) {
    List<double[]> contrasts = new ArrayList<>();
    double before = 0;
    for (int state = 0; state < shares.length; before += shares[state++]) {
      if (before > 0 && shares[state] > 0) {
        double[] contrast = new double[shares.length];
        Arrays.fill(
            contrast, 0, state, -Math.sqrt(shares[state] / (before * (before + shares[state]))));
        contrast[state] = Math.sqrt(before / (shares[state] * (before + shares[state])));
        contrasts.add(contrast);
      }
    }
    return contrasts.toArray(double[][]::new);
  }
}

package org.mcprox.protein.internal.model;

import java.util.Arrays;
import org.mcprox.backend.internal.Pairs;

/** Scores each pair of sites by how strongly it is coupled. */
public final class ContactScores {
  private ContactScores() {}

  /**
   * The Frobenius norm of each block in the zero-sum gauge, without the gap's row and column, less
   * the average product correction. By {@link Pairs#index}.
   */
  public static double[] of(PottsParameters model, int gap) {
    int sites = model.sites();
    double[] scores = new double[Pairs.count(sites)];
    double[] sums = new double[sites];
    for (int high = 1; high < sites; high++) {
      for (int low = 0; low < high; low++) {
        double norm = norm(model, Pairs.index(low, high), gap);
        scores[Pairs.index(low, high)] = norm;
        sums[low] += norm;
        sums[high] += norm;
      }
    }
    double mean = Arrays.stream(scores).sum() / scores.length;
    for (int high = 1; high < sites && mean > 0; high++) {
      for (int low = 0; low < high; low++) {
        scores[Pairs.index(low, high)] -= sums[low] / (sites - 1) * sums[high] / (sites - 1) / mean;
      }
    }
    return scores;
  }

  private static double norm(PottsParameters model, int pair, int gap) {
    int q = model.states();
    float[] couplings = model.couplings();
    double[] rows = new double[q];
    double[] columns = new double[q];
    double mean = 0;
    for (int a = 0; a < q; a++) {
      for (int b = 0; b < q; b++) {
        double share = couplings[(pair * q + a) * q + b] / (double) q;
        rows[a] += share;
        columns[b] += share;
      }
      mean += rows[a] / q;
    }
    double squares = 0;
    for (int a = 0; a < q; a++) {
      for (int b = 0; b < q; b++) {
        double value = couplings[(pair * q + a) * q + b] - rows[a] - columns[b] + mean;
        squares += a == gap || b == gap ? 0 : value * value;
      }
    }
    return Math.sqrt(squares);
  }
}

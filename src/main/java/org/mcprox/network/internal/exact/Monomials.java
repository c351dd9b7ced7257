package org.mcprox.network.internal.exact;

import org.mcprox.solver.internal.Vectors;

/**
 * The distribution of some binary sites, as the means of all products of up to four of them. The
 * masses are built by doubling, and one superset-sum transform turns them into those means.
 */
final class Monomials {
  /**
   * The lower sites index a row, and the upper ones choose it, so that most work is on whole rows.
   */
  private static final int ROW_SITES = 10;

  /** While the sizes of all weights and fields sum to less, no product leaves a double's range. */
  private static final double WIDEST = 650;

  private final int lower;
  private final double[][] rows;
  private final double[] across;
  private final double[] down;
  private double logPartition;

  /** With room for so many sites. */
  Monomials(int sites) {
    lower = Math.min(sites, ROW_SITES);
    rows = new double[1 << (sites - lower)][1 << lower];
    across = new double[1 << lower];
    down = new double[rows.length];
  }

  /**
   * Becomes the law whose log mass is the sum of the fields and couplings of the sites that are 1.
   *
   * @param couplings [high][low]
   * @param order the most sites in a product that will be asked for
   */
  void set(double[] fields, double[][] couplings, int order) {
    double range = 0;
    for (int site = 0; site < fields.length; site++) {
      range += Math.abs(fields[site]);
      for (int other = 0; other < site; other++) {
        range += Math.abs(couplings[site][other]);
      }
    }
    double shift = range < WIDEST ? multiply(fields, couplings) : exponentiate(fields, couplings);
    for (int bit = 1; bit < rows.length; bit *= 2) {
      for (int row = 0; row < rows.length; row++) {
        if ((row & bit) == 0 && Integer.bitCount(row & (bit - 1)) <= order) {
          Vectors.add(rows[row], 1, rows[row | bit]);
        }
      }
    }
    for (int row = 0; row < rows.length; row++) {
      if (Integer.bitCount(row) <= order) {
        sumSupersets(rows[row], 0, rows[row].length, order - Integer.bitCount(row));
      }
    }
    logPartition = shift + Math.log(rows[0][0]);
  }

  double logPartition() {
    return logPartition;
  }

  /** The chance that all the sites in the mask are 1. */
  double mean(int mask) {
    return rows[mask >>> lower][mask & ((1 << lower) - 1)] / rows[0][0];
  }

  private double multiply(double[] fields, double[][] couplings) {
    rows[0][0] = 1;

    for (int site = 0; site < fields.length; site++) {
      products(across, Math.exp(fields[site]), couplings[site], 0, Math.min(site, lower));
      if (site < lower) {
        for (int at = 0; at < 1 << site; at++) {
          rows[0][at + (1 << site)] = rows[0][at] * across[at];
        }
        continue;
      }
      products(down, 1, couplings[site], lower, site);
      for (int row = 0, half = 1 << (site - lower); row < half; row++) {
        scale(rows[row], across, down[row], rows[row + half]);
      }
    }
    return 0;
  }

  private static void scale(double[] from, double[] across, double factor, double[] to) {
    for (int at = 0; at < to.length; at++) {
      to[at] = from[at] * across[at] * factor;
    }
  }

  /**
   * For each pattern of some sites, the first value times e to the couplings of those that are 1.
   */
  private static void products(
      double[] products, double first, double[] couplings, int from, int to) {
    products[0] = first;
    for (int site = from, half = 1; site < to; site++, half *= 2) {
      double factor = Math.exp(couplings[site]);
      for (int at = 0; at < half; at++) {
        products[at + half] = products[at] * factor;
      }
    }
  }

  /** The slow way, through the energies. It returns the one that it took from them all. */
  private double exponentiate(double[] fields, double[][] couplings) {
    int columns = (1 << lower) - 1;
    rows[0][0] = 0;
    double highest = 0;
    for (int mask = 1; mask < 1 << fields.length; mask++) {
      int top = Integer.SIZE - 1 - Integer.numberOfLeadingZeros(mask);
      int rest = mask ^ (1 << top);
      double energy = rows[rest >>> lower][rest & columns] + fields[top];
      for (int left = rest; left != 0; left &= left - 1) {
        energy += couplings[top][Integer.numberOfTrailingZeros(left)];
      }
      rows[mask >>> lower][mask & columns] = energy;
      highest = Math.max(highest, energy);
    }
    for (double[] row : rows) {
      for (int at = 0; at < row.length; at++) {
        row[at] = Math.exp(row[at] - highest);
      }
    }
    return highest;
  }

  /** Only for the entries of a block that have no more than so many of its sites. */
  private static void sumSupersets(double[] row, int from, int length, int order) {
    for (int half = length / 2; half > 0; half /= 2) {
      for (int at = from; at < from + half; at++) {
        row[at] += row[at + half];
      }
      if (order > 0 && half == 2) {
        row[from + 2] += row[from + 3];
      } else if (order > 0 && half > 2) {
        sumSupersets(row, from + half, half, order - 1);
      }
    }
  }
}

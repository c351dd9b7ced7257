package org.mcprox.protein.internal.data;

import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Workers;

/**
 * The prior on the fields, as noise on the data: each residue is replaced, with a small chance, by
 * one drawn evenly from all. Gaps stay as they are. The noise is independent between sites, so it
 * adds no correlation.
 */
public final class Pseudocounts {
  private final Frequencies data;
  private final int gap;
  private final int q;
  private final double chance;

  private Pseudocounts(Frequencies data, int gap, double sequences) {
    this.data = data;
    this.gap = gap;
    q = data.states();
    chance = sequences / (sequences + data.effective());
  }

  /** Changes the frequencies in place, as if so many sequences were added to each column. */
  public static void apply(Frequencies data, int gap, double sequences, Workers workers) {
    if (sequences > 0) {
      Pseudocounts noise = new Pseudocounts(data, gap, sequences);
      workers.forEach(data.sites(), (site, worker) -> noise.blur(site));
    }
  }

  private void blur(int high) {
    blur(data.singles(), high * q, 1);
    for (int low = 0; low < high; low++) {
      int block = Pairs.index(low, high) * q * q;
      for (int a = 0; a < q; a++) {
        blur(data.pairs(), block + a * q, 1);
      }
      for (int b = 0; b < q; b++) {
        blur(data.pairs(), block + b, q);
      }
    }
  }

  private void blur(float[] shares, int first, int stride) {
    double mean = 0;
    for (int a = 0; a < q; a++) {
      mean += a == gap ? 0 : shares[first + a * stride];
    }
    mean /= gap < 0 ? q : q - 1;
    for (int a = 0; a < q; a++) {
      shares[first + a * stride] +=
          a == gap ? 0 : (float) (chance * (mean - shares[first + a * stride]));
    }
  }
}

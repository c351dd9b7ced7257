package org.mcprox.protein;

import java.util.Arrays;
import java.util.Random;

/**
 * The simulated family of examples/family.fasta: independent sites, but for a few coupled pairs.
 */
final class PlantedFamily {
  static final int LENGTH = 24;

  /** Counted from 1. */
  static final int[][] CONTACTS = {{2, 23}, {4, 21}, {6, 19}, {8, 17}, {3, 12}, {10, 24}};

  private static final String LETTERS = Alphabet.PROTEIN.letters();

  private PlantedFamily() {}

  static String fasta() {
    Random random = new Random(1);
    int[][] favourites = new int[LENGTH][];
    Arrays.setAll(
        favourites, site -> random.ints(1, LETTERS.length()).distinct().limit(6).toArray());
    StringBuilder text = new StringBuilder();
    for (int index = 1; index <= 500; index++) {
      int[] ranks = new int[LENGTH];
      Arrays.setAll(ranks, site -> Math.min(random.nextInt(6), random.nextInt(6)));
      for (int[] contact : CONTACTS) {
        if (random.nextDouble() < 0.6) {
          ranks[contact[1] - 1] = ranks[contact[0] - 1];
        }
      }
      text.append(">seq").append(index).append("/1-").append(LENGTH).append('\n');
      for (int site = 0; site < LENGTH; site++) {
        boolean odd = index > 1 && random.nextDouble() < 0.05;
        text.append(
            LETTERS.charAt(odd ? random.nextInt(LETTERS.length()) : favourites[site][ranks[site]]));
      }
      text.append('\n');
    }
    return text.toString();
  }
}

package org.mcprox.io;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Seeded tables as rows of text, with the header first and NA for a missing cell. */
public final class Grids {
  private Grids() {}

  /** Binary items, each of which leans towards the one before. */
  public static List<List<String>> items(long seed, int rows, int columns) {
    SplittableRandom random = new SplittableRandom(seed);
    List<List<String>> grid = new ArrayList<>();
    grid.add(
        IntStream.range(0, columns).mapToObj(i -> (i == 1 ? "gr\u00f6\u00dfe" : "q") + i).toList());
    for (int row = 0; row < rows; row++) {
      List<String> cells = new ArrayList<>();
      int state = random.nextInt(2);
      for (int column = 0; column < columns; column++) {
        state = random.nextInt(4) == 0 ? 1 - state : state;
        cells.add(column > 0 && random.nextInt(25) == 0 ? "NA" : Integer.toString(state));
      }
      grid.add(cells);
    }
    return grid;
  }

  /** A binary response, a number, a factor and a group. */
  public static List<List<String>> clustered(long seed, int rows) {
    Random random = new Random(seed);
    double[] effects = DoubleStream.generate(random::nextGaussian).limit(12).toArray();
    List<List<String>> grid = new ArrayList<>();
    grid.add(List.of("y", "dose", "\u00e9cole", "group"));
    for (int row = 0; row < rows; row++) {
      double dose = Math.round(100 * random.nextGaussian()) / 100.0;
      int group = random.nextInt(effects.length);
      boolean success = random.nextDouble() * (1 + Math.exp(-dose - effects[group])) < 1;
      grid.add(
          List.of(
              success ? "1" : "0",
              random.nextInt(25) == 0 ? "NA" : Double.toString(dose),
              List.of("priv\u00e9e", "public", "\u0153uvre").get(random.nextInt(3)),
              "g" + group));
    }
    return grid;
  }
}

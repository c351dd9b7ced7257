package org.mcprox.mixed.internal.design;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.mcprox.InputException;
import org.mcprox.io.internal.TextInput;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.RandomTerm;

/** Builds the paper's model from matrices. X's columns are named x1, x2, ... and Z's z1, z2, ... */
public final class MatrixDesign {
  public static final int MAX_EFFECTS = 10_000_000;

  /** The one effect of each column of Z. */
  public static final Effect EFFECT = new Effect("u", "u", List.of());

  private MatrixDesign() {}

  /**
   * Checks the model.
   *
   * @param x as [column][row]
   */
  public static Design build(int[] y, double[][] x, RandomTerm.General z) {
    for (int row = 0; row < y.length; row++) {
      if (y[row] != 0 && y[row] != 1) {
        throw new InputException("y[" + row + "] is " + y[row] + ", but a response is 0 or 1.");
      }
    }
    if (Arrays.stream(y).distinct().count() < 2) {
      throw new InputException(
          "The response y has only one value. A logistic model needs both outcomes.");
    }
    if (z.row().length == 0) {
      throw new InputException("z is zero everywhere, so sigma cannot be estimated.");
    }
    int[] trials = new int[y.length];
    Arrays.fill(trials, 1);
    List<Effect> effects =
        IntStream.range(0, x.length).mapToObj(j -> Effect.ofColumn(columnName(j))).toList();
    List<List<String>> levels =
        IntStream.rangeClosed(1, z.levels()).mapToObj(j -> List.of("z" + j)).toList();
    Grouping grouping = new Grouping("Z", List.of(), levels, List.of(EFFECT));
    Recipe recipe =
        new Recipe(
            "y ~ X + Z",
            "y = 1",
            effects,
            List.of(),
            List.of(grouping),
            Learned.nothing().closed());
    MixedData data =
        new MixedData(x, y, trials, new double[y.length], List.of(asGroups(z, y.length)));
    return DesignChecks.check(new Design(data, recipe, 0, List.of()));
  }

  public static String columnName(int column) {
    return "x" + (column + 1);
  }

  /** A checked copy of a matrix that is given row by row, as [column][row]. */
  public static double[][] columns(String name, double[][] rows) {
    if (rows.length == 0) {
      throw new InputException(name + " has no rows.");
    }
    double[][] columns = new double[rows[0].length][rows.length];
    for (int i = 0; i < rows.length; i++) {
      if (rows[i].length != columns.length) {
        throw new InputException(
            name
                + "["
                + i
                + "] has "
                + rows[i].length
                + " numbers, and "
                + name
                + "[0] has "
                + columns.length
                + ".");
      }
      for (int j = 0; j < columns.length; j++) {
        requireFinite(name, i, j, rows[i][j]);
        columns[j][i] = rows[i][j];
      }
    }
    return columns;
  }

  public static void requireFinite(String name, int row, int column, double value) {
    if (!(Math.abs(value) <= FormulaDesign.LARGEST)) {
      throw new InputException(
          name
              + "["
              + row
              + "]["
              + column
              + "] is "
              + value
              + ", not a finite number up to 1e100.");
    }
  }

  /** The SHA-256 of the numbers. */
  public static String hash(int[] y, double[][] x, RandomTerm.General z) {
    MessageDigest digest = TextInput.newDigest();
    for (int[] part : List.of(y, z.start(), z.row())) {
      ByteBuffer bytes = ByteBuffer.allocate(Integer.BYTES * part.length);
      bytes.asIntBuffer().put(part);
      digest.update(bytes);
    }
    for (int j = 0; j <= x.length; j++) {
      double[] part = j < x.length ? x[j] : z.value();
      ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * part.length);
      bytes.asDoubleBuffer().put(part);
      digest.update(bytes);
    }
    return HexFormat.of().formatHex(digest.digest());
  }

  /** A Z with at most one entry in a row is a grouping factor, and has quicker methods. */
  private static RandomTerm asGroups(RandomTerm.General z, int rows) {
    int[] level = new int[rows];
    double[] loading = new double[rows];
    for (int j = 0; j < z.levels(); j++) {
      for (int at = z.start()[j]; at < z.start()[j + 1]; at++) {
        if (loading[z.row()[at]] != 0) {
          return z;
        }
        level[z.row()[at]] = j;
        loading[z.row()[at]] = z.value()[at];
      }
    }
    return new RandomTerm.Grouped(level, z.levels(), new double[][] {loading}, false);
  }
}

package org.mcprox.io.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.io.Column;

/** A column kept as indices into its levels, in a byte each where that is enough. */
final class CodedColumn implements Column {
  private final String name;
  private final List<String> levels;
  private final double[] levelValues;
  private final boolean numeric;
  private final byte[] narrow;
  private final int[] wide;
  private final int missing;

  /** One of the arrays is empty. The other holds 0 for a missing cell, else the level plus 1. */
  CodedColumn(String name, List<String> levels, byte[] narrow, int[] wide) {
    this.name = name;
    this.levels = levels;
    this.narrow = narrow;
    this.wide = wide;
    levelValues = new double[levels.size() + 1];
    levelValues[0] = Double.NaN;
    boolean numbers = true;
    for (int level = 0; level < levels.size(); level++) {
      levelValues[level + 1] = Labels.number(levels.get(level));
      numbers &= !Double.isNaN(levelValues[level + 1]);
    }
    numeric = numbers;
    int count = 0;
    for (int row = 0; row < narrow.length + wide.length; row++) {
      count += code(row) < 0 ? 1 : 0;
    }
    missing = count;
  }

  private int code(int row) {
    return (wide.length == 0 ? narrow[row] & 0xFF : wide[row]) - 1;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public int size() {
    return narrow.length + wide.length;
  }

  @Override
  public boolean isNumeric() {
    return numeric;
  }

  @Override
  public boolean isMissing(int row) {
    return code(row) < 0;
  }

  @Override
  public int missingCount() {
    return missing;
  }

  @Override
  public double number(int row) {
    if (!numeric) {
      throw new InputException("Column " + Messages.quote(name) + " holds text, not numbers.");
    }
    return levelValues[code(row) + 1];
  }

  @Override
  public @Nullable String text(int row) {
    return isMissing(row) ? null : levels.get(code(row));
  }

  @Override
  public List<String> levels() {
    return levels;
  }

  @Override
  public int[] codes() {
    int[] codes = new int[size()];
    for (int row = 0; row < codes.length; row++) {
      codes[row] = code(row);
    }
    return codes;
  }
}

package org.mcprox.io.internal;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mcprox.io.Column;

/** A column of many distinct numbers, kept as doubles with NaN for a missing cell. */
final class NumberColumn implements Column {
  private final String name;
  private final double[] values;
  private final int missing;

  NumberColumn(String name, double[] values, int missing) {
    this.name = name;
    this.values = values;
    this.missing = missing;
  }

  double[] values() {
    return values;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public int size() {
    return values.length;
  }

  @Override
  public boolean isNumeric() {
    return true;
  }

  @Override
  public boolean isMissing(int row) {
    return Double.isNaN(values[row]);
  }

  @Override
  public int missingCount() {
    return missing;
  }

  @Override
  public double number(int row) {
    return values[row];
  }

  @Override
  public @Nullable String text(int row) {
    return isMissing(row) ? null : Labels.spell(values[row]);
  }

  @Override
  public List<String> levels() {
    return Arrays.stream(distinct()).mapToObj(Labels::spell).toList();
  }

  @Override
  public int[] codes() {
    double[] distinct = distinct();
    int[] codes = new int[values.length];
    for (int row = 0; row < codes.length; row++) {
      codes[row] = isMissing(row) ? -1 : Arrays.binarySearch(distinct, values[row]);
    }
    return codes;
  }

  double[] distinct() {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    int count = 0;
    for (int i = 0; i < sorted.length - missing; i++) {
      if (count == 0 || sorted[i] != sorted[count - 1]) {
        sorted[count++] = sorted[i];
      }
    }
    return Arrays.copyOf(sorted, count);
  }
}

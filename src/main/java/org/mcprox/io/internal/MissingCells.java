package org.mcprox.io.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mcprox.io.TableFormat;

/**
 * Which cells are missing, and what an empty one means.
 *
 * @param spellings the user's, or null for the usual ones
 * @param numbers the values of those that are numbers, ascending, so that -99 covers -99.0
 * @param blank what an empty cell stands for, or null if it is missing
 */
@SuppressWarnings("ArrayRecordComponent")
record MissingCells(@Nullable Set<String> spellings, double[] numbers, @Nullable String blank) {
  static final MissingCells USUAL = new MissingCells(null, new double[0], null);

  static MissingCells of(TableFormat format) {
    List<String> given = format.missing().orElse(List.of());
    return new MissingCells(
        format.missing().map(Set::copyOf).orElse(null),
        given.stream()
            .mapToDouble(Labels::number)
            .filter(Double::isFinite)
            .map(value -> value + 0.0)
            .sorted()
            .toArray(),
        format.blankAs().orElse(null));
  }

  boolean includes(double value) {
    return numbers.length > 0 && Arrays.binarySearch(numbers, value + 0.0) >= 0;
  }

  boolean includes(String cell, NumberParser parser) {
    return spellings == null
        ? Labels.isMissing(cell)
        : cell.isEmpty() || spellings.contains(cell) || includes(parser.parse(cell));
  }
}

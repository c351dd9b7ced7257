package org.mcprox.io.internal;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.io.Column;

/**
 * A column whose labels came from a program that knows its types, so nothing is guessed of them:
 * "NA" and "1" are labels.
 *
 * @param declared all labels in their order, those of no row too
 */
public record Factor(Column cells, Kind kind, List<String> declared) implements Column {
  /** What the order of the labels means. */
  public enum Kind {
    /** Nothing: they are sorted as a file's are. */
    TEXT,
    /** The first is the reference. */
    UNORDERED,
    ORDERED
  }

  /** From each row's index in the labels, or -1. */
  static Factor of(String name, Kind kind, List<String> labels, int[] codes) {
    IntStream seen = Arrays.stream(codes).filter(code -> code >= 0).distinct();
    List<Integer> used =
        seen.boxed()
            .sorted(
                kind == Kind.TEXT
                    ? Comparator.comparing(
                        (Integer code) -> labels.get(code),
                        String.CASE_INSENSITIVE_ORDER.thenComparing(Comparator.reverseOrder()))
                    : Comparator.<Integer>naturalOrder())
            .toList();
    int[] level = new int[labels.size() + 1];
    for (int at = 0; at < used.size(); at++) {
      level[used.get(at) + 1] = at + 1;
    }
    return new Factor(
        new CodedColumn(
            name,
            used.stream().map(labels::get).toList(),
            new byte[0],
            Arrays.stream(codes).map(code -> level[code + 1]).toArray()),
        kind,
        labels);
  }

  /** Whether the column's levels are in an order that the user chose. */
  public static boolean isDeclared(Column column) {
    return column instanceof Factor factor && factor.kind != Kind.TEXT;
  }

  @Override
  public String name() {
    return cells.name();
  }

  @Override
  public int size() {
    return cells.size();
  }

  @Override
  public boolean isNumeric() {
    return missingCount() == size();
  }

  @Override
  public boolean isMissing(int row) {
    return cells.isMissing(row);
  }

  @Override
  public int missingCount() {
    return cells.missingCount();
  }

  @Override
  public double number(int row) {
    if (!isNumeric()) {
      throw new InputException("Column " + Messages.quote(name()) + " holds labels, not numbers.");
    }
    return Double.NaN;
  }

  @Override
  public @Nullable String text(int row) {
    return cells.text(row);
  }

  @Override
  public List<String> levels() {
    return cells.levels();
  }

  @Override
  public int[] codes() {
    return cells.codes();
  }
}

package org.mcprox.io.internal;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** How a row compares with the rows below it, which tells names from data. */
final class HeaderEvidence {
  /** What the row is. */
  enum Verdict {
    HEADER,
    DATA,
    UNCLEAR
  }

  /** More columns add time and no certainty. */
  private static final int COLUMNS = 60;

  private static final int FEW_VALUES = 10;

  private final NumberParser parser = new NumberParser(true, true);

  /** Words above columns of numbers. */
  private int words;

  /** Cells that are not among the few values of their column. */
  private int novel;

  /** Cells that recur in their column. */
  private int known;

  /** Those of them that are not numbers. */
  private int knownWords;

  /** Other numbers above columns of numbers. */
  private int plain;

  /** Whole numbers above columns that have none. */
  private int whole;

  private final List<Double> numbers = new ArrayList<>();
  private final Set<String> seen = new HashSet<>();
  private boolean repeats;

  /** A row that is one cell short is compared with all but the first column. */
  HeaderEvidence(List<String> row, List<List<String>> below, int shift) {
    for (int column = 0; column < Math.min(row.size(), COLUMNS); column++) {
      String cell = row.get(column);
      if (!Labels.isMissing(cell)) {
        repeats |= !seen.add(cell);
        weigh(cell, below, column + shift);
      }
    }
  }

  private void weigh(String cell, List<List<String>> below, int column) {
    Set<Object> values = new HashSet<>();
    int observed = 0;
    int numeric = 0;
    int integers = 0;
    for (List<String> row : below) {
      if (column < row.size() && !Labels.isMissing(row.get(column))) {
        Object value = valueOf(row.get(column));
        values.add(value);
        observed++;
        numeric += value instanceof Double ? 1 : 0;
        integers += value instanceof Double number && number == Math.rint(number) ? 1 : 0;
      }
    }
    Object value = valueOf(cell);
    boolean mostlyNumbers = observed > 0 && 5 * numeric >= 4 * observed;
    if (value instanceof Double number) {
      numbers.add(number);
      whole += mostlyNumbers && 10 * integers < observed && number == Math.rint(number) ? 1 : 0;
    }
    if (values.contains(value)) {
      known++;
      knownWords += value instanceof Double ? 0 : 1;
    } else if (mostlyNumbers && !(value instanceof Double)) {
      words++;
    } else if (observed > 0 && values.size() <= Math.min(FEW_VALUES, observed / 3)) {
      novel++;
    } else if (value instanceof Double && observed > 0) {
      plain++;
    }
  }

  private Object valueOf(String cell) {
    double number = Labels.truth(cell) >= 0 ? Labels.truth(cell) : parser.parse(cell);
    return Double.isNaN(number) ? cell : (Object) number;
  }

  /** Whether the row is surely names, and not merely unlike data. */
  boolean isClearHeader() {
    return verdict() == Verdict.HEADER && words + novel > Math.max(1, known + plain);
  }

  Verdict verdict() {
    int dataLike = known + plain;
    if (seen.isEmpty()) {
      return Verdict.DATA;
    } else if (numbers.isEmpty()) {
      // A name may also be a value of its column, as y is above y and n.
      return words > 0 || known == 0 || (!repeats && novel >= known)
          ? Verdict.HEADER
          : Verdict.DATA;
    } else if (repeats) {
      return words > dataLike ? Verdict.HEADER : Verdict.DATA;
    } else if (words > 0) {
      boolean named = words + novel > dataLike || (counts() && numbers.size() >= 3);
      return named ? Verdict.HEADER : knownWords > words ? Verdict.DATA : Verdict.UNCLEAR;
    } else if (counts() && numbers.size() >= 3) {
      // Column numbers, as pandas writes them, or years.
      if (novel + whole > 1 || (novel + whole == 1 && numbers.get(0) == 0)) {
        return Verdict.HEADER;
      }
      return novel + whole == 1 || numbers.size() >= 5 ? Verdict.UNCLEAR : Verdict.DATA;
    }
    return novel + whole > 1 && 2 * (novel + whole) > numbers.size()
        ? Verdict.UNCLEAR
        : Verdict.DATA;
  }

  /** Whether the row's numbers go up by one. */
  private boolean counts() {
    for (int i = 1; i < numbers.size(); i++) {
      if (numbers.get(i) != Math.rint(numbers.get(i - 1)) + 1) {
        return false;
      }
    }
    return true;
  }
}

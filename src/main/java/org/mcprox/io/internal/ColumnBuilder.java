package org.mcprox.io.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.io.Column;

/**
 * Collects a column's cells. It starts with a byte a cell, and moves on to doubles or to int codes
 * when the distinct spellings become many.
 */
public final class ColumnBuilder {
  private static final int NARROW_LEVELS = 255;

  /** Past so many spellings, numbers with a fraction are measurements and not states. */
  private static final int FRACTION_LEVELS = 24;

  private static final byte[] NO_BYTES = {};
  private static final int[] NO_INTS = {};
  private static final double[] NO_DOUBLES = {};

  /** Which array holds the cells. */
  private enum Store {
    NARROW,
    WIDE,
    NUMBERS
  }

  private final NumberParser parser;
  private final MissingCells missingCells;
  private final List<String> spellings = new ArrayList<>();
  private final Map<String, Integer> codeOf = new HashMap<>();
  private final byte[] digitCodes = new byte[100];
  private Store store = Store.NARROW;
  private byte[] narrow;
  private int[] wide = NO_INTS;
  private double[] numbers = NO_DOUBLES;
  private int capacity;
  private int size;
  private int missing;
  private int traits;
  private boolean filled;
  private boolean words;
  private boolean fractions;

  ColumnBuilder(NumberParser parser, MissingCells missingCells, int expectedRows) {
    this.missingCells = missingCells;
    this.parser = parser;
    capacity = Math.max(1, expectedRows);
    narrow = new byte[Math.min(capacity, 128)];
  }

  public static Column of(String name, double[] values) {
    ColumnBuilder builder =
        new ColumnBuilder(new NumberParser(true, false), MissingCells.USUAL, values.length);
    for (double value : values) {
      if (builder.store == Store.NUMBERS && Double.isFinite(value)) {
        builder.addNumber(value + 0.0);
      } else {
        builder.add(Double.isNaN(value) ? "" : Labels.spell(value));
      }
    }
    return builder.build(name);
  }

  public static Column of(String name, @Nullable String[] cells) {
    ColumnBuilder builder =
        new ColumnBuilder(new NumberParser(true, false), MissingCells.USUAL, cells.length);
    for (String cell : cells) {
      builder.add(cell == null ? "" : cell.strip());
    }
    return builder.build(name);
  }

  /** The flags of {@link NumberParser} over all cells, or 0 if any cell is a word. */
  int traits() {
    return words ? 0 : traits;
  }

  /** Whether every cell was empty. */
  boolean isBlank() {
    return !filled;
  }

  /** Keeps a column that is not wanted out of {@link #traits}. */
  void ignore() {
    traits = 0;
  }

  void addBlank() {
    String meaning = missingCells.blank();
    boolean wasFilled = filled;
    if (meaning == null) {
      addMissing();
    } else {
      add(meaning);
    }
    filled = wasFilled;
  }

  private void addMissing() {
    missing++;
    if (store == Store.NUMBERS) {
      addNumber(Double.NaN);
    } else {
      addCode(0);
    }
  }

  void add(String cell) {
    add(cell.toCharArray(), 0, cell.length());
  }

  /** Adds a cell that has been trimmed. */
  void add(char[] chars, int from, int to) {
    if (store == Store.NUMBERS) {
      double value = parser.parse(chars, from, to);
      if (!Double.isNaN(value)
          && !missingCells.includes(value)
          && (fractions || parser.traits() != NumberParser.IDENTIFIER)) {
        traits |= parser.traits();
        addNumber(value);
        return;
      }
    } else if (store == Store.NARROW) {
      int small = smallInteger(chars, from, to);
      if (small >= 0 && digitCodes[small] != 0) {
        addCode(digitCodes[small] & 0xFF);
        return;
      }
    }
    addText(new String(chars, from, to - from), smallInteger(chars, from, to));
  }

  /** The value of a plain integer below 100, else -1. */
  private static int smallInteger(char[] chars, int from, int to) {
    if (to == from || to - from > 2) {
      return -1;
    }
    int last = chars[to - 1] - '0';
    int tens = to - from == 1 ? 0 : chars[from] > '0' ? chars[from] - '0' : -1;
    return last >= 0 && last <= 9 && tens >= 0 && tens <= 9 ? 10 * tens + last : -1;
  }

  private void addText(String cell, int small) {
    Integer known = codeOf.get(cell);
    if (known != null) {
      addCode(known);
    } else if (missingCells.includes(cell, parser)) {
      filled = true;
      addMissing();
    } else {
      filled = true;
      if (store == Store.NUMBERS) {
        numbersToCodes();
      }
      double value = parser.parse(cell);
      words |= Double.isNaN(value);
      fractions |= value != Math.rint(value);
      traits |= parser.traits();
      boolean full = spellings.size() >= (fractions ? FRACTION_LEVELS : NARROW_LEVELS);
      boolean spelled = words || (!fractions && (traits & NumberParser.IDENTIFIER) != 0);
      if (store == Store.NARROW && full && !spelled) {
        codesToNumbers();
        addNumber(value);
        return;
      }
      if (store == Store.NARROW && spellings.size() == NARROW_LEVELS) {
        widen();
      }
      int code = register(cell);
      if (small >= 0 && store == Store.NARROW) {
        digitCodes[small] = (byte) code;
      }
      addCode(code);
    }
  }

  private int register(String spelling) {
    Integer known = codeOf.putIfAbsent(spelling, spellings.size() + 1);
    if (known != null) {
      return known;
    }
    spellings.add(spelling);
    return spellings.size();
  }

  private int grown() {
    if (size >= capacity) {
      capacity = size + Math.max(size / 4, Math.min(size, 4096));
    }
    return capacity;
  }

  private void addNumber(double value) {
    if (size == numbers.length) {
      numbers = Arrays.copyOf(numbers, grown());
    }
    numbers[size++] = value;
  }

  private void addCode(int code) {
    if (store == Store.NARROW) {
      if (size == narrow.length) {
        narrow = Arrays.copyOf(narrow, grown());
      }
      narrow[size++] = (byte) code;
    } else {
      if (size == wide.length) {
        wide = Arrays.copyOf(wide, grown());
      }
      wide[size++] = code;
    }
  }

  private void widen() {
    wide = new int[grown()];
    for (int row = 0; row < size; row++) {
      wide[row] = narrow[row] & 0xFF;
    }
    narrow = NO_BYTES;
    store = Store.WIDE;
  }

  private void codesToNumbers() {
    double[] valueOf = new double[spellings.size() + 1];
    valueOf[0] = Double.NaN;
    for (int code = 1; code < valueOf.length; code++) {
      valueOf[code] = parser.parse(spellings.get(code - 1));
    }
    numbers = new double[grown()];
    for (int row = 0; row < size; row++) {
      numbers[row] = valueOf[narrow[row] & 0xFF];
    }
    narrow = NO_BYTES;
    spellings.clear();
    codeOf.clear();
    store = Store.NUMBERS;
  }

  private void numbersToCodes() {
    wide = new int[grown()];
    for (int row = 0; row < size; row++) {
      wide[row] = Double.isNaN(numbers[row]) ? 0 : register(Labels.spell(numbers[row]));
    }
    numbers = NO_DOUBLES;
    store = Store.WIDE;
  }

  /** Ends the builder, whose arrays the column takes over. */
  Column build(String name) {
    if (store == Store.NUMBERS) {
      numbers = size == numbers.length ? numbers : Arrays.copyOf(numbers, size);
      return new NumberColumn(name, numbers, missing);
    }
    for (int i = 0; i < spellings.size(); i++) {
      String spelling = spellings.get(i);
      if (Double.isNaN(parser.parse(spelling)) && !Double.isNaN(Labels.number(spelling))) {
        throw new InputException(
            "Column "
                + Messages.quote(name)
                + " holds "
                + Messages.quote(spelling)
                + ", but the decimal mark is a comma. Save the table without thousands separators.");
      }
      spellings.set(i, words ? Labels.unguard(spelling) : spelling.replace(',', '.'));
    }
    int[] levelOf = new int[spellings.size()];
    List<String> levels = Labels.levels(spellings, levelOf);
    if (store == Store.NARROW) {
      narrow = size == narrow.length ? narrow : Arrays.copyOf(narrow, size);
      for (int row = 0; row < size; row++) {
        narrow[row] = (byte) (narrow[row] == 0 ? 0 : levelOf[(narrow[row] & 0xFF) - 1] + 1);
      }
    } else {
      wide = size == wide.length ? wide : Arrays.copyOf(wide, size);
      for (int row = 0; row < size; row++) {
        wide[row] = wide[row] == 0 ? 0 : levelOf[wide[row] - 1] + 1;
      }
    }
    return new CodedColumn(name, levels, narrow, wide);
  }
}

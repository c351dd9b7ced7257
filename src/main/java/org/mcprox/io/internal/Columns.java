package org.mcprox.io.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.mcprox.InputException;
import org.mcprox.io.Column;
import org.mcprox.io.Table;

/** What the models need from columns beyond the public interface. */
public final class Columns {
  /** From {@link #match}: the cell is missing. */
  public static final int MISSING = -1;

  /** From {@link #match}: the cell is none of the levels. */
  public static final int UNKNOWN = -2;

  private static final int FEW_LEVELS = 10;

  /** A number as a spreadsheet displays it: 1,234.5 or 12% or $3 or (4). */
  private static final String DISPLAYED =
      "[-+(]?\\p{Sc}? ?(\\d++|\\d{1,3}+([,.'\\h]\\d{3}(?!\\d)){1,6})([.,]\\d++)?\\h?[-)%\\p{Sc}]?";

  private Columns() {}

  /**
   * A numeric column's values, NaN where missing. This is the column's own array where it has one,
   * so it must never be written to.
   */
  public static double[] values(Column column) {
    if (column instanceof NumberColumn numbers) {
      return numbers.values();
    }
    double[] values = new double[column.size()];
    for (int row = 0; row < values.length; row++) {
      values[row] = column.number(row);
    }
    return values;
  }

  /** As {@link #values}, but text is refused with the place of the first word. */
  public static double[] numbers(Table table, String name) {
    Column column = table.column(name);
    if (!column.isNumeric()) {
      throw new InputException(firstWord(table, column) + ".");
    }
    return values(column);
  }

  /**
   * The names in a list that was split at its commas, with those rejoined that have commas of their
   * own.
   */
  public static List<String> rejoin(Table table, List<String> pieces) {
    List<String> names = new ArrayList<>();
    int from = 0;
    while (from < pieces.size()) {
      int to = from + 1;
      while (to <= pieces.size() && !table.has(String.join(",", pieces.subList(from, to)))) {
        to++;
      }
      to = to > pieces.size() ? from + 1 : to;
      names.add(String.join(",", pieces.subList(from, to)));
      from = to;
    }
    return names;
  }

  /** The number of levels, without spelling them. */
  public static int levelCount(Column column) {
    return column instanceof NumberColumn n ? n.distinct().length : column.levels().size();
  }

  /**
   * Refuses a column that is text only by accident: numbers with a stray word or an infinity. Call
   * it before a text column is taken for a factor or for states.
   *
   * @param remedy a sentence that ends the message
   */
  public static void rejectStrayWords(Table table, Column column, String remedy) {
    if (column.isNumeric() || Factor.isDeclared(column)) {
      return;
    }
    List<String> levels = column.levels();
    NumberParser parser = new NumberParser(true, true);
    boolean[] word = new boolean[levels.size()];
    int wordLevels = 0;
    int infinite = 0;
    boolean fractions = false;
    for (int level = 0; level < word.length; level++) {
      double value = parser.parse(levels.get(level));
      word[level] = Double.isNaN(value);
      fractions |= Math.abs(value % 1) > 0;
      wordLevels += word[level] ? 1 : 0;
      infinite += word[level] && Labels.isInfinite(levels.get(level)) ? 1 : 0;
    }
    int numberLevels = word.length - wordLevels;
    if (word.length > FEW_LEVELS
        && levels.stream().allMatch(Pattern.compile(DISPLAYED).asMatchPredicate())) {
      throw new InputException(
          firstWord(table, column)
              + ". Save numbers with no thousands separator, brackets, percent sign or currency. "
              + remedy);
    }
    boolean logical =
        levels.size() == 2
            && Labels.key(levels.get(0)).equals("0")
            && Labels.key(levels.get(1)).equals("1");
    if (numberLevels == 0 || wordLevels == 0 || logical) {
      return;
    }
    long words = Arrays.stream(column.codes()).filter(code -> code >= 0 && word[code]).count();
    int observed = column.size() - column.missingCount();
    boolean few = (words == 1 && observed > 2) || words * 10 <= observed;
    boolean measured =
        (fractions && numberLevels > FEW_LEVELS)
            || ((numberLevels > FEW_LEVELS || (fractions && numberLevels > 3))
                && (words * 2 < observed || numberLevels > 3 * wordLevels));
    boolean placeholder =
        wordLevels == 1 && numberLevels > 1 && levels.stream().anyMatch(Labels::isPlaceholder);
    if (infinite == wordLevels || few || measured || placeholder) {
      throw new InputException(
          firstWord(table, column)
              + ", though "
              + (observed - words)
              + " of the column's "
              + observed
              + " cells are. Mend it, or if it is missing, write NA or name it with --na.  "
              + remedy);
    }
  }

  /**
   * A warning for each text column with labels that differ only in case, spaces or Unicode form.
   */
  public static List<String> lookAlikes(List<Column> columns) {
    List<String> found = new ArrayList<>();
    for (Column column : columns) {
      List<String> alike = column.isNumeric() ? List.of() : lookAlikeLabels(column.levels());
      if (!alike.isEmpty()) {
        found.add("In column " + Messages.quote(column.name()) + ", " + describeLookAlikes(alike));
      }
    }
    return found.size() <= FEW_LEVELS
        ? found
        : List.of(found.get(0) + " So it is in " + (found.size() - 1) + " more columns.");
  }

  /** The first labels that look alike, or none. */
  public static List<String> lookAlikeLabels(List<String> labels) {
    Map<String, String> seen = new HashMap<>();
    for (String label : labels) {
      String earlier = seen.putIfAbsent(Labels.folded(label), label);
      if (earlier != null) {
        return List.of(earlier, label);
      }
    }
    return List.of();
  }

  public static String describeLookAlikes(List<String> alike) {
    return Messages.quote(alike.get(0))
        + " and "
        + Messages.quote(alike.get(1))
        + " differ only in case, spaces or Unicode form, and are taken for different values. Spell them alike if they are one.";
  }

  /** Where a text column's first word is. A number with a decimal comma is the last resort. */
  private static String firstWord(Table table, Column column) {
    if (Factor.isDeclared(column)
        || column.levels().stream().noneMatch(level -> Double.isNaN(Labels.number(level)))) {
      return "Column " + Messages.quote(column.name()) + " holds labels, not numbers";
    }
    for (NumberParser parser = new NumberParser(true, true);
        ;
        parser = new NumberParser(true, false)) {
      for (int row = 0; row < column.size(); row++) {
        String text = column.text(row);
        if (text != null && Double.isNaN(parser.parse(text))) {
          return "At "
              + table.place(row, column.name())
              + ": "
              + Messages.quote(text)
              + (Labels.isInfinite(text) ? " is not a finite number" : " is not a number");
        }
      }
    }
  }

  /**
   * Each row's index in a stored model's levels, {@link #MISSING} or {@link #UNKNOWN}. Another
   * spelling of a level, as 1.0 for 1 or TRUE for yes, matches it too.
   */
  public static int[] match(Column column, List<String> levels) {
    Map<String, Integer> exact = new HashMap<>();
    Map<String, Integer> loose = new HashMap<>();
    for (int level = 0; level < levels.size(); level++) {
      exact.put(levels.get(level), level);
      loose.merge(Labels.key(levels.get(level)), level, (first, second) -> UNKNOWN);
    }
    List<String> own = column.levels();
    int[] levelOf = new int[own.size()];
    for (int i = 0; i < levelOf.length; i++) {
      String label = own.get(i);
      levelOf[i] = exact.getOrDefault(label, loose.getOrDefault(Labels.key(label), UNKNOWN));
    }
    int[] codes = column.codes();
    for (int row = 0; row < codes.length; row++) {
      codes[row] = codes[row] < 0 ? MISSING : levelOf[codes[row]];
    }
    return codes;
  }

  /** A hash of the names and cells. */
  public static String sha256(List<Column> columns) {
    MessageDigest digest = TextInput.newDigest();
    for (Column column : columns) {
      digest.update((column.name() + "\0").getBytes(UTF_8));
      ByteBuffer cells = ByteBuffer.allocate(Double.BYTES * column.size());
      if (column.isNumeric()) {
        cells.asDoubleBuffer().put(values(column));
      } else {
        digest.update(String.join("\0", column.levels()).getBytes(UTF_8));
        cells.asIntBuffer().put(column.codes());
      }
      digest.update(cells);
    }
    return HexFormat.of().formatHex(digest.digest());
  }
}

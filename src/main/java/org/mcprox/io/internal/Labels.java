package org.mcprox.io.internal;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** The rules for a cell's text: what is missing, what spells the same value, and the order. */
public final class Labels {
  private static final Set<String> MISSING =
      Set.of("", ".", "?", "na", "nan", "-nan", "n/a", "#n/a", "<na>", "#null!");
  private static final Set<String> INFINITE =
      Set.of("inf", "+inf", "-inf", "infinity", "+infinity", "-infinity");

  private static final Pattern FORMAT_MARKS = Pattern.compile("[\\s\\p{Z}\\p{Cf}]+");

  private Labels() {}

  static boolean isMissing(String cell) {
    // "Na" is sodium and "Nan" a name, so a capital followed by lower case is a value.
    return cell.length() <= 6
        && !cell.equals("Na")
        && !cell.equals("Nan")
        && MISSING.contains(cell.toLowerCase(Locale.ROOT));
  }

  /** Whether the cell probably stands for a missing value, though it is not taken for one. */
  public static boolean isPlaceholder(String cell) {
    return cell.startsWith("#")
        || List.of("?", "na", "n/a", ".", "-", "--", "null", "missing", "n.a.")
            .contains(cell.toLowerCase(Locale.ROOT));
  }

  static boolean isInfinite(String cell) {
    return INFINITE.contains(cell.toLowerCase(Locale.ROOT))
        || (Double.isNaN(number(cell)) && cell.matches("[-+]?\\d++(\\.\\d*+)?[eE]\\+?\\d++"));
  }

  /** The label's value, or NaN if it is not a finite number. */
  public static double number(String label) {
    return new NumberParser(true, false).parse(label);
  }

  /** 1 for yes or true, 0 for no or false, in any case; else -1. */
  static int truth(String label) {
    if (label.equalsIgnoreCase("yes") || label.equalsIgnoreCase("true")) {
      return 1;
    }
    return label.equalsIgnoreCase("no") || label.equalsIgnoreCase("false") ? 0 : -1;
  }

  /** One string for all the spellings of a value: 1, 1.0, yes and TRUE share theirs. */
  public static String key(String label) {
    NumberParser parser = new NumberParser(true, false);
    double value = parser.parse(label);
    if (!Double.isNaN(value)) {
      boolean rounded = (parser.traits() & NumberParser.IDENTIFIER) != 0 && Math.abs(value) >= 1e15;
      return rounded ? label : spell(value);
    }
    int truth = truth(label);
    return truth < 0 ? label : Integer.toString(truth);
  }

  /** A form that reads back as the same double in any locale; integers have no point. */
  public static String spell(double value) {
    if (Double.isInfinite(value)) {
      return value > 0 ? "Inf" : "-Inf";
    }
    if (value == Math.rint(value) && Math.abs(value) < 1e15) {
      return Long.toString((long) value);
    }
    // Double.toString changed its digits in Java 19; this one is the same on every release.
    return NumberOutput.toString(value, true);
  }

  /**
   * Merges the spellings of each value and sorts the values.
   *
   * @param levelOf receives each spelling's index in the result
   */
  public static List<String> levels(List<String> spellings, int[] levelOf) {
    boolean numeric = true;
    boolean logical = true;
    for (String spelling : spellings) {
      double value = number(spelling);
      numeric &= !Double.isNaN(value);
      logical &= value == 0 || value == 1 || truth(spelling) >= 0;
    }
    Level[] sorted = new Level[spellings.size()];
    for (int i = 0; i < sorted.length; i++) {
      String spelling = spellings.get(i);
      if (numeric || logical) {
        String key = key(spelling);
        sorted[i] = new Level(number(key), key, spelling, i);
      } else {
        String key = truth(spelling) < 0 ? spelling : spelling.toLowerCase(Locale.ROOT);
        sorted[i] = new Level(0, key, spelling, i);
      }
    }
    Arrays.sort(sorted);
    List<String> levels = new ArrayList<>();
    for (int i = 0; i < sorted.length; i++) {
      if (i == 0 || !sorted[i].key.equals(sorted[i - 1].key)) {
        levels.add(sorted[i].spelling);
      }
      levelOf[sorted[i].index] = levels.size() - 1;
    }
    return List.copyOf(levels);
  }

  /** One string for labels that differ only in case, spaces or Unicode form. */
  public static String folded(String label) {
    return FORMAT_MARKS
        .matcher(Normalizer.normalize(label, Normalizer.Form.NFKC))
        .replaceAll("")
        .toLowerCase(Locale.ROOT);
  }

  /** The text with an apostrophe before it if a spreadsheet would run it as a formula. */
  public static String guard(String text) {
    return needsGuard(text) ? "'" + text : text;
  }

  /** Undoes {@link #guard}. */
  static String unguard(String text) {
    return text.startsWith("'") && needsGuard(text) ? text.substring(1) : text;
  }

  private static boolean needsGuard(String text) {
    int at = 0;
    while (at < text.length() && text.charAt(at) == '\'') {
      at++;
    }
    return at + 1 < text.length()
        && "=+-@\t\r".indexOf(text.charAt(at)) >= 0
        && Double.isNaN(number(text.substring(at)));
  }

  /**
   * A spelling in sorted order: by value, then alphabetically, then the shortest spelling first.
   */
  private record Level(double value, String key, String spelling, int index)
      implements Comparable<Level> {
    @Override
    public int compareTo(Level other) {
      int order = Double.compare(value, other.value);
      order = order != 0 ? order : key.compareToIgnoreCase(other.key);
      order = order != 0 ? order : other.key.compareTo(key);
      order = order != 0 ? order : spelling.length() - other.spelling.length();
      return order != 0 ? order : spelling.compareTo(other.spelling);
    }
  }
}

package org.mcprox.io.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Finds the character that splits the first lines of a file most evenly and cleanly. */
final class Delimiters {
  /** In the order that settles a tie. */
  private static final String CANDIDATES = "\t;|, ";

  private Delimiters() {}

  /** The sample holds whole lines. */
  static char detect(String sample) {
    if (sample.length() > 5
        && sample.startsWith("sep=")
        && sample.charAt(5) < ' '
        && CANDIDATES.indexOf(sample.charAt(4)) >= 0) {
      return sample.charAt(4);
    }
    List<String> lines = linesWithoutQuotedText(sample);
    char best = ',';
    int[] bestScore = null;
    StringBuilder present = new StringBuilder();
    for (int index = 0; index < CANDIDATES.length(); index++) {
      char candidate = CANDIDATES.charAt(index);
      for (String line : lines) {
        if (line.indexOf(candidate) >= 0) {
          present.append(candidate);
          break;
        }
      }
    }
    if (present.length() == 1 && present.charAt(0) != ' ') {
      return present.charAt(0);
    }
    for (char candidate : present.toString().toCharArray()) {
      int[] score = score(lines, candidate);
      if ((score[0] > 0 || candidate != ' ')
          && (bestScore == null || Arrays.compare(score, bestScore) > 0)) {
        best = candidate;
        bestScore = score;
      }
    }
    return best;
  }

  /**
   * In order of weight: whether most lines split, whether no other delimiter is left in their
   * words, whether they split evenly, the lines that split evenly, and the characters in numbers.
   */
  private static int[] score(List<String> lines, char delimiter) {
    List<List<String>> rows = new ArrayList<>();
    for (String line : lines) {
      rows.add(split(line, delimiter));
    }
    // Titles come first, so the later lines show the table's width.
    List<List<String>> later = rows.subList(rows.size() / 2, rows.size());
    int width = Layout.commonWidth(later);
    NumberParser parser = new NumberParser(true, true);
    int divided = 0;
    int even = 0;
    int leftOver = 0;
    int inNumbers = 0;
    for (List<String> row : later) {
      divided += row.size() > 1 ? 1 : 0;
      even += row.size() == width && width > 1 ? 1 : 0;
      for (String cell : row) {
        if (!Double.isNaN(parser.parse(cell))) {
          inNumbers += cell.length();
        } else {
          for (int i = 0; i < CANDIDATES.length() - 1; i++) {
            leftOver += cell.indexOf(CANDIDATES.charAt(i)) >= 0 ? 1 : 0;
          }
        }
      }
    }
    int regular = 0;
    for (List<String> row : rows) {
      regular += row.size() > 1 && (row.size() == width || row.size() == width - 1) ? 1 : 0;
    }
    return new int[] {
      2 * divided >= later.size() ? 1 : 0,
      leftOver == 0 ? 1 : 0,
      2 * even > later.size() ? 1 : 0,
      regular,
      inNumbers
    };
  }

  private static List<String> split(String line, char delimiter) {
    List<String> cells = new ArrayList<>();
    int start = 0;
    for (int at = 0; at <= line.length(); at++) {
      if (at == line.length()
          || line.charAt(at) == delimiter
          || (delimiter == ' ' && line.charAt(at) == '\t')) {
        if (delimiter != ' ' || at > start) {
          cells.add(line.substring(start, at).trim());
        }
        start = at + 1;
      }
    }
    return cells;
  }

  /** The lines that are not blank, with a letter in place of each quoted cell. */
  private static List<String> linesWithoutQuotedText(String sample) {
    List<String> lines = new ArrayList<>();
    char[] text = (sample + "\n").toCharArray();
    int start = 0;
    int kept = 0;
    for (int at = 0; at < text.length; at++) {
      char c = text[at];
      if (c == '\n' || c == '\r') {
        String line = new String(text, start, kept - start);
        if (!line.isBlank()) {
          lines.add(line);
        }
        start = kept;
      } else if (c == '"' && (kept == start || CANDIDATES.indexOf(text[kept - 1]) >= 0)) {
        do {
          at = sample.indexOf('"', at + 1) + 1;
        } while (at > 0 && text[at] == '"');
        at = (at == 0 ? sample.length() : at) - 1;
        text[kept++] = 'q';
      } else {
        text[kept++] = c;
      }
    }
    return lines;
  }
}

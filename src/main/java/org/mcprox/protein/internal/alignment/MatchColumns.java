package org.mcprox.protein.internal.alignment;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.protein.Alphabet;
import org.mcprox.protein.internal.alignment.SequenceFile.Row;

/**
 * Tells an alignment's match columns from its inserts, by whichever convention the file follows.
 */
final class MatchColumns {
  private final SequenceFile file;
  private final Alphabet alphabet;
  private final boolean rectangular;

  /** The match columns of a rectangular file, or null where each row marks its own inserts. */
  private final int @Nullable [] shared;

  private final int width;

  MatchColumns(SequenceFile file, Alphabet alphabet, @Nullable Row focus, List<String> notes) {
    this.file = file;
    this.alphabet = alphabet;
    rectangular = oddRow(row -> row.text().length()) == null;
    shared = choose(focus, notes);
    width = of(file.rows().get(0)).length;
    if (width == 0) {
      throw file.error("the sequences have no match columns");
    }
  }

  int width() {
    return width;
  }

  /** Whether all rows are equally long with their inserts, as in A2M and unlike in A3M. */
  boolean isRectangular() {
    return rectangular;
  }

  /** Where in the row's text the match columns are. */
  int[] of(Row row) {
    return shared != null ? shared : marked(row);
  }

  private int @Nullable [] choose(@Nullable Row focus, List<String> notes) {
    Row first = file.rows().get(0);
    boolean lower = has(c -> c != '.' && Letters.marksInsert(alphabet, (char) c));
    if (!file.reference().isEmpty()) {
      requireEqual(row -> row.text().length(), "characters");
      return fromReference(first.text().length());
    } else if (lower && !has(c -> c >= 'A' && c <= 'Z')) {
      notes.add("No letter is in upper case, so lower case is read as residues, not as inserts.");
      return all();
    }
    int[] ofFirst = marked(first);
    if (rectangular && file.rows().stream().allMatch(row -> Arrays.equals(marked(row), ofFirst))) {
      return ofFirst;
    } else if (!lower && (rectangular || oddRow(row -> marked(row).length) != null)) {
      int[] columns = all();
      notes.add("Dots share their columns with residues, so they are read as gaps.");
      return columns;
    } else if (rectangular
        && focus != null
        && !isDashedForInserts()
        && oddRow(row -> marked(row).length) != null) {
      notes.add(
          "Upper and lower case share columns, so the focus sequence decides which are inserts.");
      return marked(focus);
    }
    if (rectangular && oddRow(row -> marked(row).length) != null && isDashedForInserts()) {
      return withoutLowerCase();
    }
    requireEqual(row -> marked(row).length, "match columns (lower case and dots are inserts)");
    return null;
  }

  /** As Pfam writes FASTA: a column with lower case has no upper case, and its gaps are dashes. */
  private boolean isDashedForInserts() {
    int[] matches = withoutLowerCase();
    return file.rows().stream()
        .allMatch(
            row ->
                IntStream.range(0, row.text().length())
                    .allMatch(
                        at ->
                            !Character.isUpperCase(row.text().charAt(at))
                                || Arrays.binarySearch(matches, at) >= 0));
  }

  private int[] withoutLowerCase() {
    return IntStream.range(0, file.rows().get(0).text().length())
        .filter(
            at ->
                file.rows().stream()
                    .allMatch(
                        row ->
                            row.text().charAt(at) == '.'
                                || !Letters.marksInsert(alphabet, row.text().charAt(at))))
        .toArray();
  }

  private int[] fromReference(int length) {
    String reference = file.reference();
    if (reference.length() != length) {
      throw file.error(
          "the #=GC RF line has "
              + reference.length()
              + " characters, but the sequences have "
              + length);
    }
    return IntStream.range(0, length)
        .filter(at -> ".-_~".indexOf(reference.charAt(at)) < 0)
        .toArray();
  }

  private int[] all() {
    requireEqual(row -> row.text().length(), "columns");
    return IntStream.range(0, file.rows().get(0).text().length()).toArray();
  }

  private int[] marked(Row row) {
    String text = row.text();
    int[] positions = new int[text.length()];
    int count = 0;
    for (int at = 0; at < text.length(); at++) {
      if (!Letters.marksInsert(alphabet, text.charAt(at))) {
        positions[count++] = at;
      }
    }
    return Arrays.copyOf(positions, count);
  }

  private boolean has(IntPredicate kind) {
    for (Row row : file.rows()) {
      for (int at = 0; at < row.text().length(); at++) {
        if (kind.test(row.text().charAt(at))) {
          return true;
        }
      }
    }
    return false;
  }

  private void requireEqual(ToIntFunction<Row> length, String what) {
    Row odd = oddRow(length);
    if (odd != null) {
      int usual = usual(length);
      long others = file.rows().stream().filter(row -> length.applyAsInt(row) != usual).count() - 1;
      throw file.error(
          odd.describe()
              + " has "
              + length.applyAsInt(odd)
              + " "
              + what
              + ", where the commonest number is "
              + usual
              + (others == 0
                  ? ""
                  : "; " + others + " more differ. Are the sequences aligned? Align them first"));
    }
  }

  private @Nullable Row oddRow(ToIntFunction<Row> length) {
    int usual = usual(length);
    return file.rows().stream()
        .filter(row -> length.applyAsInt(row) != usual)
        .findFirst()
        .orElse(null);
  }

  /** The commonest length, so that a faulty first row is the one that gets named. */
  private int usual(ToIntFunction<Row> length) {
    Map<Integer, Integer> counts = new LinkedHashMap<>();
    file.rows().forEach(row -> counts.merge(length.applyAsInt(row), 1, Integer::sum));
    return Collections.max(counts.entrySet(), Map.Entry.comparingByValue()).getKey();
  }
}

package org.mcprox.protein.internal.alignment;

import java.util.stream.IntStream;

/**
 * The columns that are modelled, and what they are called.
 *
 * @param width the number of match columns in the file
 * @param columns which of those, from 0
 * @param numbers each site's number in the results
 * @param focusName the focus sequence's name, or empty
 * @param focus its letter at each site, or empty
 * @param residues each site's number among its residues
 * @param inserts all its residues, those at no site in lower case; or empty
 */
@SuppressWarnings("ArrayRecordComponent")
public record Sites(
    int width,
    int[] columns,
    int[] numbers,
    String focusName,
    String focus,
    int[] residues,
    String inserts) {
  static Sites all(int width) {
    return new Sites(
        width,
        IntStream.range(0, width).toArray(),
        IntStream.rangeClosed(1, width).toArray(),
        "",
        "",
        IntStream.rangeClosed(1, width).toArray(),
        "");
  }

  public int count() {
    return columns.length;
  }

  public char focusLetter(int site) {
    return focus.isEmpty() ? '-' : focus.charAt(site);
  }

  Sites numbered(int[] others) {
    return new Sites(width, columns, others, focusName, focus, residues, inserts);
  }

  /** Where the sites are in the focus's whole sequence, which has {@link #inserts}' length. */
  public int[] placesInFocus() {
    return IntStream.range(0, inserts.length())
        .filter(at -> !Character.isLowerCase(inserts.charAt(at)))
        .toArray();
  }
}

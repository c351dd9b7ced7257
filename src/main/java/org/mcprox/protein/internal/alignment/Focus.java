package org.mcprox.protein.internal.alignment;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.mcprox.io.internal.Messages;
import org.mcprox.protein.internal.alignment.SequenceFile.Row;

/** The sequence whose residues choose the columns, and whose header numbers them. */
final class Focus {
  private static final Pattern REGION = Pattern.compile("/(\\d{1,9})-(\\d{1,9})$");

  private Focus() {}

  /** By its whole name, else by its name without the region, else by the start of its name. */
  static Row find(SequenceFile file, String name, List<String> notes) {
    List<Predicate<String>> rules =
        List.of(name::equals, id -> id.startsWith(name + "/"), id -> id.startsWith(name));
    for (Predicate<String> rule : rules) {
      List<Row> found = file.rows().stream().filter(row -> rule.test(row.name())).toList();
      if (found.size() > 1) {
        notes.add(
            found.size()
                + " names match "
                + Messages.quote(name)
                + "; the focus is the first, "
                + found.get(0).describe()
                + ".");
      }
      if (!found.isEmpty()) {
        return found.get(0);
      }
    }
    throw file.error(
        "no sequence's name starts with "
            + Messages.quote(name)
            + ". The names are "
            + Messages.some(file.rows().stream().map(Row::name).toList(), 4));
  }

  /** The match columns in which the focus has a residue, numbered by its residues. */
  static Sites sites(Row focus, int[] positions) {
    String text = focus.text();
    int[] before = new int[text.length() + 1];
    for (int at = 0; at < text.length(); at++) {
      before[at + 1] = before[at] + (isResidue(text.charAt(at)) ? 1 : 0);
    }
    int[] columns =
        IntStream.range(0, positions.length)
            .filter(column -> isResidue(text.charAt(positions[column])))
            .toArray();
    StringBuilder letters = new StringBuilder();
    Arrays.stream(columns).forEach(column -> letters.append(text.charAt(positions[column])));
    int start = start(focus);
    int[] numbers =
        Arrays.stream(columns).map(column -> start + before[positions[column]]).toArray();
    char[] whole = text.toLowerCase(Locale.ROOT).toCharArray();
    Arrays.stream(columns)
        .forEach(
            column -> whole[positions[column]] = Character.toUpperCase(whole[positions[column]]));
    return new Sites(
        positions.length,
        columns,
        numbers,
        focus.name(),
        letters.toString(),
        numbers,
        new String(whole).replaceAll("[-.~_]", ""));
  }

  static void checkRange(Row focus, List<String> notes) {
    Matcher region = REGION.matcher(focus.name());
    long residues = focus.text().chars().filter(c -> isResidue((char) c)).count();
    if (region.find()
        && Math.abs(Integer.parseInt(region.group(2)) - start(focus)) + 1 != residues) {
      notes.add(
          "The focus sequence has "
              + residues
              + " residues, but its header's range is "
              + region.group().substring(1)
              + ". They are numbered on from "
              + start(focus)
              + ", which is wrong after any residue that was cut out.");
    }
  }

  /** The numbers that plmc gives: it counts the focus sequence's gaps as well as its residues. */
  static int[] plmcNumbers(Row focus, int[] positions, Sites sites) {
    int start = start(focus);
    return Arrays.stream(sites.columns()).map(column -> start + positions[column]).toArray();
  }

  private static int start(Row focus) {
    Matcher region = REGION.matcher(focus.name());
    return region.find() ? Integer.parseInt(region.group(1)) : 1;
  }

  private static boolean isResidue(char c) {
    return "-.~_".indexOf(c) < 0;
  }
}

package org.mcprox.protein.internal.alignment;

import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.io.internal.Messages;

/**
 * The rows of an alignment as they were written, inserts included.
 *
 * @param origin what to call it in messages
 * @param reference Stockholm's line that marks the match columns, or empty
 */
public record SequenceFile(String origin, Format format, List<Row> rows, String reference) {
  /** The layouts that are told apart by their first line. */
  public enum Format {
    FASTA,
    STOCKHOLM,
    CLUSTAL,
    LINES
  }

  /** One sequence, with the first word of its header and the line on which it starts. */
  public record Row(String name, long line, String text) {
    String describe() {
      return "sequence " + Messages.quote(name) + (line > 0 ? " (line " + line + ")" : "");
    }
  }

  /**
   * HH-suite stores these annotations as if they were sequences, and likewise a leading
   * NAME_consensus.
   */
  private static final Set<String> ANNOTATIONS = Set.of("ss_pred", "ss_conf", "ss_dssp", "sa_dssp");

  public static SequenceFile parse(String origin, BufferedReader text) throws IOException {
    Lines lines = new Lines(origin, text);
    String line = lines.next();
    while (line != null && isComment(line) && !isStockholm(line)) {
      line = lines.next();
    }
    if (line == null) {
      throw new InputException(origin + " holds no sequences.");
    } else if (isStockholm(line)) {
      return stockholm(lines);
    }
    if (line.matches("(CLUSTAL|MUSCLE|PROBCONS|MSAPROBS|Kalign)\\b.*\\s.*")) {
      return clustal(lines);
    }
    return line.startsWith(">") ? fasta(lines, line) : oneEachLine(lines, line);
  }

  InputException error(String cause) {
    return new InputException(origin + ": " + cause + ".");
  }

  private static SequenceFile fasta(Lines lines, String first) throws IOException {
    List<Row> rows = new ArrayList<>();
    StringBuilder text = new StringBuilder();
    String line = first;
    while (line != null) {
      String name = firstWord(line.substring(1).strip());
      long start = lines.number;
      text.setLength(0);
      for (line = lines.next(); line != null && !line.startsWith(">"); line = lines.next()) {
        if (!isComment(line)) {
          appendLetters(line, text);
        }
      }
      if (!ANNOTATIONS.contains(name) && !(rows.isEmpty() && name.endsWith("_consensus"))) {
        rows.add(new Row(name.isEmpty() ? "" + (rows.size() + 1) : name, start, text.toString()));
      }
    }
    return new SequenceFile(lines.origin, Format.FASTA, withoutStops(rows), "");
  }

  /** A translation's closing star is no column. It is kept unless every row has one. */
  private static List<Row> withoutStops(List<Row> rows) {
    if (!rows.stream().allMatch(row -> row.text.endsWith("*"))) {
      return rows;
    }
    return rows.stream()
        .map(row -> new Row(row.name, row.line, row.text.substring(0, row.text.length() - 1)))
        .toList();
  }

  private static SequenceFile oneEachLine(Lines lines, String first) throws IOException {
    List<Row> rows = new ArrayList<>();
    for (String line = first; line != null; line = lines.next()) {
      if (isComment(line)) {
        continue;
      }
      if (firstWord(line).length() < line.length() || line.startsWith(">")) {
        throw lines.error(
            Messages.quote(line)
                + " is not a sequence. The formats read are FASTA, A2M, A3M, Stockholm, Clustal and one"
                + " sequence a line; convert PHYLIP or NEXUS to FASTA");
      }
      rows.add(new Row("" + (rows.size() + 1), lines.number, line));
    }
    return new SequenceFile(lines.origin, Format.LINES, rows, "");
  }

  private static SequenceFile clustal(Lines lines) throws IOException {
    Map<String, Row> rows = new LinkedHashMap<>();
    for (String line = lines.next(); line != null; line = lines.next()) {
      if (!line.matches("[*:. ]+")) {
        String name = firstWord(line);
        // A line may end with the count of residues so far.
        String text =
            line.substring(name.length()).replaceFirst("\\s\\d+$", "").replaceAll("\\s", "");
        if (text.isEmpty()) {
          throw lines.error("a Clustal line needs a name, a space and a sequence");
        }
        rows.merge(
            name,
            new Row(name, lines.number, text),
            (before, more) -> new Row(name, before.line, before.text + more.text));
      }
    }
    return new SequenceFile(lines.origin, Format.CLUSTAL, List.copyOf(rows.values()), "");
  }

  private static SequenceFile stockholm(Lines lines) throws IOException {
    Map<String, StringBuilder> texts = new LinkedHashMap<>();
    List<Long> starts = new ArrayList<>();
    StringBuilder reference = new StringBuilder();
    String line = lines.next();
    for (; line != null && !line.equals("//"); line = lines.next()) {
      String name = firstWord(line);
      String rest = line.substring(name.length()).strip();
      if (name.equals("#=GC") && firstWord(rest).equals("RF")) {
        appendLetters(rest.substring(2), reference);
      } else if (!name.startsWith("#")) {
        if (rest.isEmpty()) {
          throw lines.error("a Stockholm line needs a name, a space and a sequence");
        }
        appendLetters(rest, texts.computeIfAbsent(name, key -> new StringBuilder()));
        if (starts.size() < texts.size()) {
          starts.add(lines.number);
        }
      }
    }
    if (line == null) {
      throw lines.error("the Stockholm file is cut short: it does not end with //");
    } else if (lines.next() != null) {
      throw lines.error("a second alignment starts here: give one alignment a file");
    }
    List<Row> rows = new ArrayList<>();
    texts.forEach(
        (name, text) -> rows.add(new Row(name, starts.get(rows.size()), text.toString())));
    return new SequenceFile(lines.origin, Format.STOCKHOLM, rows, reference.toString());
  }

  private static void appendLetters(String line, StringBuilder text) {
    for (int at = 0; at < line.length(); at++) {
      if (!isSpace(line.charAt(at))) {
        text.append(line.charAt(at));
      }
    }
  }

  private static String firstWord(String line) {
    int end = 0;
    while (end < line.length() && !isSpace(line.charAt(end))) {
      end++;
    }
    return line.substring(0, end);
  }

  private static boolean isSpace(char c) {
    return c <= ' ' || c == '\u00a0';
  }

  private static boolean isComment(String line) {
    return line.startsWith("#") || line.startsWith(";");
  }

  private static boolean isStockholm(String line) {
    return line.startsWith("#") && line.substring(1).strip().startsWith("STOCKHOLM");
  }

  /** The lines that are not blank, trimmed and counted. */
  private static final class Lines {
    final String origin;
    final BufferedReader text;
    long number;

    Lines(String origin, BufferedReader text) {
      this.origin = origin;
      this.text = text;
    }

    @Nullable String next() throws IOException {
      for (String line = text.readLine(); line != null; line = text.readLine()) {
        number++;

        String trimmed = line.trim();
        if (!trimmed.isEmpty()) {
          return trimmed;
        }
      }
      return null;
    }

    InputException error(String cause) {
      return new InputException(origin + ", line " + number + ": " + cause + ".");
    }
  }
}

package org.mcprox.protein;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mcprox.io.internal.Messages;
import org.mcprox.io.internal.TextInput;
import org.mcprox.protein.internal.alignment.AlignmentCoder;
import org.mcprox.protein.internal.alignment.CodedAlignment;
import org.mcprox.protein.internal.alignment.SequenceFile;
import org.mcprox.protein.internal.alignment.Sites;

/** Aligned sequences, without their inserts. Immutable. */
public final class Alignment {
  private final CodedAlignment coded;

  private Alignment(CodedAlignment coded) {
    this.coded = coded;
  }

  /** Reads FASTA, A2M, A3M, Stockholm, Clustal or one sequence a line, gzipped or not. */
  public static Alignment read(Path file) {
    return read(file, null, null);
  }

  /**
   * As {@link #read(Path)}.
   *
   * @param alphabet null to detect protein, RNA or DNA
   * @param focus the name of the sequence whose residues choose the columns, or null for all
   */
  public static Alignment read(Path file, @Nullable Alphabet alphabet, @Nullable String focus) {
    return read(file, alphabet, focus, false);
  }

  static Alignment read(
      Path file, @Nullable Alphabet alphabet, @Nullable String focus, boolean forModel) {
    try (TextInput input = TextInput.open(file)) {
      try {
        SequenceFile rows = SequenceFile.parse(input.name(), input.recordReader());
        return new Alignment(
            new AlignmentCoder(rows, alphabet, forModel).code(focus, input.sha256()));
      } catch (IOException e) {
        throw input.failure(e);
      }
    }
  }

  /** Sequences written as in a file, which are named 1, 2 and so on. */
  public static Alignment of(Alphabet alphabet, List<String> sequences) {
    List<SequenceFile.Row> rows = new ArrayList<>();
    sequences.forEach(text -> rows.add(new SequenceFile.Row("" + (rows.size() + 1), 0, text)));
    SequenceFile file = new SequenceFile("The alignment", SequenceFile.Format.LINES, rows, "");
    return new Alignment(new AlignmentCoder(file, alphabet, false).code(null, ""));
  }

  /**
   * The same alignment with its sites numbered by the focus sequence's residues. Without this, a
   * file that plmc can read is numbered as plmc does it, which counts the focus sequence's gaps
   * too.
   */
  public Alignment numberedByResidue() {
    return new Alignment(coded.numberedByResidue());
  }

  public Alphabet alphabet() {
    return coded.alphabet();
  }

  /** The number of sequences. */
  public int size() {
    return coded.size();
  }

  /** The number of sites: the columns that are kept. */
  public int length() {
    return coded.length();
  }

  /** The first word of each header. */
  public List<String> names() {
    return coded.names();
  }

  public String sequence(int index) {
    Objects.checkIndex(index, size());
    StringBuilder text = new StringBuilder();
    for (int site = 0; site < length(); site++) {
      text.append(alphabet().letters().charAt(coded.states()[site * size() + index]));
    }
    return text.toString();
  }

  /** What each site is called in the results: from 1, or from the focus sequence's header. */
  public int[] numbers() {
    return coded.sites().numbers().clone();
  }

  /** Letters such as X or N, which were read as gaps. */
  public long ambiguousLetters() {
    return coded.ambiguousLetters();
  }

  /** What was assumed in reading, a sentence each. */
  public List<String> warnings() {
    Sites sites = coded.sites();
    int[] residueNumbers = sites.residues();
    if (Arrays.equals(sites.numbers(), residueNumbers)) {
      return coded.warnings();
    }
    String numbering =
        "The focus sequence has gaps, and they count in the numbering, as they do in plmc: its last site, residue "
            + residueNumbers[length() - 1]
            + ", is numbered "
            + sites.numbers()[length() - 1]
            + ". Give --residue-numbers to count its residues only.";
    return Stream.concat(coded.warnings().stream(), Stream.of(numbering)).toList();
  }

  /** What was read, as in "3629 protein sequences of 159 sites". */
  @Override
  public String toString() {
    Sites sites = coded.sites();
    String kind = alphabet().toString();
    boolean named = !kind.equals(alphabet().letters());
    String noun = kind.length() == 3 ? kind.toUpperCase(Locale.ROOT) : kind;
    return Messages.count(size(), named ? noun + " sequence" : "sequence")
        + " of "
        + Messages.count(length(), "site")
        + (named ? "" : " over " + kind)
        + (sites.focus().isEmpty()
            ? ""
            : ", those of "
                + Messages.quote(sites.focusName())
                + " among "
                + sites.width()
                + " columns");
  }

  CodedAlignment coded() {
    return coded;
  }
}

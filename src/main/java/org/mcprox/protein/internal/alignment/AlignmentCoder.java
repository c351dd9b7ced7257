package org.mcprox.protein.internal.alignment;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import org.mcprox.io.internal.Messages;
import org.mcprox.protein.Alphabet;
import org.mcprox.protein.internal.alignment.SequenceFile.Row;

/** Turns a file's rows into states, and says what it assumed on the way. */
public final class AlignmentCoder {
  /** With more of the residues outside the alphabet than this, the alphabet is the wrong one. */
  private static final double MOST_AMBIGUOUS = 0.4;

  private static final String MISMATCH = ". The sequences do not match the model's alphabet";

  private final SequenceFile file;
  private final Alphabet alphabet;
  private final byte[] codes;
  private final List<String> warnings = new ArrayList<>();
  private final long[] ambiguous = new long[128];
  private final boolean forModel;
  private long residues;

  /** With {@code forModel} the alphabet is a fitted model's, so the user cannot choose another. */
  public AlignmentCoder(SequenceFile file, @Nullable Alphabet given, boolean forModel) {
    if (file.rows().isEmpty()) {
      throw file.error("there are no sequences");
    }
    this.file = file;
    this.forModel = forModel;
    alphabet = given != null ? given : Letters.detect(file.rows().stream().map(Row::text).toList());
    codes = Letters.codes(alphabet);
  }

  public CodedAlignment code(@Nullable String focusName, String hash) {
    Row focus = focusName == null ? null : Focus.find(file, focusName, warnings);
    MatchColumns match = new MatchColumns(file, alphabet, focus, warnings);
    Sites sites = focus == null ? Sites.all(match.width()) : Focus.sites(focus, match.of(focus));
    if (sites.count() == 0) {
      throw file.error("the focus sequence has no residue in any match column");
    }
    if ((long) sites.count() * file.rows().size() > Integer.MAX_VALUE - 8) {
      throw file.error("sequences times columns may be at most 2 billion");
    }
    byte[] states = new byte[sites.count() * file.rows().size()];
    for (int index = 0; index < file.rows().size(); index++) {
      Row row = file.rows().get(index);
      encode(row, match.of(row), sites.columns(), states, index);
    }
    long unknown = reportAmbiguous();

    if (focus != null) {
      sites = inAlphabetCase(sites);
      Focus.checkRange(focus, warnings);
      if (match.isRectangular() && file.format() == SequenceFile.Format.FASTA) {
        sites = sites.numbered(Focus.plmcNumbers(focus, match.of(focus), sites));
      }
    }
    List<String> names = file.rows().stream().map(Row::name).toList();
    return new CodedAlignment(alphabet, names, states, sites, unknown, List.copyOf(warnings), hash);
  }

  private Sites inAlphabetCase(Sites sites) {
    StringBuilder letters = new StringBuilder();
    for (int site = 0; site < sites.count(); site++) {
      char letter = sites.focusLetter(site);
      letters.append(
          codes[letter] >= 0
              ? alphabet.letters().charAt(codes[letter])
              : Character.toUpperCase(letter));
    }
    return new Sites(
        sites.width(),
        sites.columns(),
        sites.numbers(),
        sites.focusName(),
        letters.toString(),
        sites.residues(),
        sites.inserts());
  }

  private void encode(Row row, int[] positions, int[] columns, byte[] states, int index) {
    int gap = Letters.gap(alphabet);
    for (int site = 0; site < columns.length; site++) {
      char letter = row.text().charAt(positions[columns[site]]);
      int state = letter < codes.length ? codes[letter] : Letters.INVALID;
      if (state == Letters.INVALID) {
        throw file.error(
            row.describe()
                + " has "
                + Messages.quote("" + letter)
                + " at position "
                + (positions[columns[site]] + 1)
                + ", which is not in the alphabet "
                + alphabet.letters()
                + (forModel ? MISMATCH : ". For other letters, give --alphabet"));
      }
      residues += state == gap ? 0 : 1;
      if (state == Letters.AMBIGUOUS) {
        ambiguous[Character.toUpperCase(letter)]++;
        state = gap;
      }
      states[site * file.rows().size() + index] = (byte) state;
    }
  }

  private long reportAmbiguous() {
    long total = Arrays.stream(ambiguous).sum();
    StringJoiner each = new StringJoiner(", ", " (", ")");
    for (char letter = 0; letter < ambiguous.length; letter++) {
      if (ambiguous[letter] > 0) {
        each.add(ambiguous[letter] + " " + letter);
      }
    }
    if (total > MOST_AMBIGUOUS * residues) {
      throw file.error(
          total
              + " of "
              + residues
              + " residues are not in the alphabet "
              + alphabet.letters()
              + each
              + (forModel ? MISMATCH : ". Give the right one with --alphabet"));
    } else if (total > 0) {
      warnings.add(
          Messages.count(total, "ambiguous letter")
              + each
              + (total == 1 ? " is read as a gap." : " are read as gaps."));
    }
    return total;
  }
}

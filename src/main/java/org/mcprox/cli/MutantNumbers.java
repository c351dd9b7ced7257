package org.mcprox.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.mcprox.io.internal.Messages;
import org.mcprox.io.internal.ModelFile;
import org.mcprox.protein.Alignment;

/** Compares the numbers that name a scan's mutants with the sequence's own residue numbers. */
final class MutantNumbers {
  private static final Pattern REGION = Pattern.compile("/(\\d{1,9})-\\d{1,9}$");

  private MutantNumbers() {}

  /** Names the last residue that the model numbers otherwise, if there is one. */
  static Optional<String> warning(ModelFile model, Path file, Alignment sequences, int index) {
    int[] numbers = model.integers("numbers");
    int[] modelled = model.integers("columns");
    String letters = sequences.sequence(index);
    if (letters.length() != numbers.length && letters.length() != model.integer("width")) {
      // It is the focus's whole sequence.
      return Arrays.equals(numbers, model.integers("residues"))
          ? Optional.empty()
          : Optional.of(
              "Mutants are named by the fit's site numbers, which count the focus's gaps. To number by its residues, fit with --residue-numbers.");
    }
    int[] columns = residues(letters).toArray();
    if (columns.length == 0) {
      return Optional.empty();
    }
    int[] own = residueNumbers(file, sequences, index);
    for (int at = Math.min(columns.length, own.length) - 1; at >= 0; at--) {
      int site =
          letters.length() == numbers.length
              ? columns[at]
              : Arrays.binarySearch(modelled, columns[at]);
      if (site >= 0 && numbers[site] != own[at]) {
        char letter = letters.charAt(columns[at]);
        return Optional.of(
            "Mutants are named by the fit's site numbers, which are not the residue numbers of "
                + Messages.quote(sequences.names().get(index))
                + ": its "
                + letter
                + own[at]
                + " is written "
                + letter
                + numbers[site]
                + ". To number by its residues, fit with it as --focus and with --residue-numbers.");
      }
    }
    return Optional.empty();
  }

  /** Inserts count as residues, and only the file has them. A pipe cannot be read again. */
  private static int[] residueNumbers(Path file, Alignment sequences, int index) {
    String name = sequences.names().get(index);
    if (!Files.isRegularFile(file)) {
      Matcher region = REGION.matcher(name);
      int start = region.find() ? Integer.parseInt(region.group(1)) : 1;
      return IntStream.range(start, start + sequences.length()).toArray();
    }
    Alignment focused = Alignment.read(file, sequences.alphabet(), name).numberedByResidue();
    int[] numbers = focused.numbers();
    return residues(focused.sequence(index)).map(site -> numbers[site]).toArray();
  }

  private static IntStream residues(String letters) {
    return IntStream.range(0, letters.length()).filter(at -> letters.charAt(at) != '-');
  }
}

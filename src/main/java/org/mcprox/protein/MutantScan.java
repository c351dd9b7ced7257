package org.mcprox.protein;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mcprox.InputException;
import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.CsvFiles;
import org.mcprox.io.internal.Messages;
import org.mcprox.io.internal.ResultFolder;

/**
 * What each single substitution does to a sequence's energy. A rise means a less likely sequence.
 */
public final class MutantScan implements OutputFile.Content {
  private final String letters;
  private final int[] numbers;
  private final int[] sequence;
  private final double[][] changes;

  MutantScan(ProteinModel model, int[] sequence) {
    this.sequence = sequence;
    letters = model.alphabet().letters();
    numbers = model.numbers();
    changes = new double[sequence.length][letters.length()];
    for (int site = 0; site < sequence.length; site++) {
      double[] own = changes[site];
      for (int state = 0; state < own.length; state++) {
        own[state] = model.potts().localEnergy(sequence, site, state);
      }
      double original = own[sequence[site]];
      Arrays.setAll(own, state -> own[state] - original);
    }
  }

  /** The mutant's energy less the original's, for a site counted from 0. */
  public double change(int site, char letter) {
    int state = letters.indexOf(letter);
    if (state < 0) {
      throw new InputException(
          Messages.quote("" + letter) + " is not in the alphabet " + letters + ".");
    }
    return changes[site][state];
  }

  /**
   * Writes CSV: {@code mutant,position,from,to,change}, with no row that has a gap on either side.
   */
  @Override
  public void writeTo(OutputStream out) throws IOException {
    List<List<Object>> rows = new ArrayList<>();
    for (int site = 0; site < sequence.length; site++) {
      char from = letters.charAt(sequence[site]);
      for (int state = 0; state < letters.length(); state++) {
        char to = letters.charAt(state);
        if (from != to && from != '-' && to != '-') {
          rows.add(
              List.of(
                  "" + from + numbers[site] + to,
                  numbers[site],
                  "" + from,
                  "" + to,
                  changes[site][state]));
        }
      }
    }
    CsvFiles.of("mutants.csv", List.of("mutant", "position", "from", "to", "change"), rows)
        .content()
        .writeTo(out);
  }

  public void save(Path file) {
    ResultFolder.writeFile(file, this);
  }
}

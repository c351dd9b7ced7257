package org.mcprox.protein;

import java.util.Locale;
import org.mcprox.InputException;
import org.mcprox.backend.internal.DenseChains;
import org.mcprox.io.internal.Messages;

/**
 * The states of a column, in order. The letter {@code -} is the gap.
 *
 * @param letters from 2 to 32 distinct printable ASCII characters
 */
public record Alphabet(String letters) {
  public static final Alphabet PROTEIN = new Alphabet("-ACDEFGHIKLMNPQRSTVWY");
  public static final Alphabet RNA = new Alphabet("-ACGU");
  public static final Alphabet DNA = new Alphabet("-ACGT");

  public Alphabet {
    String subject = "the alphabet " + Messages.quote(letters);
    if (letters.length() < 2 || letters.length() > DenseChains.MAX_STATES) {
      throw new InputException(
          subject + " must have from 2 to " + DenseChains.MAX_STATES + " letters");
    }
    for (int state = 0; state < letters.length(); state++) {
      char letter = letters.charAt(state);
      if (letter <= ' ' || letter > '~' || ".>#;,".indexOf(letter) >= 0) {
        throw new InputException(
            subject
                + " holds "
                + Messages.quote("" + letter)
                + ", which cannot be a state: write the letters in a row, as in -ACGU");
      }
      if (letters.indexOf(letter) < state) {
        throw new InputException(
            subject + " has '" + letter + "' twice: give protein, rna, dna or distinct letters");
      }
    }
  }

  /**
   * Reads {@code protein}, {@code rna}, {@code dna}, or the letters, with a dot or a dash for the
   * gap.
   */
  public static Alphabet parse(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "protein" -> PROTEIN;
      case "rna" -> RNA;
      case "dna" -> DNA;
      default -> new Alphabet(text.replace('.', '-'));
    };
  }

  public int size() {
    return letters.length();
  }

  /** In the form that {@link #parse} reads. */
  @Override
  public String toString() {
    return equals(PROTEIN) ? "protein" : equals(RNA) ? "rna" : equals(DNA) ? "dna" : letters;
  }
}

package org.mcprox.protein;

import java.util.Arrays;
import java.util.List;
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

  /** What {@link #codes} gives a letter that is no state, and is read as a gap. */
  static final byte AMBIGUOUS = -1;

  static final byte INVALID = -2;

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

  /** The gap's state, or -1. */
  int gap() {
    return letters.indexOf('-');
  }

  /** Nucleotides if they and N are 85% of the letters, which no protein family's are. */
  static Alphabet detect(List<String> sequences) {
    long[] counts = new long[26];
    for (String sequence : sequences) {
      for (int at = 0; at < sequence.length(); at++) {
        int letter = (sequence.charAt(at) | ' ') - 'a';
        if (letter >= 0 && letter < counts.length) {
          counts[letter]++;
        }
      }
    }
    long nucleotides = "ACGTUN".chars().mapToLong(letter -> counts[letter - 'A']).sum();
    if (nucleotides < 0.85 * Arrays.stream(counts).sum()) {
      return PROTEIN;
    }
    return counts['U' - 'A'] > counts['T' - 'A'] ? RNA : DNA;
  }

  /** The state of each ASCII character, in either case, or why it has none. */
  byte[] codes() {
    byte[] codes = new byte[128];
    for (char c = 0; c < codes.length; c++) {
      char upper = Character.toUpperCase(c);
      if ((equals(RNA) && upper == 'T') || (equals(DNA) && upper == 'U')) {
        upper = letters.charAt(4);
      }
      int state = letters.indexOf(c) >= 0 ? letters.indexOf(c) : letters.indexOf(upper);
      if (state < 0 && (c == '.' || c == '~' || c == '_')) {
        state = gap();
      }
      boolean unknown = gap() >= 0 && (Character.isLetter(c) || c == '*' || c == '?');
      codes[c] = state >= 0 ? (byte) state : unknown ? AMBIGUOUS : INVALID;
    }
    return codes;
  }

  /** Lower case and dots mark inserts, unless the alphabet takes them for states. */
  boolean marksInsert(char c) {
    return c == '.' || (c >= 'a' && c <= 'z' && letters.indexOf(c) < 0);
  }
}

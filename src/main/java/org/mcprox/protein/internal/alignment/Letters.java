package org.mcprox.protein.internal.alignment;

import java.util.Arrays;
import java.util.List;
import org.mcprox.protein.Alphabet;

/** What the characters of a file mean in an alphabet. */
public final class Letters {
  /** What {@link #codes} gives a letter that is no state, and is read as a gap. */
  static final byte AMBIGUOUS = -1;

  static final byte INVALID = -2;

  /** A, C, G, T, U and N are never this share of a protein family's letters. */
  private static final double LEAST_NUCLEOTIDES = 0.85;

  private Letters() {}

  /** The gap's state, or -1. */
  public static int gap(Alphabet alphabet) {
    return alphabet.letters().indexOf('-');
  }

  /** Protein, RNA or DNA, by the letters' shares. */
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
    if (nucleotides < LEAST_NUCLEOTIDES * Arrays.stream(counts).sum()) {
      return Alphabet.PROTEIN;
    }
    return counts['U' - 'A'] > counts['T' - 'A'] ? Alphabet.RNA : Alphabet.DNA;
  }

  /** The state of each ASCII character, in either case, or why it has none. */
  public static byte[] codes(Alphabet alphabet) {
    String letters = alphabet.letters();
    byte[] codes = new byte[128];
    for (char c = 0; c < codes.length; c++) {
      char upper = Character.toUpperCase(c);
      if ((alphabet.equals(Alphabet.RNA) && upper == 'T')
          || (alphabet.equals(Alphabet.DNA) && upper == 'U')) {
        upper = letters.charAt(4);
      }
      int state = letters.indexOf(c) >= 0 ? letters.indexOf(c) : letters.indexOf(upper);
      if (state < 0 && (c == '.' || c == '~' || c == '_')) {
        state = gap(alphabet);
      }
      boolean unknown = gap(alphabet) >= 0 && (Character.isLetter(c) || c == '*' || c == '?');
      codes[c] = state >= 0 ? (byte) state : unknown ? AMBIGUOUS : INVALID;
    }
    return codes;
  }

  /** Lower case and dots mark inserts, unless the alphabet takes them for states. */
  static boolean marksInsert(Alphabet alphabet, char c) {
    return c == '.' || (c >= 'a' && c <= 'z' && alphabet.letters().indexOf(c) < 0);
  }
}

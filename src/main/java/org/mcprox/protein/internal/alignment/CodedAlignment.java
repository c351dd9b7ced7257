package org.mcprox.protein.internal.alignment;

import java.util.List;
import org.mcprox.protein.Alphabet;

/**
 * What an {@code Alignment} holds, with its arrays shared and not copied.
 *
 * @param states [site][sequence]
 * @param hash the file's SHA-256, or empty
 */
@SuppressWarnings("ArrayRecordComponent")
public record CodedAlignment(
    Alphabet alphabet,
    List<String> names,
    byte[] states,
    Sites sites,
    long ambiguousLetters,
    List<String> warnings,
    String hash) {
  public int size() {
    return names.size();
  }

  public int length() {
    return sites.count();
  }

  public CodedAlignment numberedByResidue() {
    return new CodedAlignment(
        alphabet,
        names,
        states,
        sites.numbered(sites.residues()),
        ambiguousLetters,
        warnings,
        hash);
  }
}

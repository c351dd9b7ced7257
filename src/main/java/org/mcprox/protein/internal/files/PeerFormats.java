package org.mcprox.protein.internal.files;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.Labels;
import org.mcprox.protein.Alphabet;
import org.mcprox.protein.internal.alignment.Sites;
import org.mcprox.protein.internal.model.PottsParameters;

/** Results in the text formats that other programs' users have scripts for. */
public final class PeerFormats {
  /** Writes a file's text. */
  @FunctionalInterface
  private interface Text {
    void writeTo(Writer out) throws IOException;
  }

  /** The contact score of two sites. */
  @FunctionalInterface
  public interface Scores {
    double of(int site, int other);
  }

  private PeerFormats() {}

  public static OutputFile plmc(Sites sites, Scores scores) {
    return file(
        "couplings.txt",
        out -> {
          for (int i = 0; i < sites.count(); i++) {
            for (int j = i + 1; j < sites.count(); j++) {
              out.write(
                  sites.numbers()[i] + " " + sites.focusLetter(i) + " " + sites.numbers()[j] + " ");
              out.write(sites.focusLetter(j) + " 0 " + sixPlaces(scores.of(i, j)) + "\n");
            }
          }
        });
  }

  public static OutputFile ccmpred(int sites, Scores scores) {
    return file(
        "contacts.mat",
        out -> {
          for (int i = 0; i < sites; i++) {
            for (int j = 0; j < sites; j++) {
              out.write(sixPlaces(scores.of(i, j)));
              out.write(j + 1 < sites ? '\t' : '\n');
            }
          }
        });
  }

  public static OutputFile weights(double[] weights) {
    return file(
        "weights.txt",
        out -> {
          for (double weight : weights) {
            out.write(Labels.spell(weight) + "\n");
          }
        });
  }

  public static OutputFile adabmDca(Alphabet alphabet, PottsParameters potts) {
    char[] letters = alphabet.letters().toCharArray();
    return file(
        "adabmdca.txt",
        out -> {
          for (int i = 0; i < potts.sites(); i++) {
            for (int j = i + 1; j < potts.sites(); j++) {
              String pair = "J " + i + " " + j + " ";
              for (int cell = 0; cell < letters.length * letters.length; cell++) {
                int a = cell / letters.length;
                int b = cell % letters.length;
                out.write(
                    pair
                        + letters[a]
                        + " "
                        + letters[b]
                        + " "
                        + sixPlaces(potts.coupling(i, a, j, b))
                        + "\n");
              }
            }
          }
          for (int at = 0; at < potts.fields().length; at++) {
            out.write(
                "h "
                    + at / letters.length
                    + " "
                    + letters[at % letters.length]
                    + " "
                    + sixPlaces(potts.fields()[at])
                    + "\n");
          }
        });
  }

  /** As C's %f, and many times faster than a formatter. */
  private static String sixPlaces(double value) {
    return BigDecimal.valueOf(Math.round(value * 1e6), 6).toPlainString();
  }

  private static OutputFile file(String name, Text text) {
    return new OutputFile(
        name,
        stream -> {
          Writer out = new BufferedWriter(new OutputStreamWriter(stream, StandardCharsets.UTF_8));
          text.writeTo(out);
          out.flush();
        });
  }
}

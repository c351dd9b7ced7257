package org.mcprox.protein;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.Labels;

/** Results in the text formats that other programs' users have scripts for. */
final class PeerFormats {
  /** Writes a file's text. */
  @FunctionalInterface
  private interface Text {
    void writeTo(Writer out) throws IOException;
  }

  private PeerFormats() {}

  static OutputFile plmc(ProteinModel model) {
    Sites sites = model.sites();
    return file(
        "couplings.txt",
        out -> {
          for (int i = 0; i < sites.count(); i++) {
            for (int j = i + 1; j < sites.count(); j++) {
              out.write(
                  sites.numbers()[i] + " " + sites.focusLetter(i) + " " + sites.numbers()[j] + " ");
              out.write(sites.focusLetter(j) + " 0 " + sixPlaces(model.score(i, j)) + "\n");
            }
          }
        });
  }

  static OutputFile ccmpred(ProteinModel model) {
    return file(
        "contacts.mat",
        out -> {
          for (int i = 0; i < model.length(); i++) {
            for (int j = 0; j < model.length(); j++) {
              out.write(sixPlaces(model.score(i, j)));
              out.write(j + 1 < model.length() ? '\t' : '\n');
            }
          }
        });
  }

  static OutputFile weights(double[] weights) {
    return file(
        "weights.txt",
        out -> {
          for (double weight : weights) {
            out.write(Labels.spell(weight) + "\n");
          }
        });
  }

  static OutputFile adabmDca(ProteinModel model) {
    Potts potts = model.potts();
    char[] letters = model.alphabet().letters().toCharArray();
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

package org.mcprox.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Runs each command once on a tiny input, so that the launcher can archive the classes that they
 * load.
 */
final class WarmUp {
  private static final List<String> LINES =
      List.of(
          "simulate ising --p 8 --n 200 --out @ising.csv",
          "simulate potts --p 12 --n 200 --states 3 --out @potts.csv",
          "simulate mixed --p 4 --n 100 --groups 10 --out @mixed.csv",
          "network @ising.csv --out @ising",
          "network @ising.csv --lambda 0.02 --gradient mcmc --tol 0.3",
          "network @potts.csv --lambda 0.05 --fields none --gradient mcmc --tol 0.3",
          "network @potts.csv --lambda 0.05 --step 0.1 --batch 64 --iterations 3",
          "sample @ising -n 10 --out @rows.csv",
          "mixed @mixed.csv --formula y~.+(1|group) --out @mixed",
          "mixed @mixed.csv --formula y~.+(1|group) --lambda 1 --gradient mcmc --tol 0.3",
          "predict @mixed @mixed.csv --out @rows.csv",
          "protein @family.fasta --max-time 0.3 --out @family");

  private WarmUp() {}

  static void run(Path folder) throws IOException {
    Files.writeString(
        folder.resolve("family.fasta"), ">a\nMKVLE\n>b\nMRILD\n>c\nLKV-E\n>d\nFRIWD\n");
    PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
    for (String line : LINES) {
      String[] words = line.split(" ", -1);
      for (int at = 0; at < words.length; at++) {
        if (words[at].startsWith("@")) {
          words[at] = folder.resolve(words[at].substring(1)).toString();
        }
      }
      Main.run(nowhere, nowhere, words);
    }
  }
}

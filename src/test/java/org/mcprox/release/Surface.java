package org.mcprox.release;

import com.fasterxml.jackson.jr.ob.JSON;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.mcprox.cli.Outcome;

/**
 * All that a program can rely on, as lines that stay true while it keeps working. At a release,
 * {@link #main} writes them to a new file in src/test/resources/released.
 */
public final class Surface {
  private static final Path FIXTURES = Path.of("src/test/resources/format1");

  /** What 0.2.0 added: checkpoints of format 2, and further kinds of model. */
  private static final Path LATER_FIXTURES = Path.of("src/test/resources/stored-0.2.0");

  private Surface() {}

  /** Takes an empty folder to work in, and the file to write. */
  public static void main(String[] args) throws Exception {
    Files.write(Path.of(args[1]), lines(Path.of(args[0])));
  }

  static Set<String> lines(Path folder) throws IOException, NoSuchAlgorithmException {
    Set<String> lines = new TreeSet<>(PublicApi.lines());
    addOptions(List.of(), lines);
    addOutputs(folder, lines);
    addPredictions(
        FIXTURES,
        Map.of(
            "network-ising", "a,b,c\n1,NA,F\nNA,NA,M\n",
            "network-general", "a,b\n3,NA\nNA,2\n",
            "mixed", "x,arm,noise,g\n0.5,b,1,2\n-1,c,0,99\n",
            "protein", ">one\nABBA\n>two\nB-AB\n"),
        folder,
        lines);
    addPredictions(
        LATER_FIXTURES,
        Map.of(
            "network-ordinal", "sad,tired,sleep,region\n2,NA,4,1\nNA,5,NA,NA\n",
            "mixed-negbin", "x,g\n0.5,2\n-1,99\n",
            "protein-tempered", ">one\nACCA\n>two\nC-AC\n"),
        folder,
        lines);
    addHashes(FIXTURES, lines);
    addHashes(LATER_FIXTURES, lines);
    return lines;
  }

  private static void addHashes(Path fixtures, Set<String> lines)
      throws IOException, NoSuchAlgorithmException {
    try (Stream<Path> files = Files.walk(fixtures)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        byte[] hash = MessageDigest.getInstance("SHA-256").digest(Files.readAllBytes(file));
        lines.add(
            "fixture "
                + fixtures.relativize(file).toString().replace('\\', '/')
                + " "
                + HexFormat.of().formatHex(hash));
      }
    }
  }

  private static void addOptions(List<String> command, Set<String> lines) {
    String help = Outcome.of(command, "--help").done().out();
    Pattern.compile("(?m)^ {2,6}(?:(-\\w), )?(--[\\w-]+=?)")
        .matcher(help)
        .results()
        .flatMap(match -> Stream.of(match.group(1), match.group(2)))
        .filter(Objects::nonNull)
        .forEach(option -> lines.add("option " + String.join(" ", command) + " " + option));
    Matcher commands = Pattern.compile("(?s)Commands:(.*?)\\R\\R").matcher(help);
    if (commands.find()) {
      Pattern.compile("(?m)^  (\\w+)")
          .matcher(commands.group(1))
          .results()
          .forEach(
              name ->
                  addOptions(
                      Stream.concat(command.stream(), Stream.of(name.group(1))).toList(), lines));
    }
  }

  private static void addOutputs(Path folder, Set<String> lines) throws IOException {
    Map<String, String> commands =
        Map.of(
            "selected network", "network examples/ising.csv",
            "given network", "network examples/ising.csv --lambda 0.02",
            "selected mixed", "mixed examples/mixed.csv --formula y~x1+x2+x3+(1|group)",
            "given mixed", "mixed examples/mixed.csv --formula y~x1+(x1|group) --lambda 0",
            "protein", "protein examples/family.fasta --tol 0.5",
            "ordinal",
                "network examples/likert.csv --model ordinal --nominal region --columns sad,tired,sleep,region",
            "replicates",
                "network examples/ising.csv --columns x1,x2,x3,x4 --bootstrap 20 --case-drop 20",
            "groups", "network examples/ising.csv --columns x1,x2,x3,x4 --by x5 --permutations 20",
            "counts",
                "mixed "
                    + LATER_FIXTURES.resolve("counts.csv")
                    + " --formula y~x+(1|g) --family negbin --lambda 0 --bootstrap 20");
    for (Map.Entry<String, String> command : commands.entrySet()) {
      Path out = folder.resolve(command.getKey());
      Outcome.of(List.of(command.getValue().split(" ")), "--out", out).done();
      try (Stream<Path> files = Files.list(out)) {
        for (Path file : files.toList()) {
          addFile("output " + command.getKey() + " " + file.getFileName(), file, lines);
        }
      }
    }
    addKeys(
        "output bench",
        JSON.std.anyFrom(Outcome.of("bench", "ising", "--p=8", "--n=200", "--json").done().out()),
        lines);
  }

  private static void addFile(String name, Path file, Set<String> lines) throws IOException {
    lines.add(name);
    if (name.endsWith("summary.json")) {
      addKeys(name, JSON.std.anyFrom(file.toFile()), lines);
    } else if (name.endsWith(".csv")) {
      String[] columns = Files.readAllLines(file).get(0).split(",", -1);
      for (int at = 0; at < columns.length; at++) {
        lines.add(name + " column " + (at + 1) + " " + columns[at]);
      }
    }
  }

  private static void addKeys(String name, Object json, Set<String> lines) {
    lines.add(name);
    if (json instanceof Map<?, ?> map) {
      map.forEach(
          (key, value) -> addKeys(name + " " + key, key.equals("phases") ? "" : value, lines));
    } else if (json instanceof List<?> list) {
      list.forEach(item -> addKeys(name, item, lines));
    }
  }

  /** Numbers are cut to five decimals. */
  private static void addPredictions(
      Path fixtures, Map<String, String> inputs, Path folder, Set<String> lines)
      throws IOException {
    for (Map.Entry<String, String> input : inputs.entrySet()) {
      Path data = Files.writeString(folder.resolve(input.getKey() + ".txt"), input.getValue());
      Path out = folder.resolve(input.getKey() + ".csv");
      Outcome.of("predict", fixtures.resolve(input.getKey()), data, "--out", out).done();
      List<String> rows = Files.readAllLines(out);
      for (int row = 0; row < rows.size(); row++) {
        String[] cells = rows.get(row).replaceAll("(\\.\\d{5})\\d+", "$1").split(",", -1);
        for (int at = 0; at < cells.length; at++) {
          lines.add(
              ("prediction " + input.getKey() + " " + row + " " + at + " " + cells[at]).strip());
        }
      }
    }
  }
}

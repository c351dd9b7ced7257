package org.mcprox.experiment;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.mcprox.InputException;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Columns;
import org.mcprox.io.internal.Messages;
import org.mcprox.network.Edge;
import org.mcprox.network.NetworkFit;

/** Another program, run on a benchmark's data in a folder that is removed afterwards. */
final class Peer implements AutoCloseable {
  static final String STATUS = "peer";

  private static final Pattern OWN_TIME = Pattern.compile("updates/ns, (\\d+\\.\\d+) s");

  private final Path program;
  private final Path folder;

  Peer(Path program) throws IOException {
    this.program = program.toAbsolutePath();
    folder = Files.createTempDirectory("mcprox-bench");
  }

  /** A path in the folder. What the program prints goes to the file "out". */
  Path file(String name) {
    return folder.resolve(name);
  }

  /** Its time is from start to exit, unless it prints its solver's time as the C baseline does. */
  Measurement run(List<Object> arguments) throws IOException {
    List<String> command = new ArrayList<>(List.of(program.toString()));
    arguments.forEach(argument -> command.add(argument.toString()));
    ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
    builder.redirectOutput(file("out").toFile()).redirectError(file("err").toFile());
    long started = System.nanoTime();
    Process process = builder.start();
    process.getOutputStream().close();
    int code = process.onExit().join().exitValue();
    double elapsed = (System.nanoTime() - started) * 1e-9;
    String log = new String(Files.readAllBytes(file("err")), UTF_8).strip();
    if (code != 0) {
      String last = log.substring(log.lastIndexOf('\n') + 1);
      throw new InputException(
          "The peer " + program + " exited with code " + code + ": " + Messages.quote(last));
    }
    Matcher own = OWN_TIME.matcher(log);
    double seconds = own.find() ? Double.parseDouble(own.group(1)) : elapsed;
    return new Measurement(program.toString(), STATUS, seconds, elapsed, 0, Double.NaN, Map.of());
  }

  /** How far the edges that the program printed are from the fit's, in a sentence. */
  String compareEdges(NetworkFit fit) {
    Table printed = Table.read(file("out"));
    Map<List<String>, Double> differences = new HashMap<>();
    double[] weights = Columns.numbers(printed, "weight");
    for (int row = 0; row < weights.length; row++) {
      String from = String.valueOf(printed.column("from").text(row));
      differences.put(List.of(from, String.valueOf(printed.column("to").text(row))), weights[row]);
    }
    for (Edge edge : fit.edges()) {
      differences.merge(List.of(edge.from(), edge.to()), -edge.weight(), Double::sum);
    }
    double distance = differences.values().stream().mapToDouble(gap -> gap * gap).sum();
    double norm = Arrays.stream(weights).map(weight -> weight * weight).sum();
    return String.format(
        Locale.ROOT, " Their edges differ by %.2f%%.", 100 * Math.sqrt(distance / norm));
  }

  @Override
  public void close() throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }
}

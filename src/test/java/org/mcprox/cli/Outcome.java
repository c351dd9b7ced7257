package org.mcprox.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** What a command line returned and printed. */
public record Outcome(int code, String out, String err) {
  /** Runs a command in this JVM. Paths and numbers are arguments as they print. */
  public static Outcome of(Object... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int code = Main.run(new PrintWriter(out), new PrintWriter(err), words(args));
    return new Outcome(code, out.toString(), err.toString());
  }

  /** A command in a JVM of its own, for signals and standard input. It is not yet started. */
  static ProcessBuilder process(Object... args) {
    List<String> line = new ArrayList<>();
    line.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    line.add("--add-exports=java.base/jdk.internal.module=ALL-UNNAMED");
    line.addAll(List.of("-XX:+UseSerialGC", "-Dmcprox.checkpoint.millis=20"));
    line.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    line.addAll(List.of(words(args)));
    return new ProcessBuilder(line);
  }

  /** An argument that is a list stands for its items. */
  private static String[] words(Object... args) {
    return Arrays.stream(args)
        .flatMap(arg -> arg instanceof List<?> list ? list.stream() : Stream.of(arg))
        .map(String::valueOf)
        .toArray(String[]::new);
  }

  /** Asserts exit code 0. */
  public Outcome done() {
    assertThat(code).as(err).isZero();
    return this;
  }

  /** Asserts exit code 2, and one message with these parts and no stack trace. */
  public void refused(String... parts) {
    assertThat(code).as(out + err).isEqualTo(ExitCode.BAD_INPUT);
    assertThat(err)
        .containsOnlyOnce("mcprox: ")
        .contains(parts)
        .doesNotContain("\tat ", "Exception");
  }
}

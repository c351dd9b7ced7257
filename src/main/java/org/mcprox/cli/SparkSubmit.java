package org.mcprox.cli;

import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.ObjIntConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.mcprox.InputException;
import org.mcprox.fit.TaskRunner;

/**
 * Runs tasks through spark-submit and the module in integrations/spark, so that nothing here needs
 * Spark. The driver reads the job from a file, prints each result on a line, and ends when its
 * standard input closes.
 */
final class SparkSubmit implements TaskRunner {
  private static final String MODULE = "mcprox-spark.jar";
  private static final String RESULT = "mcprox-result ";
  private static final String END = "";
  private static final long POLL_MILLIS = 100;
  private static final long PATIENCE_SECONDS = 10;

  private final String master;
  private final Path program;
  private final Path module;
  private final Path libraries;

  /** Refuses at once if Spark or the module is missing. */
  SparkSubmit(String master) {
    this.master = master;
    String home = System.getenv("SPARK_HOME");
    Stream<String> folders =
        home != null && !home.isEmpty()
            ? Stream.of(home + "/bin")
            : Arrays.stream(
                Objects.toString(System.getenv("PATH"), "").split(File.pathSeparator, -1));
    program =
        folders
            .map(folder -> Path.of(folder, "spark-submit"))
            .filter(Files::isExecutable)
            .findFirst()
            .orElseThrow(
                () ->
                    new InputException(
                        "--spark needs Apache Spark 4: set SPARK_HOME, or put spark-submit on the PATH."));
    try {
      libraries =
          Path.of(Main.class.getProtectionDomain().getCodeSource().getLocation().toURI())
              .resolveSibling("");
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
    module = libraries.resolve(MODULE);
    if (!Files.isRegularFile(module)) {
      throw new InputException(
          "--spark needs "
              + module
              + ". From a clone, ./mcprox builds it; docs/resampling.md says how to add it to an archive.");
    }
  }

  @Override
  public <T extends Serializable> void run(
      Job<T> job, int[] tasks, BooleanSupplier stop, ObjIntConsumer<T> done) {
    try {
      Path input = Files.createTempFile("mcprox-job", ".bin");
      Path log = Files.createTempFile("mcprox-spark", ".log");
      try {
        try (ObjectOutputStream out =
            new ObjectOutputStream(new BufferedOutputStream(Files.newOutputStream(input)))) {
          out.writeObject(job);
          out.writeObject(tasks);
        }
        Process driver = new ProcessBuilder(command(input)).redirectError(log.toFile()).start();
        try {
          if (!collect(driver, tasks.length, stop, done)) {
            throw new InputException(
                "Spark ended before its tasks were done: "
                    + cause(log)
                    + " Its log is "
                    + log
                    + ". With --out, --resume goes on from the finished tasks.");
          }
        } finally {
          end(driver);
        }
      } finally {
        Files.deleteIfExists(input);
      }
      Files.deleteIfExists(log);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted while Spark was running", e);
    }
  }

  private List<String> command(Path input) throws IOException {
    try (Stream<Path> files = Files.list(libraries)) {
      String jars =
          files
              .filter(
                  file ->
                      file.toString().endsWith(".jar")
                          && !file.endsWith(MODULE)
                          && !file.endsWith("start.jar"))
              .map(file -> file.toUri().toString())
              .sorted()
              .collect(Collectors.joining(","));
      return List.of(
          program.toString(),
          "--master",
          master,
          "--deploy-mode",
          "client",
          "--name",
          "mcprox",
          "--class",
          "org.mcprox.spark.Driver",
          "--jars",
          jars,
          module.toString(),
          input.toString());
    }
  }

  /** Says whether all came, or the run was told to stop. */
  private static <T extends Serializable> boolean collect(
      Process driver, int count, BooleanSupplier stop, ObjIntConsumer<T> done)
      throws InterruptedException, IOException {
    BlockingQueue<String> lines = new LinkedBlockingQueue<>();
    Thread reader =
        new Thread(
            () -> {
              try {
                new BufferedReader(
                        new InputStreamReader(driver.getInputStream(), StandardCharsets.US_ASCII))
                    .lines()
                    .filter(line -> line.startsWith(RESULT))
                    .forEach(lines::add);
              } catch (UncheckedIOException closed) {
                return;
              } finally {
                lines.add(END);
              }
            },
            "mcprox-spark");
    reader.setDaemon(true);
    reader.start();
    for (int left = count; left > 0 && !stop.getAsBoolean(); ) {
      String line = lines.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
      if (END.equals(line)) {
        return stop.getAsBoolean();
      }
      if (line != null) {
        String[] words = line.split(" ", -1);
        done.accept(SparkSubmit.<T>decode(words[2]), Integer.parseInt(words[1]));
        left--;
      }
    }
    return true;
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  private static <T> T decode(String text) throws IOException {
    try (ObjectInputStream in =
        new ObjectInputStream(new ByteArrayInputStream(Base64.getDecoder().decode(text)))) {
      return (T) in.readObject();
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException(e);
    }
  }

  private static void end(Process driver) throws IOException, InterruptedException {
    driver.getOutputStream().close();
    if (!driver.waitFor(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
      driver.descendants().forEach(ProcessHandle::destroyForcibly);
      driver.destroyForcibly();
    }
  }

  private static String cause(Path log) throws IOException {
    try (Stream<String> lines = Files.lines(log, StandardCharsets.ISO_8859_1)) {
      return lines
          .filter(line -> line.matches(".*(ERROR|Error:|^Exception in).*"))
          .findFirst()
          .map(line -> line.replaceFirst(".*(ERROR |Exception: )", "").strip())
          .orElse("it gave no reason.");
    }
  }
}

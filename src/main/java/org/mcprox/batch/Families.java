package org.mcprox.batch;

import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.mcprox.InputException;
import org.mcprox.backend.Device;
import org.mcprox.fit.TaskRunner;
import org.mcprox.io.internal.CsvFiles;
import org.mcprox.io.internal.Messages;
import org.mcprox.io.internal.ModelFile;
import org.mcprox.io.internal.ResultFolder;
import org.mcprox.io.internal.TextInput;
import org.mcprox.protein.Protein;
import org.mcprox.protein.ProteinFit;
import org.mcprox.report.Report;
import org.mcprox.solver.Cancellation;
import org.mcprox.solver.internal.Vectors;

/**
 * Fits each alignment of a folder into a result folder of its own. One bad file does not stop the
 * rest.
 */
public final class Families {
  /**
   * Reads one alignment and sets its options, but for the device, the threads and the checkpoint.
   */
  @FunctionalInterface
  public interface Setup extends Serializable {
    Protein of(Path alignment);
  }

  /**
   * How one file went.
   *
   * @param folder the name of its result's folder
   * @param status a fit's, as in summary.json, or "failed", or "not_started"
   */
  public record Result(String file, String folder, String status, String message)
      implements Serializable {
    public boolean isComplete() {
      return status.equals("converged") || status.equals("schedule_completed");
    }
  }

  private static final String LIST = "families.csv";

  private final Path folder;
  private final Setup setup;
  private TaskRunner runner =
      TaskRunner.local(Device.AUTO, Runtime.getRuntime().availableProcessors());
  private boolean resume;
  private BooleanSupplier stop = () -> false;
  private Consumer<Result> listener = result -> {};

  private Families(Path folder, Setup setup) {
    this.folder = folder;
    this.setup = setup;
  }

  /** Of all the folder's files that are not hidden. */
  public static Families in(Path folder, Setup setup) {
    return new Families(folder, setup);
  }

  /** Where the fits run. Other machines must see both folders at the same paths. */
  public Families runner(TaskRunner where) {
    runner = where;
    return this;
  }

  /**
   * Whether a finished fit of the same file is kept, whatever its options were, and an unfinished
   * one goes on.
   */
  public Families resume(boolean wanted) {
    resume = wanted;
    return this;
  }

  /** Ends the work soon after this says so. */
  public Families stopWhen(BooleanSupplier condition) {
    stop = condition;
    return this;
  }

  /** Hears of each file as it ends. */
  public Families onResult(Consumer<Result> heard) {
    listener = heard;
    return this;
  }

  /**
   * Writes the results under {@code out}, with their list in families.csv, and returns that list.
   */
  public List<Result> fit(Path out) {
    ResultFolder.checkWritable(out);
    List<String> files = files();
    Map<String, Long> stems =
        files.stream()
            .collect(
                Collectors.groupingBy(
                    file -> stem(file).toLowerCase(Locale.ROOT), Collectors.counting()));
    List<Result> results =
        new ArrayList<>(
            files.stream()
                .map(
                    file ->
                        new Result(
                            file,
                            stems.getOrDefault(stem(file).toLowerCase(Locale.ROOT), 0L) > 1
                                    || stem(file).equals(file)
                                ? file + ".fit"
                                : stem(file),
                            "not_started",
                            ""))
                .toList());
    runner.run(
        new Job(
            folder.toAbsolutePath().toString(),
            out.toAbsolutePath().toString(),
            List.copyOf(results),
            setup,
            resume),
        Vectors.range(files.size()),
        stop,
        (result, task) -> {
          results.set(task, result);
          listener.accept(result);
        });
    ResultFolder.writeFile(
        out.resolve(LIST),
        CsvFiles.streamed(
                LIST,
                List.of("file", "folder", "status", "message"),
                () ->
                    results.stream()
                        .map(row -> List.of(row.file(), row.folder(), row.status(), row.message())))
            .content());
    return List.copyOf(results);
  }

  private static String stem(String file) {
    return file.replaceFirst("\\.gz$", "").replaceFirst("(?<=.)\\.[^.]*$", "");
  }

  private List<String> files() {
    try (Stream<Path> entries = Files.list(folder)) {
      List<String> files =
          entries
              .filter(Files::isRegularFile)
              .map(file -> String.valueOf(file.getFileName()))
              .filter(name -> !name.startsWith(".") && !name.equals(LIST))
              .sorted()
              .toList();
      if (files.isEmpty()) {
        throw new InputException("The folder " + folder + " holds no file.");
      }
      return files;
    } catch (IOException e) {
      throw new InputException("Cannot read " + folder + ": " + Messages.reason(e) + ".", e);
    }
  }

  /** Paths are text, which can travel. */
  private record Job(String from, String to, List<Result> files, Setup setup, boolean resume)
      implements TaskRunner.Job<Result> {
    @Override
    public boolean isLarge() {
      return true;
    }

    @Override
    public Result run(int task, Device device, int threads, Cancellation cancellation) {
      Result own = files.get(task);
      try {
        Path file = Path.of(from, own.file());
        Path out = Path.of(to, own.folder());
        if (resume && isFinished(file, out)) {
          ModelFile summary = ModelFile.read(out).summary();
          return new Result(
              own.file(), own.folder(), summary.text("status"), summary.text("verdict"));
        }
        Protein protein = setup.of(file).device(device).threads(threads).cancellation(cancellation);
        ProteinFit fit = (resume ? protein.resume(out) : protein.checkpoint(out)).fit();
        fit.save(out, Report.of(fit));
        return new Result(
            own.file(),
            own.folder(),
            fit.summary().status().name().toLowerCase(Locale.ROOT),
            fit.summary().verdict());
      } catch (InputException | InvalidPathException e) {
        return new Result(own.file(), own.folder(), "failed", String.valueOf(e.getMessage()));
      }
    }

    private static boolean isFinished(Path file, Path out) {
      if (!Files.exists(out.resolve("summary.json"))
          || Files.exists(out.resolve("checkpoint.bin"))) {
        return false;
      }
      ModelFile summary = ModelFile.read(out).summary();
      try (TextInput input = TextInput.open(file)) {
        return !summary.text("status").matches("cancelled|out_of_time")
            && summary.text("inputSha256").equals(input.sha256());
      }
    }
  }
}

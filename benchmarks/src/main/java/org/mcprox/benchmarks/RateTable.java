package org.mcprox.benchmarks;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.mcprox.backend.internal.check.Workload;
import org.mcprox.backend.internal.cuda.GpuInfo;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.NoBenchmarksException;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * Runs the benchmarks on each device and prints a Markdown table. JMH's log goes to standard error.
 */
public final class RateTable {
  private static final String GPU = "GPU";

  private RateTable() {}

  public static void main(String[] args) throws CommandLineOptionException, RunnerException {
    Options given = new CommandLineOptions(args);
    Optional<GpuInfo> gpu = RealGpu.first();
    List<String> devices = new ArrayList<>(List.of("scalar", "vector"));
    gpu.ifPresent(found -> devices.add("cuda:" + found.ordinal()));
    String cores = Integer.toString(Runtime.getRuntime().availableProcessors());
    Collection<String> threads =
        given.getParameter("threads").orElse(Stream.of("1", cores).distinct().toList());
    List<String> columns = new ArrayList<>();
    Map<String, Map<String, String>> rows = new LinkedHashMap<>();
    for (String device : given.getParameter("device").orElse(devices)) {
      boolean isGpu = device.startsWith("cuda");
      for (String count : isGpu ? List.of(cores) : threads) {
        String column =
            isGpu ? GPU : device + ", " + count + (count.equals("1") ? " thread" : " threads");
        columns.add(column);
        for (RunResult result : run(given, device, count)) {
          rows.computeIfAbsent(title(result.getParams()), title -> new LinkedHashMap<>())
              .put(column, rate(result));
        }
      }
    }
    if (!columns.contains(GPU)) {
      columns.add(GPU);
    }
    System.out.println("CPU: " + cores + " cores, Java " + Runtime.version());
    System.out.println("GPU: " + gpu.map(GpuInfo::description).orElse("none") + "\n");
    System.out.println("| Kernel | " + String.join(" | ", columns) + " |");
    System.out.println("|---" + "|--:".repeat(columns.size()) + "|");
    rows.forEach(
        (title, rates) -> {
          Stream<String> cells =
              columns.stream()
                  .map(
                      column ->
                          rates.getOrDefault(
                              column, column.equals(GPU) && gpu.isEmpty() ? "no GPU" : "-"));
          System.out.println("| " + title + " | " + String.join(" | ", cells.toList()) + " |");
        });
  }

  private static Collection<RunResult> run(Options given, String device, String threads)
      throws RunnerException {
    OptionsBuilder options = new OptionsBuilder();
    options.parent(given).param("device", device).param("threads", threads).shouldFailOnError(true);
    // A fit has no switch for the scalar kernels.
    if (device.equals("scalar")) {
      options.exclude(IterationBenchmark.class.getSimpleName());
    }
    try {
      VerboseMode verbosity = given.verbosity().orElse(VerboseMode.NORMAL);
      return new Runner(
              options.build(), OutputFormatFactory.createFormatInstance(System.err, verbosity))
          .run();
    } catch (NoBenchmarksException e) {
      return List.of();
    }
  }

  private static String title(BenchmarkParams params) {
    String name = params.getParam("workload");
    if (params.getBenchmark().contains(IterationBenchmark.class.getSimpleName())) {
      return IterationBenchmark.Problem.valueOf(name).title + " (iterations/s)";
    }
    return Workload.valueOf(name).title() + " (M " + Workload.valueOf(name).unit() + "/s)";
  }

  private static String rate(RunResult run) {
    Result<?> units = run.getSecondaryResults().get("units");
    Result<?> result = units == null ? run.getPrimaryResult() : units;
    double scale = units == null ? 1 : 1e-6;
    String error =
        Double.isNaN(result.getScoreError())
            ? ""
            : String.format(Locale.ROOT, " +/- %.1f", scale * result.getScoreError());
    return String.format(Locale.ROOT, "%.1f%s", scale * result.getScore(), error);
  }
}

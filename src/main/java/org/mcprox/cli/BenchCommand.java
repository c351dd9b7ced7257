package org.mcprox.cli;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.experiment.Benchmark;
import org.mcprox.experiment.BenchmarkResult;
import org.mcprox.fit.GradientMethod;
import org.mcprox.protein.Alignment;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code mcprox bench}: how fast this machine fits a simulated problem. */
@Command(
    name = "bench",
    description = "Time a fit of a simulated problem, and a peer's program beside it.",
    footer = {
      "%nExamples:",
      "  mcprox bench ising --p 2000 --n 5000 --json",
      "  mcprox bench mixed --n 100000 --groups 5000 --gradient auto",
      "  mcprox bench protein --alignment family.fasta --peer ~/bin/plmc"
    })
final class BenchCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "PROBLEM", description = "potts, ising, mixed or protein.")
  Benchmark.Kind kind;

  @Option(
      names = "--p",
      paramLabel = "P",
      description = "Nodes, covariates or sites. Defaults in that order: 200, 200, 1000, 53.")
  @Nullable Integer size;

  @Option(
      names = {"--n", "-n"},
      paramLabel = "N",
      description = "Rows. Defaults: 250, 5000, 500, 2000.")
  @Nullable Integer rows;

  @Option(names = "--groups", paramLabel = "Q", description = "For mixed. Default 5.")
  @Nullable Integer groups;

  @Option(names = "--alignment", paramLabel = "FILE", description = "For protein: a real family.")
  @Nullable Path alignment;

  @Option(names = "--lambda", paramLabel = "X", description = "Default: one that suits the size.")
  double lambda = Double.NaN;

  @Option(names = "--tol", paramLabel = "X", description = "As in a fit. Default 0.03.")
  @Nullable Double tolerance;

  @Option(names = "--gradient", paramLabel = "HOW", description = "mcmc (default), exact or auto.")
  GradientMethod gradient = GradientMethod.MCMC;

  @Option(
      names = "--fill",
      paramLabel = "N",
      description = "Run the chains of a GPU with N multiprocessors, on any device.")
  @Nullable Integer multiprocessors;

  @Option(names = "--peer", paramLabel = "PROGRAM", description = "Time this on the same data.")
  @Nullable Path peer;

  @Option(names = "--json", description = "Print JSON, not a table.")
  boolean json;

  @Mixin RunOptions run;

  @Override
  public Integer call() {
    if (alignment != null && (size != null || rows != null)) {
      throw new InputException("--alignment decides the size: leave out --p and --n.");
    }
    Benchmark benchmark = Benchmark.of(kind).lambda(lambda).seed(run.seed).threads(run.threads);
    FitOptions.given(size, benchmark::size);
    FitOptions.given(rows, benchmark::rows);
    FitOptions.given(groups, benchmark::groups);
    FitOptions.given(multiprocessors, benchmark::fill);
    FitOptions.given(peer, benchmark::peer);
    FitOptions.given(alignment, file -> benchmark.alignment(Alignment.read(file)));
    FitOptions.given(tolerance, benchmark::tolerance);
    benchmark.device(run.device).gradient(gradient);
    BenchmarkResult result;
    try (Messenger messenger = run.messenger(spec)) {
      result = benchmark.onProgress(messenger).run();
    }
    spec.commandLine().getOut().print(json ? result.toJson() : result.describe());
    return result.isComplete() ? ExitCode.DONE : ExitCode.NOT_CONVERGED;
  }
}

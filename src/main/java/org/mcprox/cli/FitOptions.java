package org.mcprox.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.fit.Estimator;
import org.mcprox.fit.Fit;
import org.mcprox.fit.GradientMethod;
import org.mcprox.fit.Selection;
import org.mcprox.io.internal.ResultFolder;
import org.mcprox.report.Report;
import org.mcprox.solver.Schedule;
import org.mcprox.solver.Status;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options of the three fitting commands, and the run that they share. */
final class FitOptions {
  @Spec(Spec.Target.MIXEE)
  CommandSpec spec;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Where the files go. Without it, only the summary is printed.")
  @Nullable Path out;

  @Option(
      names = "--lambda",
      paramLabel = "X",
      description = "The penalty. Without it, network and mixed fit a path and select from it.")
  @Nullable Double lambda;

  @Option(
      names = "--select",
      paramLabel = "ebic|bic|cv",
      description = "How to select from the path. Default ebic.")
  @Nullable Selection selection;

  @Option(
      names = "--gamma",
      paramLabel = "X",
      description = "EBIC's gamma: larger keeps fewer terms, and 0 is BIC. Default 0.5.")
  @Nullable Double gamma;

  @Option(
      names = "--gradient",
      paramLabel = "HOW",
      description = "mcmc, exact (enumeration or quadrature), or the faster: auto, the default.")
  GradientMethod gradient = GradientMethod.AUTO;

  @Option(
      names = "--tol",
      paramLabel = "X",
      description = "Monte Carlo error allowed, in standard errors of the estimate. Default 0.03.")
  @Nullable Double tolerance;

  @Option(
      names = "--step",
      paramLabel = "S",
      description = "Run the paper's algorithm with these steps. S is A, A*n^C or A+B*n^C.")
  @Nullable Schedule step;

  @Option(names = "--batch", paramLabel = "S", description = "With --step: samples an iteration.")
  @Nullable Schedule batch;

  @Option(names = "--iterations", paramLabel = "N", description = "With --step. Default 1000.")
  @Nullable Integer iterations;

  @Option(
      names = "--average",
      paramLabel = "S",
      description = "With --step: report the average of the iterates with these weights.")
  @Nullable Schedule average;

  @Option(
      names = "--max-time",
      paramLabel = "SECONDS",
      description = "Stop after this long with the best fit so far, and exit 3.")
  @Nullable Double maxTime;

  @Option(names = "--resume", description = "Go on from the checkpoint in the --out folder.")
  boolean resume;

  @Mixin RunOptions run = new RunOptions();

  /**
   * Fits, prints the summary, writes the files, and returns the exit code.
   *
   * @param model reads the input and sets the model's own options; it is called once the output
   *     folder is known to be writable
   */
  int run(Function<Messenger, Estimator<?>> model) {
    if (out != null) {
      ResultFolder.checkWritable(out);
    } else if (resume) {
      throw new InputException("--resume needs the --out folder of the run to go on with.");
    }
    try (Messenger messenger = run.messenger(spec)) {
      Estimator<?> estimator = model.apply(messenger);
      configure(estimator);
      try (Interruption interruption = new Interruption(messenger)) {
        Fit fit = estimator.onProgress(messenger).cancellation(interruption.cancellation()).fit();
        return finish(fit, messenger);
      }
    }
  }

  /** The summary goes first, so that a full disk does not cost that too. */
  private int finish(Fit fit, Messenger messenger) {
    fit.summary().warnings().forEach(messenger::onWarning);
    messenger.erase();
    PrintWriter summary = spec.commandLine().getOut();
    summary.print(fit.describe());
    summary.flush();
    if (out != null) {
      fit.save(out, Report.of(fit));
      messenger.note("Wrote the results to " + out + ".");
    }
    Status status = fit.summary().status();
    if (status.isComplete()) {
      return ExitCode.DONE;
    }
    messenger.onWarning(fit.summary().verdict());
    if (out != null && (status == Status.CANCELLED || status == Status.OUT_OF_TIME)) {
      messenger.note("The same command with --resume goes on from here.");
    }
    return ExitCode.NOT_CONVERGED;
  }

  void configure(Estimator<?> estimator) {
    estimator.gradient(gradient).device(run.device).threads(run.threads).seed(run.seed);
    given(lambda, estimator::lambda);
    given(selection, estimator::select);
    given(gamma, estimator::gamma);
    given(tolerance, estimator::tolerance);
    given(step, estimator::step);
    given(batch, estimator::batch);
    given(iterations, estimator::iterations);
    given(average, estimator::average);
    given(maxTime, seconds -> estimator.maxTime(Duration.ofNanos((long) Math.ceil(seconds * 1e9))));
    given(out, resume ? estimator::resume : estimator::checkpoint);
  }

  /** Passes on an option that the user gave, and else leaves the library its default. */
  static <T> void given(@Nullable T value, Consumer<T> option) {
    if (value != null) {
      option.accept(value);
    }
  }
}

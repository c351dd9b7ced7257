package org.mcprox.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.mcprox.experiment.Experiment;
import org.mcprox.experiment.Reproduction;
import org.mcprox.io.internal.ResultFolder;
import org.mcprox.report.Report;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code mcprox reproduce}: the paper's experiments. */
@Command(
    name = "reproduce",
    description = "Run the paper's experiments, with the automatic solver beside the paper's.",
    footer = {
      "%nExamples:",
      "  mcprox reproduce potts --out potts",
      "  mcprox reproduce mixed --repeats 50 --out mixed"
    })
final class ReproduceCommand implements Callable<Integer> {
  /** The paper's two experiments. */
  enum Name {
    POTTS,
    MIXED
  }

  @Spec CommandSpec spec;

  @Parameters(paramLabel = "potts|mixed", description = "Solvers 1 and 2, or Algos 1 to 5.")
  Name name;

  @Option(names = "--out", required = true, paramLabel = "DIR", description = "Where the files go.")
  Path out;

  @Option(
      names = "--repeats",
      paramLabel = "N",
      description = "Runs of each solver. Default 5; the paper has 30 and 50.")
  int repeats = 5;

  @Option(
      names = "--p",
      split = ",",
      paramLabel = "P",
      description = "Default 50,100,200 for potts and 1000 for mixed.")
  List<Integer> sizes = new ArrayList<>();

  @Mixin RunOptions run;

  @Override
  public Integer call() {
    ResultFolder.checkWritable(out);
    Experiment experiment = name == Name.POTTS ? Experiment.potts() : Experiment.mixed();
    experiment.repeats(repeats).seed(run.seed).device(run.device).threads(run.threads);
    if (!sizes.isEmpty()) {
      experiment.sizes(sizes);
    }
    try (Messenger messenger = run.messenger(spec)) {
      Reproduction result =
          experiment.onProgress((now, done) -> messenger.show("reproduce", done, now)).run();
      messenger.erase();
      spec.commandLine().getOut().print(result.describe());
      spec.commandLine().getOut().flush();
      result.save(out, Report.of(result));
      messenger.note("Wrote the results to " + out + ".");
    }
    return ExitCode.DONE;
  }
}

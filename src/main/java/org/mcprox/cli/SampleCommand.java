package org.mcprox.cli;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.mcprox.InputException;
import org.mcprox.io.internal.Messages;
import org.mcprox.io.internal.ModelFile;
import org.mcprox.io.internal.ResultFolder;
import org.mcprox.network.NetworkModel;
import org.mcprox.network.NetworkSample;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code mcprox sample}: new rows or sequences from a stored model. */
@Command(
    name = "sample",
    description = "Draw new rows from a fitted network, or sequences from a family.",
    footer = {
      "%nExamples:",
      "  mcprox sample fit -n 1000 --out rows.csv",
      "  mcprox sample family -n 50000 --seed 7 --out new.fasta"
    })
final class SampleCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "FIT", description = "A fit's --out folder, or its model.json.")
  Path fit;

  @Option(
      names = {"-n", "--n"},
      required = true,
      paramLabel = "COUNT",
      description = "How many.")
  int count;

  @Option(names = "--out", required = true, paramLabel = "FILE", description = "CSV, or FASTA.")
  Path out;

  @Mixin RunOptions run;

  @Override
  public Integer call() {
    ResultFolder.checkWritableFile(out);
    String kind = ModelFile.read(fit).kind();
    try (Messenger messenger = run.messenger(spec)) {
      return switch (kind) {
        case "network" -> network(messenger);
        default ->
            throw new InputException(
                "The model in "
                    + fit
                    + " is of kind "
                    + Messages.quote(kind)
                    + ": only a network or a protein family can be sampled.");
      };
    }
  }

  private int network(Messenger messenger) {
    NetworkSample sample = NetworkModel.load(fit).sample(count, run.seed, run.device, run.threads);
    sample.save(out);
    return finish(messenger, "row", sample.mixed(), sample.verdict());
  }

  /** All goes to standard error, so that {@code --out /dev/stdout} can feed a pipe. */
  private int finish(Messenger messenger, String noun, boolean mixed, String verdict) {
    messenger.note("Wrote " + Messages.count(count, noun) + " to " + out + ".");
    if (mixed) {
      messenger.note(verdict);
      return ExitCode.DONE;
    }
    messenger.onWarning(verdict);
    return ExitCode.NOT_CONVERGED;
  }
}

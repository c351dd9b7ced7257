package org.mcprox.cli;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.io.internal.Messages;
import org.mcprox.io.internal.ModelFile;
import org.mcprox.io.internal.ResultFolder;
import org.mcprox.mixed.MixedModel;
import org.mcprox.network.NetworkModel;
import org.mcprox.network.NetworkSample;
import org.mcprox.protein.ProteinModel;
import org.mcprox.protein.ProteinSample;
import org.mcprox.protein.ProteinSampler;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code mcprox sample}: new rows or sequences from a stored model. */
@Command(
    name = "sample",
    description =
        "Draw new rows from a fitted network, sequences from a family, or responses from a mixed model.",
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

  @Option(
      names = "--sweeps",
      paramLabel = "N",
      description = "For a family: sweeps of each chain. Default: until they mix, up to 1024.")
  @Nullable Integer sweeps;

  @Option(
      names = "--tempering",
      description =
          "For a family: give its modes their right shares. The default if it was fitted so.")
  boolean tempering;

  @Option(
      names = "--data",
      paramLabel = "TABLE",
      description = "For a mixed model: the rows whose responses are drawn.")
  @Nullable Path data;

  @Option(
      names = "--trials",
      paramLabel = "COLUMN",
      description = "With --data: each row's binomial trials. Default 1.")
  @Nullable String trials;

  @Mixin RunOptions run;

  @Override
  public Integer call() {
    ResultFolder.checkWritableFile(out);
    ModelFile stored = ModelFile.read(fit);
    String kind = stored.kind();
    ResultFolder.checkNotPartOf(out, fit);
    if (!kind.equals("protein") && (sweeps != null || tempering)) {
      throw new InputException(
          (tempering ? "--tempering" : "--sweeps") + " is for protein families.");
    }
    if (!kind.equals("mixed") && (data != null || trials != null)) {
      throw new InputException("--data and --trials are for mixed models.");
    }
    try (Messenger messenger = run.messenger(spec)) {
      messenger.warnOfFailure(fit, stored);
      return switch (kind) {
        case "network" -> network(messenger);
        case "protein" -> protein(messenger);
        case "mixed" -> mixed(messenger);
        default ->
            throw new InputException(
                "The model in "
                    + fit
                    + " is of kind "
                    + Messages.quote(kind)
                    + ", which this version does not know.");
      };
    }
  }

  private int mixed(Messenger messenger) {
    if (data == null) {
      throw new InputException(
          "A mixed model draws responses for the rows of a table: give --data.");
    }
    ResultFolder.checkNotInput(out, data);
    ResultFolder.writeFile(
        out,
        MixedModel.load(fit)
            .simulate(new TableOptions().read(data, messenger::note), trials, count, run.seed));
    return finish(messenger, "draw", true);
  }

  private int network(Messenger messenger) {
    NetworkSample sample = NetworkModel.load(fit).sample(count, run.seed, run.device, run.threads);
    sample.save(out);
    if (sample.mixed()) {
      messenger.note(sample.verdict());
    } else {
      messenger.onWarning(sample.verdict());
    }
    return finish(messenger, "row", sample.mixed());
  }

  private int protein(Messenger messenger) {
    ProteinSampler sampler = ProteinModel.load(fit).sampler();
    FitOptions.given(sweeps, sampler::sweeps);
    boolean tempered = tempering || ModelFile.read(fit).has("profiles");
    sampler.tempering(tempered);
    ProteinSample sample =
        sampler.seed(run.seed).device(run.device).threads(run.threads).draw(count);
    sample.save(out);
    sample.warnings().forEach(messenger::onWarning);
    if (sample.mixed()) {
      messenger.note(
          tempered
              ? "Tempered: the modes have their shares in the model."
              : "Mixed: the chains forget their past in " + sample.sweeps() + " sweeps.");
    }
    return finish(messenger, "sequence", sample.mixed());
  }

  /** All goes to standard error, so that {@code --out /dev/stdout} can feed a pipe. */
  private int finish(Messenger messenger, String noun, boolean mixed) {
    messenger.note("Wrote " + Messages.count(count, noun) + " to " + out + ".");
    return mixed ? ExitCode.DONE : ExitCode.NOT_CONVERGED;
  }
}

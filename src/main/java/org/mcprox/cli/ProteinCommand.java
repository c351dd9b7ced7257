package org.mcprox.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.batch.Families;
import org.mcprox.fit.TaskRunner;
import org.mcprox.io.internal.Messages;
import org.mcprox.protein.Alignment;
import org.mcprox.protein.Alphabet;
import org.mcprox.protein.Protein;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Fits a full Potts model to an alignment. */
@Command(
    name = "protein",
    description =
        "Fit a full Potts model to a protein or RNA family: contacts, and a model to sample.",
    footer = {
      "%nExamples:",
      "  mcprox protein examples/family.fasta --out fit",
      "  mcprox protein DHFR.a2m --focus DYR_ECOLI --out fit",
      "  mcprox sample fit -n 1000 --out new.fasta"
    })
final class ProteinCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "ALIGNMENT",
      description =
          "FASTA, A2M, A3M, Stockholm, Clustal or one sequence a line, gzipped or not; - for standard input; or a folder of alignments.")
  Path file;

  @Option(
      names = "--alphabet",
      paramLabel = "protein|rna|dna|LETTERS",
      description = "The states; among LETTERS, - is the gap. Detected by default.")
  @Nullable String alphabet;

  @Option(
      names = "--focus",
      paramLabel = "NAME",
      description =
          "Keep the columns where this sequence has a residue, and number them from its header.")
  @Nullable String focus;

  @Option(
      names = "--residue-numbers",
      description =
          "Do not count the focus sequence's gaps in the numbering, as plmc does count them.")
  boolean residueNumbers;

  @Option(
      names = "--ridge",
      paramLabel = "R",
      description = "The ridge on the couplings. The default follows from the depth.")
  @Nullable Double ridge;

  @Option(
      names = "--identity",
      paramLabel = "X",
      description = "Sequences this alike share their weight. Default 0.8.")
  @Nullable Double identity;

  @Option(
      names = "--weights",
      paramLabel = "FILE",
      description = "The sequences' weights, one a line, in place of reweighting.")
  @Nullable Path weights;

  @Option(names = "--adabmdca", description = "Also write the parameters as adabmDCA's text.")
  boolean adabmDca;

  @Option(
      names = "--plmc-params",
      description = "Also write model.params, which EVcouplings reads.")
  boolean plmcParams;

  @Option(
      names = "--pseudocounts",
      paramLabel = "N",
      description = "The weight of the prior on the fields, in sequences.")
  @Nullable Double pseudocounts;

  @Option(
      names = "--tempering",
      description =
          "Weigh subfamilies that chains do not move between, and estimate the log-likelihood.")
  boolean tempering;

  @Option(
      names = "--spark",
      paramLabel = "MASTER",
      description = "Fit a folder's alignments on Apache Spark.")
  @Nullable String spark;

  @Mixin FitOptions fit = new FitOptions();

  @Override
  public Integer call() {
    if (Files.isDirectory(file)) {
      return fitFolder();
    }
    if (spark != null) {
      throw new InputException(
          "--spark shares out the alignments of a folder, and " + file + " is not one.");
    }
    return fit.run(messenger -> model(file, messenger::note));
  }

  private int fitFolder() {
    Path out = fit.out;
    if (out == null || weights != null) {
      throw new InputException(
          out == null ? "A folder of alignments needs --out." : "--weights is for one alignment.");
    }
    // Another machine makes the same options from the same words.
    String[] words =
        fit.spec.root().commandLine().getParseResult().originalArgs().toArray(String[]::new);
    Families families =
        Families.in(file, alignment -> again(words, alignment))
            .resume(fit.resume)
            .runner(
                spark == null
                    ? TaskRunner.local(fit.run.device, fit.run.threads)
                    : new SparkSubmit(spark));
    try (Messenger messenger = fit.run.messenger(fit.spec);
        Interruption interruption = new Interruption(messenger)) {
      List<Families.Result> results =
          families
              .stopWhen(interruption.cancellation()::isCancelled)
              .onResult(
                  result -> {
                    if (result.isComplete()) {
                      messenger.note(result.file() + ": " + result.message());
                    } else {
                      messenger.onWarning(result.file() + ": " + result.message());
                    }
                  })
              .fit(out);
      long complete = results.stream().filter(Families.Result::isComplete).count();
      fit.spec
          .commandLine()
          .getOut()
          .println(
              "Fitted "
                  + complete
                  + " of "
                  + Messages.count(results.size(), "alignment")
                  + " to the end. "
                  + out.resolve("families.csv")
                  + " lists them all.");
      return complete == results.size()
          ? ExitCode.DONE
          : results.stream().allMatch(result -> result.status().equals("failed"))
              ? ExitCode.BAD_INPUT
              : ExitCode.NOT_CONVERGED;
    }
  }

  private static Protein again(String[] words, Path alignment) {
    ProteinCommand command =
        (ProteinCommand)
            Main.parser(words).parseArgs(words).subcommand().commandSpec().userObject();
    Protein protein = command.model(alignment, note -> {});
    command.fit.configure(protein);
    return protein;
  }

  private Protein model(Path source, Consumer<String> notes) {
    Alignment alignment =
        Alignment.read(source, alphabet == null ? null : Alphabet.parse(alphabet), focus);
    notes.accept("Read " + alignment + ".");
    Protein protein =
        Protein.of(residueNumbers ? alignment.numberedByResidue() : alignment)
            .adabmDca(adabmDca)
            .plmcParams(plmcParams)
            .tempering(tempering);
    FitOptions.given(pseudocounts, protein::pseudocounts);
    if (ridge != null) {
      protein.ridge(ridge);
    }
    if (identity != null) {
      protein.identity(identity);
    }
    return weights == null ? protein : protein.weights(weights);
  }
}

package org.mcprox.cli;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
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
          "FASTA, A2M, A3M, Stockholm, Clustal or one sequence a line, gzipped or not; - for standard input.")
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

  @Mixin FitOptions fit = new FitOptions();

  @Override
  public Integer call() {
    return fit.run(this::model);
  }

  private Protein model(Messenger messenger) {
    Alignment alignment =
        Alignment.read(file, alphabet == null ? null : Alphabet.parse(alphabet), focus);
    messenger.note("Read " + alignment + ".");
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

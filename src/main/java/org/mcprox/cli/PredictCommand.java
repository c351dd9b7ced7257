package org.mcprox.cli;

import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.io.Column;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Columns;
import org.mcprox.io.internal.CsvFiles;
import org.mcprox.io.internal.Messages;
import org.mcprox.io.internal.ModelFile;
import org.mcprox.io.internal.ResultFolder;
import org.mcprox.io.internal.TextInput;
import org.mcprox.mixed.MixedModel;
import org.mcprox.mixed.MixedPrediction;
import org.mcprox.network.NetworkModel;
import org.mcprox.network.NetworkPrediction;
import org.mcprox.protein.Alignment;
import org.mcprox.protein.MutantScan;
import org.mcprox.protein.ProteinModel;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code mcprox predict}: a stored model applied to new data. */
@Command(
    name = "predict",
    description = {
      "Apply a fitted model to new data.",
      "A mixed model gives each row's probability, a network the distribution of each missing cell, and a protein family the energies of sequences, or of a table of mutants."
    },
    footer = {
      "%nExamples:",
      "  mcprox predict fit new.csv --out predictions.csv",
      "  mcprox predict family variants.fasta --out energies.csv",
      "  mcprox predict family mutants.csv --out scored.csv",
      "  mcprox predict family wild-type.fasta --mutants --out scan.csv"
    })
final class PredictCommand implements Callable<Integer> {
  private static final int HEADING_LINES = 50;

  @Spec CommandSpec spec;

  @Parameters(
      index = "0",
      paramLabel = "FIT",
      description = "A fit's --out folder, or its model.json.")
  Path fit;

  @Parameters(index = "1", paramLabel = "DATA", description = "A table, or aligned sequences.")
  Path data;

  @Option(names = "--out", required = true, paramLabel = "FILE", description = "A CSV file.")
  Path out;

  @Option(
      names = "--mutants",
      description = "For a family: scan every single mutant of a sequence.")
  boolean mutants;

  @Option(
      names = "--sequence",
      paramLabel = "NAME",
      description = "With --mutants: which sequence, if DATA has several.")
  @Nullable String sequence;

  @Mixin RunOptions run;

  @Mixin TableOptions table;

  @Override
  public Integer call() {
    ResultFolder.checkWritableFile(out);
    ModelFile stored = ModelFile.read(fit);
    String kind = stored.kind();
    ResultFolder.checkNotInput(out, data);
    ResultFolder.checkNotPartOf(out, fit);
    if (sequence != null && !mutants) {
      throw new InputException("--sequence names the sequence for --mutants: give both.");
    } else if (mutants && !kind.equals("protein")) {
      throw new InputException("--mutants is for protein families, and " + fit + " is not one.");
    } else if (kind.equals("protein") && table.isGiven() && !isList()) {
      throw new InputException("A protein family reads sequences: leave out the table's options.");
    }
    try (Messenger messenger = run.messenger(spec)) {
      messenger.warnOfFailure(fit, stored);
      switch (kind) {
        case "network" -> network(messenger);
        case "mixed" -> mixed(messenger);
        case "protein" -> protein(messenger);
        default ->
            throw new InputException(
                "The model in "
                    + fit
                    + " is of kind "
                    + Messages.quote(kind)
                    + ", which this version does not know.");
      }
      messenger.note("Wrote " + out + ".");
    }
    return ExitCode.DONE;
  }

  private void network(Messenger messenger) {
    NetworkModel model = NetworkModel.load(fit);
    Table rows = rows(messenger);
    NetworkPrediction prediction = model.predict(rows, run.seed, run.device, run.threads);
    if (prediction.entries().isEmpty()) {
      messenger.onWarning(
          "no cell is missing, so there is nothing to predict: empty the cells that you want.");
    }
    prediction.save(out);
  }

  private void protein(Messenger messenger) {
    ProteinModel model = ProteinModel.load(fit);
    if (isList()) {
      mutantList(model, messenger);
      return;
    }
    Alignment sequences = model.read(data);
    messenger.note("Read " + sequences + ".");
    sequences.warnings().forEach(messenger::onWarning);
    if (mutants) {
      int index = wildType(sequences.names());
      MutantScan scan = model.scan(sequences, index);
      MutantNumbers.warning(ModelFile.read(fit), data, sequences, index)
          .ifPresent(messenger::onWarning);
      scan.save(out);
    } else {
      ResultFolder.writeFile(out, model.energies(sequences));
    }
  }

  /**
   * A table is told from sequences by its column's name. A pipe cannot be read twice, so there an
   * option of tables tells.
   */
  private boolean isList() {
    if (mutants || !Files.isRegularFile(data)) {
      return !mutants && table.isGiven();
    }
    try (TextInput input = TextInput.open(data)) {
      try {
        return input.isZip()
            || input.isDataFrame()
            || input
                .recordReader()
                .lines()
                .limit(HEADING_LINES)
                .takeWhile(line -> !line.startsWith(">"))
                .anyMatch(line -> !line.startsWith("#") && line.matches("(?i).*\\bmutant\\b.*"));
      } catch (UncheckedIOException e) {
        throw input.failure(Objects.requireNonNull(e.getCause()));
      }
    }
  }

  private void mutantList(ProteinModel model, Messenger messenger) {
    Table rows = table.read(data, messenger::note);
    double[] changes = model.changes(rows);
    List<String> header = new ArrayList<>(rows.names());
    header.add(
        Stream.iterate("change", name -> name + "_")
            .filter(name -> !rows.has(name))
            .findFirst()
            .orElseThrow());
    List<Column> columns = rows.columns();
    ResultFolder.writeFile(
        out,
        CsvFiles.streamed(
                "mutants.csv",
                header,
                () ->
                    IntStream.range(0, changes.length)
                        .mapToObj(
                            row ->
                                Stream.<Object>concat(
                                        columns.stream()
                                            .map(column -> Objects.toString(column.text(row), "")),
                                        Stream.of(changes[row]))
                                    .toList()))
            .content());
    long empty = Arrays.stream(changes).filter(Double::isNaN).count();
    if (empty > 0) {
      messenger.onWarning(
          "No change is given for "
              + empty
              + " of "
              + Messages.count(changes.length, "mutant")
              + ": they are outside the modelled columns, stops, or empty.");
    }
  }

  /** As with {@code --focus}, a name may leave out its range of residues. */
  private int wildType(List<String> names) {
    if (sequence == null && names.size() == 1) {
      return 0;
    }
    for (int index = 0; sequence != null && index < names.size(); index++) {
      if (names.get(index).equals(sequence) || names.get(index).startsWith(sequence + "/")) {
        return index;
      }
    }
    throw new InputException(
        (sequence == null
                ? "--mutants scans one sequence"
                : "No sequence is named " + Messages.quote(sequence))
            + ": give --sequence one of "
            + Messages.some(names, 3)
            + ".");
  }

  private void mixed(Messenger messenger) {
    MixedPrediction prediction = MixedModel.load(fit).predict(rows(messenger));
    ResultFolder.writeFile(out, prediction);
    messenger.note(prediction.describe());
  }

  private Table rows(Messenger messenger) {
    Table rows = table.read(data, messenger::note);
    Columns.lookAlikes(rows.columns()).forEach(messenger::onWarning);
    return rows;
  }
}

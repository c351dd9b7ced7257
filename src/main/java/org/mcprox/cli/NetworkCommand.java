package org.mcprox.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.fit.TaskRunner;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Columns;
import org.mcprox.network.Fields;
import org.mcprox.network.Network;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code mcprox network}: a sparse Ising, ordinal or Potts network. */
@Command(
    name = "network",
    description = "Fit a sparse Ising, ordinal or Potts network.",
    footer = {
      "%nExamples:",
      "  mcprox network examples/ising.csv --out fit",
      "  mcprox network examples/likert.csv --model ordinal --nominal region --out fit",
      "  mcprox network survey.xlsx --exclude id,age --select cv --out fit",
      "  mcprox network examples/potts.csv --model potts --fields none \\",
      "      --step 0.5 --lambda 0.05 --batch '500+n^1.2' --iterations 200"
    })
final class NetworkCommand implements Callable<Integer> {
  private static final int PERMUTATIONS = 1000;

  /** The interactions that have a name. */
  enum Model {
    ISING,
    ORDINAL,
    POTTS
  }

  @Parameters(
      paramLabel = "DATA",
      description = "A table with a column for each node; - is standard input.")
  Path data;

  @Option(
      names = "--model",
      paramLabel = "ising|ordinal|potts",
      description =
          "Default: ising if no column has more than two values, else potts. Ratings want ordinal.")
  @Nullable Model model;

  @Option(
      names = "--nominal",
      split = ",",
      paramLabel = "NAME",
      description = "These columns have no order. Implies --model ordinal.")
  List<String> nominal = new ArrayList<>();

  @Option(
      names = "--order",
      paramLabel = "A,B,C",
      description = "Text labels from the lowest; may be repeated. Implies --model ordinal.")
  List<String> orders = new ArrayList<>();

  @Option(
      names = "--drop-unusable",
      description = "Drop constant, empty, ID and continuous columns, and list them.")
  boolean dropUnusable;

  @Option(
      names = "--fields",
      paramLabel = "KIND",
      description = "free (one for each node and state; the default), linear or none.")
  Fields fields = Fields.FREE;

  @Option(names = "--penalize-fields", description = "Apply the lasso to the fields too.")
  boolean penalizeFields;

  @Option(
      names = "--weights",
      paramLabel = "COLUMN",
      description = "This column is not a node, but each row's weight or count.")
  @Nullable String weights;

  @Option(
      names = "--case-drop",
      paramLabel = "B",
      description = "Refit on B subsets of falling size, for the centralities' stability.")
  @Nullable Integer caseDrop;

  @Option(
      names = "--by",
      paramLabel = "COLUMN",
      description = "This column is not a node, but names two groups to compare.")
  @Nullable String by;

  @Option(names = "--permutations", paramLabel = "B", description = "With --by. Default 1000.")
  @Nullable Integer permutations;

  @Mixin ReplicateOptions replicates;
  @Mixin FitOptions fit;

  @Mixin TableOptions table;

  @Override
  public Integer call() {
    return fit.run(this::network);
  }

  private Network network(Messenger messenger) {
    if (permutations != null && by == null) {
      throw new InputException("--permutations tests two groups: name their column with --by.");
    }
    TaskRunner runner = replicates.runner(caseDrop != null || by != null);
    Table all = table.readAll(data, messenger::note);
    Table nodes = table.choose(all);
    nodes =
        nodes.without(Stream.of(weights, by).filter(Objects::nonNull).filter(nodes::has).toList());
    Network network =
        model == null
            ? Network.of(nodes)
            : switch (model) {
              case ISING -> Network.ising(nodes);
              case ORDINAL -> Network.ordinal(nodes);
              case POTTS -> Network.potts(nodes);
            };
    network
        .nominal(Columns.rejoin(nodes, nominal).toArray(String[]::new))
        .dropUnusable(dropUnusable);
    for (String order : orders) {
      // A backslash keeps a comma inside its label.
      network.order(
          Arrays.stream(order.split("(?<!\\\\),", -1))
              .map(label -> label.replace("\\,", ",").strip())
              .toArray(String[]::new));
    }
    if (weights != null) {
      network.weights(Columns.numbers(all, weights));
    }
    FitOptions.given(replicates.bootstrap, network::bootstrap);
    FitOptions.given(caseDrop, network::caseDrop);
    FitOptions.given(runner, network::runner);
    if (by != null) {
      network.by(all.column(by), permutations == null ? PERMUTATIONS : permutations);
    }
    return network.fields(fields).penalizeFields(penalizeFields);
  }
}

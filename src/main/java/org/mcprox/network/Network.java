package org.mcprox.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.fit.Estimator;
import org.mcprox.fit.TaskRunner;
import org.mcprox.fit.internal.FitSettings;
import org.mcprox.fit.internal.resampling.Replicates;
import org.mcprox.io.Column;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Columns;
import org.mcprox.io.internal.Messages;
import org.mcprox.network.internal.data.ColumnKinds;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.data.StateChecks;
import org.mcprox.network.internal.data.StateWarnings;
import org.mcprox.network.internal.fitting.NetworkFitter;
import org.mcprox.network.internal.model.Family;
import org.mcprox.network.internal.model.StandardScores;
import org.mcprox.network.internal.resampling.NetworkPlan;
import org.mcprox.solver.internal.Vectors;

/**
 * Fits a sparse Markov network to a table with one column for each node: P(x) is proportional to
 * exp(sum of field_k(x_k) + sum of theta_jk B(x_j, x_k)).
 */
public final class Network extends Estimator<Network> {
  private static final String AUTOMATIC = "";

  private final Table table;
  private final String model;
  private final double @Nullable [] interaction;
  private Fields fields = Fields.FREE;
  private double @Nullable [] fieldShape;
  private boolean penalizeFields;
  private boolean dropUnusable;
  private final List<String> nominal = new ArrayList<>();
  private final List<List<String>> orders = new ArrayList<>();
  private double @Nullable [] weights;
  private int bootstrap;
  private int caseDrop;
  private int permutations;
  private @Nullable Column groups;
  private @Nullable TaskRunner runner;

  private Network(Table table, String model, double @Nullable [] interaction) {
    this.table = table;
    this.model = model;
    this.interaction = interaction;
  }

  /**
   * An Ising model if no column has more than two values, and else a Potts model; but an ordinal
   * one if {@link #nominal} or {@link #order} is called.
   */
  public static Network of(Table table) {
    return new Network(table, AUTOMATIC, null);
  }

  /** Each column's lower value is coded 0 and its higher 1, and B is their product. */
  public static Network ising(Table table) {
    return new Network(table, "ising", null);
  }

  /** The states are the sorted values of the whole table, and B is 1 where two agree. */
  public static Network potts(Table table) {
    return new Network(table, "potts", null);
  }

  /**
   * Each column has its own states. Between ordered columns an edge is a weight times their scores,
   * and at a nominal one it is a table, which the penalty keeps or drops whole.
   */
  public static Network ordinal(Table table) {
    return new Network(table, "ordinal", null);
  }

  /** The states are as for {@link #potts}, and B is this symmetric matrix over them. */
  public static Network general(Table table, double[][] interaction) {
    int states = interaction.length;
    double[] cells = new double[states * states];
    for (int a = 0; a < states; a++) {
      if (interaction[a].length != states || !Vectors.isFinite(interaction[a])) {
        throw new InputException("row " + a + " of B must have " + states + " finite numbers");
      }
      for (int b = 0; b < a; b++) {
        if (interaction[a][b] != interaction[b][a]) {
          throw new InputException(
              "B must be symmetric, but differs at row " + a + ", column " + b);
        }
      }
      System.arraycopy(interaction[a], 0, cells, a * states, states);
    }
    requireVaried("B", cells);
    return new Network(table, "general", cells);
  }

  /**
   * Adds columns whose values have no order. Nor has text with more than two labels, unless an
   * order of them is given or known.
   */
  public Network nominal(String... columns) {
    nominal.addAll(List.of(columns));
    return this;
  }

  /** Adds an order of text labels, from the lowest, for every column that has no others. */
  public Network order(String... labels) {
    orders.add(List.of(labels));
    return this;
  }

  /**
   * Whether constant, empty, ID and continuous columns are left out with a warning, not refused.
   */
  public Network dropUnusable(boolean drop) {
    dropUnusable = drop;
    return this;
  }

  /** The default is {@link Fields#FREE}. */
  public Network fields(Fields kind) {
    fields = kind;
    fieldShape = null;
    return this;
  }

  /** Each node's field is one parameter times this function of its state: the paper's B0. */
  public Network fields(double[] shape) {
    requireVaried("B0", shape);
    fieldShape = shape.clone();
    return this;
  }

  /** Whether the lasso also applies to the fields, as in the paper. The default is no. */
  public Network penalizeFields(boolean penalize) {
    penalizeFields = penalize;
    return this;
  }

  /** A weight for each row. Whole numbers count rows; other weights are scaled to a mean of 1. */
  public Network weights(double[] rowWeights) {
    weights = rowWeights.clone();
    return this;
  }

  /**
   * Repeats the whole fit, selection included, on so many resamples of the rows. See {@link
   * NetworkFit#resampling}.
   */
  public Network bootstrap(int replicates) {
    bootstrap = Replicates.checkCount("--bootstrap", replicates);
    return this;
  }

  /** Repeats it on so many subsets of the rows, which leave out from 5% to 75% of them. */
  public Network caseDrop(int subsets) {
    caseDrop = Replicates.checkCount("--case-drop", subsets);
    return this;
  }

  /**
   * Also fits each of two groups, and tests their differences by permutations. The column is not a
   * node, and rows that lack it are left out of everything.
   */
  public Network by(Column column, int permutationCount) {
    if (column.size() != table.rows() || table.has(column.name())) {
      throw new InputException(
          "The groups' column must have a cell for each row, and not be a node.");
    }
    if (Columns.levelCount(column) != 2) {
      throw new InputException(
          "--by compares two groups, and "
              + Messages.quote(column.name())
              + " has "
              + Messages.some(column.levels(), 5)
              + ".");
    }
    permutations = Replicates.checkCount("--permutations", permutationCount);
    groups = column;
    return this;
  }

  /** Where the replicates run. The default is this machine. */
  public Network runner(TaskRunner where) {
    runner = where;
    return this;
  }

  @Override
  public NetworkFit fit() {
    FitSettings settings = settings();
    ColumnKinds kinds = new ColumnKinds(List.copyOf(nominal), List.copyOf(orders));
    Map<String, String> dropped = dropUnusable ? StateChecks.unusable(table, kinds) : Map.of();
    List<String> droppedNames = List.copyOf(dropped.keySet());
    Table nodes = table.without(droppedNames);
    String name =
        !model.equals(AUTOMATIC)
            ? model
            : !kinds.equals(ColumnKinds.NONE)
                ? "ordinal"
                : NetworkData.isBinary(nodes) ? "ising" : "potts";
    checkOptions(name, settings);
    double[] used = usedWeights();
    NetworkData data =
        name.equals("ordinal")
            ? NetworkData.ordinal(
                nodes,
                new ColumnKinds(
                    nominal.stream().filter(column -> !dropped.containsKey(column)).toList(),
                    kinds.orders()),
                used)
            : NetworkData.of(nodes, name.equals("ising"), used);
    Optional<String> caution =
        model.equals(AUTOMATIC) && name.equals("potts") && fields == Fields.FREE
            ? StateWarnings.ordinalAdvice(nodes, data)
            : Optional.empty();
    data =
        data.warning(
            Stream.concat(
                    caution.stream(),
                    dropped.entrySet().stream()
                        .map(
                            each ->
                                "Dropped column "
                                    + Messages.quote(each.getKey())
                                    + ", which "
                                    + each.getValue()
                                    + "."))
                .toList());
    Family family =
        name.equals("ordinal")
            ? new Family(name, StandardScores.of(data), null, false)
            : family(name, data.states());
    return new NetworkFit(
        data,
        NetworkFitter.fit(settings, family, data, table.sha256(), plan(nodes, used)),
        caution.orElse(null),
        droppedNames);
  }

  private double @Nullable [] usedWeights() {
    Column column = groups;
    double[] given = weights;
    if (column == null
        || column.missingCount() == 0
        || (given != null && given.length != column.size())) {
      return given;
    }
    return IntStream.range(0, column.size())
        .mapToDouble(row -> column.isMissing(row) ? 0 : given == null ? 1 : given[row])
        .toArray();
  }

  private NetworkPlan plan(Table nodes, double @Nullable [] used) {
    int[] codes = groups == null ? new int[0] : groups.codes();
    List<Column> columns = nodes.columns();
    int[] kept =
        IntStream.range(0, codes.length)
            .filter(
                row ->
                    (used == null || used[row] > 0)
                        && !columns.stream().allMatch(column -> column.isMissing(row)))
            .toArray();
    boolean[] inFirst = new boolean[kept.length];
    int first = 0;
    for (int at = 0; at < kept.length; at++) {
      inFirst[at] = codes[kept[at]] == 0;
      first += inFirst[at] ? 1 : 0;
    }
    if (groups != null && Math.min(first, kept.length - first) < 2) {
      throw new InputException(
          "Each group of " + Messages.quote(groups.name()) + " needs at least 2 rows with data.");
    }
    return new NetworkPlan(
        bootstrap,
        caseDrop,
        permutations,
        inFirst,
        groups == null ? List.of() : groups.levels(),
        runner);
  }

  private void checkOptions(String name, FitSettings settings) {
    if (!name.equals("ordinal") && nominal.size() + orders.size() > 0) {
      throw new InputException("--nominal and --order are for --model ordinal, not " + name + ".");
    }
    if (name.equals("ordinal")
        && (fields != Fields.FREE
            || fieldShape != null
            || penalizeFields
            || settings.isScheduled())) {
      throw new InputException(
          "An ordinal network has free, unpenalized fields and the automatic solver: leave out --fields, --penalize-fields and --step.");
    }
  }

  private Family family(String name, int states) {
    if ((interaction != null && interaction.length != states * states)
        || (fieldShape != null && fieldShape.length != states)) {
      throw new InputException(
          "the data have " + states + " states, and B and B0 must have an entry for each");
    }
    double[] shape = fieldShape;
    if (shape == null && fields != Fields.FREE) {
      shape = new double[fields == Fields.LINEAR ? states : 0];
      Arrays.setAll(shape, state -> state + 1);
    }
    return new Family(name, Family.interactionOf(name, states, interaction), shape, penalizeFields);
  }

  private static void requireVaried(String name, double[] values) {
    if (!Vectors.isFinite(values) || Arrays.stream(values).distinct().count() < 2) {
      throw new InputException(name + " must hold finite numbers that are not all equal");
    }
  }
}

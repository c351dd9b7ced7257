package org.mcprox.mixed.internal.design;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.io.Column;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Columns;
import org.mcprox.io.internal.Labels;
import org.mcprox.io.internal.Messages;
import org.mcprox.mixed.Family;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.RandomTerm;
import org.mcprox.mixed.internal.family.Distribution;
import org.mcprox.mixed.internal.formula.Expression;
import org.mcprox.mixed.internal.formula.Formula;

/** Builds the design of a formula on a table. */
public final class FormulaDesign {
  /** Up to this many cells, X is copied to drop rows; past it, the rows stay, with no trials. */
  private static final long COPY_LIMIT = 4_000_000;

  private static final int MAX_SLOPES = 30;

  /** Squares and their sums must stay finite. */
  static final double LARGEST = 1e100;

  private final Table table;
  private final boolean[] used;
  private final Learned learned = Learned.nothing();
  private final List<String> warnings = new ArrayList<>();
  private final Frame frame;

  /** The table's row behind each row of the design. */
  private int[] carried = new int[0];

  private FormulaDesign(Table table) {
    this.table = table;
    used = new boolean[table.rows()];
    frame = new Frame(table, row -> used[row], learned);
  }

  /**
   * Checks the data and builds the design.
   *
   * @param trials the column of which the response is a proportion, or null
   */
  public static Design build(Table table, String formula, Family family, @Nullable String trials) {
    List<String> reserved = trials == null ? List.of() : List.of(table.column(trials).name());
    return new FormulaDesign(table)
        .build(
            formula,
            Formula.parse(formula, table.names(), reserved),
            Distribution.of(family),
            reserved);
  }

  private Design build(String text, Formula formula, Distribution family, List<String> trials) {
    int dropped = markCompleteRows(formula, trials);
    Response.Reader reader = new Response.Reader(table, frame, used, warnings::add);
    Response response =
        family.isCount()
            ? reader.counts(formula.response())
            : trials.isEmpty()
                ? reader.binomial(formula.response())
                : reader.proportions(formula.response(), new Expression.Name(0, trials.get(0)));
    for (int row = 0; row < used.length; row++) {
      used[row] = response.trials()[row] > 0;
    }
    List<Effect> effects = Contrasts.effects(formula.fixed(), frame::learnLevels);
    if (effects.isEmpty() && formula.random().isEmpty()) {
      throw new InputException("The formula has nothing to estimate: no intercept and no term.");
    }
    int[] kept = IntStream.range(0, used.length).filter(row -> used[row]).toArray();
    boolean copy =
        (long) kept.length * effects.size() <= COPY_LIMIT || 2 * kept.length < used.length;
    carried = copy ? kept : IntStream.range(0, used.length).toArray();
    requireMemory(effects);
    double[] offset = new double[carried.length];
    for (Expression each : formula.offsets()) {
      double[] values = carry(each.label(), frame.numbers(each));
      Arrays.setAll(offset, row -> offset[row] + values[row]);
    }
    List<Grouping> groupings = new ArrayList<>();
    List<RandomTerm> terms = new ArrayList<>();
    for (Formula.Bar bar : formula.random()) {
      Grouping grouping = grouping(bar);
      // Rows that take no part sit in the first group.
      int[] level =
          Arrays.stream(carry(grouping.match(frame, used.length)))
              .map(g -> Math.max(g, 0))
              .toArray();
      boolean correlated = bar.correlated() && grouping.effects().size() > 1;
      terms.add(
          new RandomTerm.Grouped(
              level, grouping.levels().size(), columns(grouping.effects()), correlated));
      groupings.add(grouping);
    }
    MixedData data =
        new MixedData(
            columns(effects),
            carry(response.successes()),
            carry(response.trials()),
            offset,
            terms,
            family);
    Recipe recipe =
        new Recipe(
            text.strip(),
            response.success(),
            effects,
            formula.offsets(),
            groupings,
            learned.closed());
    return DesignChecks.check(new Design(data, recipe, dropped, List.copyOf(warnings)));
  }

  private int markCompleteRows(Formula formula, List<String> more) {
    Arrays.fill(used, true);
    List<String> names =
        Stream.concat(
                formula.variables().stream()
                    .flatMap(Expression::names)
                    .map(Expression.Name::column),
                more.stream())
            .distinct()
            .toList();
    warnings.addAll(Columns.lookAlikes(names.stream().map(table::column).toList()));
    List<Column> gappy =
        names.stream()
            .map(table::column)
            .filter(column -> column.missingCount() > 0)
            .sorted(Comparator.comparingInt(Column::missingCount).reversed())
            .toList();
    int dropped = 0;
    for (Column column : gappy) {
      for (int row = 0; row < used.length; row++) {
        if (used[row] && column.isMissing(row)) {
          used[row] = false;
          dropped++;
        }
      }
    }
    String where =
        gappy.stream()
                .limit(5)
                .map(column -> column.missingCount() + " in " + Messages.quote(column.name()))
                .collect(Collectors.joining(", "))
            + (gappy.size() > 5 ? ", and others" : "");
    if (dropped == used.length) {
      throw new InputException(
          dropped == 0
              ? "The table has no rows."
              : "Every row has a missing value (" + where + "), so nothing is left to fit.");
    }
    if (dropped > 0) {
      warnings.add(
          "Dropped "
              + dropped
              + " of "
              + used.length
              + " rows for a missing value ("
              + where
              + ").");
    }
    return dropped;
  }

  private void requireMemory(List<Effect> effects) {
    long made =
        effects.stream()
            .filter(
                effect ->
                    effect.parts().size() != 1
                        || effect.parts().get(0).level() >= 0
                        || !(effect.parts().get(0).variable() instanceof Expression.Name))
            .count();
    long bytes = made * used.length * Double.BYTES;
    if (bytes > Runtime.getRuntime().maxMemory() * 0.7) {
      throw new InputException(
          "The formula makes "
              + made
              + " columns of "
              + used.length
              + " rows, which need "
              + (bytes >> 20)
              + " MB; Java may use "
              + (Runtime.getRuntime().maxMemory() >> 20)
              + " MB. Use fewer interactions, or give Java more with -Xmx.");
    }
  }

  private Grouping grouping(Formula.Bar bar) {
    List<Effect> effects = Contrasts.effects(bar.effects(), frame::learnLevels);
    if (effects.size() > MAX_SLOPES) {
      throw new InputException(
          "The random term for "
              + Messages.quote(bar.group())
              + " has "
              + effects.size()
              + " effects in each group, and the limit is "
              + MAX_SLOPES
              + ". The grouping factor goes after the bar, as in (1|group).");
    }
    List<Column> columns = bar.grouping().stream().map(frame::column).toList();
    int[][] codes = columns.stream().map(Column::codes).toArray(int[][]::new);
    List<List<String>> names = columns.stream().map(Column::levels).toList();
    Set<int[]> present = new TreeSet<>(Arrays::compare);
    for (int row = 0; row < used.length; row++) {
      if (used[row]) {
        int[] key = new int[codes.length];
        for (int v = 0; v < key.length; v++) {
          key[v] = codes[v][row];
        }
        present.add(key);
      }
    }
    List<List<String>> levels =
        present.stream()
            .map(
                key ->
                    IntStream.range(0, key.length).mapToObj(v -> names.get(v).get(key[v])).toList())
            .toList();
    return new Grouping(bar.group(), bar.grouping(), levels, effects);
  }

  private double[][] columns(List<Effect> effects) {
    return effects.stream()
        .map(effect -> carry(effect.name(), frame.values(effect)))
        .toArray(double[][]::new);
  }

  /** The values on the design's rows: the same array, unless rows go or cells are missing. */
  private double[] carry(String name, double[] values) {
    boolean clean = carried.length == values.length;
    for (int row = 0; row < values.length; row++) {
      if (!(Math.abs(values[row]) <= LARGEST)) {
        clean = false;
        if (used[row]) {
          throw new InputException(
              "At "
                  + table.place(row, name)
                  + ": "
                  + Labels.spell(values[row])
                  + " is too large; the limit is 1e100.");
        }
      }
    }
    return clean
        ? values
        : Arrays.stream(carried).mapToDouble(row -> used[row] ? values[row] : 0).toArray();
  }

  private int[] carry(int[] values) {
    return Arrays.stream(carried).map(row -> values[row]).toArray();
  }
}

package org.mcprox.mixed.internal.design;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.mcprox.InputException;
import org.mcprox.io.Column;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Columns;
import org.mcprox.io.internal.Messages;
import org.mcprox.mixed.internal.formula.Expression;
import org.mcprox.mixed.internal.formula.Functions;

/** A table's variables on the rows in use, from which {@link Effect} columns are built. */
public final class Frame {
  /** More levels than this make a fixed effect a mistake. */
  private static final int MAX_LEVELS = 2000;

  private final Table table;
  private final IntPredicate used;
  private final Learned learned;
  private final Variables variables;
  private final Map<String, double[][]> bases = new HashMap<>();
  private final Map<String, int[]> codes = new HashMap<>();

  /** The variable that was evaluated last, as an interaction asks for it again and again. */
  private String lastSource = "";

  private double[] lastNumbers = new double[0];

  /** Views a table. A fit adds to what is learned as it meets the variables. */
  public Frame(Table table, IntPredicate used, Learned learned) {
    this.table = table;
    this.used = used;
    this.learned = learned;
    variables = new Variables(table, used, learned);
  }

  /**
   * The variable's levels among the rows in use, a basis's column numbers, or none if it is a
   * number.
   */
  List<String> learnLevels(Expression variable) {
    List<String> known = learned.factors().get(variable.source());
    if (known != null) {
      return known;
    }
    if (Functions.isBasis(variable)) {
      int count = basis(variable).length;
      return learned.levels(
          variable,
          () ->
              IntStream.rangeClosed(1, count)
                  .mapToObj(column -> count == 1 ? "" : Integer.toString(column))
                  .toList());
    }
    if (variable instanceof Expression.Name name && !table.column(name.column()).isNumeric()) {
      Columns.rejectStrayWords(
          table,
          table.column(name.column()),
          "Or write factor(" + name.source() + ") if its values are categories.");
    } else if (!Functions.isFactor(variable) && !Functions.isLogical(variable)) {
      return List.of();
    }
    List<String> present = present(variable);
    long rows = IntStream.range(0, table.rows()).filter(used).count();
    boolean identifier = !Functions.isFactor(variable) && present.size() > Math.max(20, 0.9 * rows);
    if (present.size() > MAX_LEVELS || identifier) {
      throw new InputException(
          Messages.quote(variable.label())
              + " has "
              + present.size()
              + " different values in "
              + rows
              + " rows, too many for a fixed factor. If it is an identifier, add - "
              + variable.source()
              + " to the formula; if it names groups, write (1|"
              + variable.source()
              + ").");
    }
    if (present.size() == 1) {
      throw new InputException(constant(variable, present.get(0)));
    }
    return learned.levels(variable, () -> present);
  }

  static String constant(Expression variable, String value) {
    return "Column "
        + Messages.quote(variable.label())
        + " is constant: it is "
        + Messages.quote(value)
        + " in every row that is used, so its effect cannot be estimated. Leave it out, or add - "
        + variable.source()
        + " to the formula.";
  }

  /** The variable's levels that occur among the rows in use, in order. */
  List<String> present(Expression variable) {
    Column column = column(variable);
    List<String> all = column.levels();
    int[] code = column.codes();
    boolean[] seen = new boolean[all.size()];
    for (int row = 0; row < code.length; row++) {
      if (code[row] >= 0 && used.test(row)) {
        seen[code[row]] = true;
      }
    }
    return variables.ordered(
        variable, IntStream.range(0, seen.length).filter(i -> seen[i]).mapToObj(all::get).toList());
  }

  public Column column(Expression variable) {
    return variables.column(variable);
  }

  /** NaN where a cell is missing. The array may be the table's own, so never write to it. */
  public double[] numbers(Expression variable) {
    if (!variable.source().equals(lastSource)) {
      lastNumbers = variables.numbers(variable);
      lastSource = variable.source();
    }
    return lastNumbers;
  }

  /** The effect's column, as {@link #numbers}. */
  public double[] values(Effect effect) {
    if (effect.parts().size() == 1 && effect.parts().get(0).level() < 0) {
      return numbers(effect.parts().get(0).variable());
    }
    double[] product = new double[table.rows()];
    Arrays.fill(product, 1);
    for (Effect.Part part : effect.parts()) {
      if (part.level() < 0 || Functions.isBasis(part.variable())) {
        double[] factor =
            part.level() < 0 ? numbers(part.variable()) : basis(part.variable())[part.level()];
        Arrays.setAll(product, row -> product[row] * factor[row]);
      } else {
        int[] code = codes.computeIfAbsent(part.variable().source(), key -> match(part.variable()));
        Arrays.setAll(
            product,
            row -> product[row] * (code[row] < 0 ? Double.NaN : code[row] == part.level() ? 1 : 0));
      }
    }
    return product;
  }

  private double[][] basis(Expression variable) {
    return bases.computeIfAbsent(
        variable.source(),
        key -> {
          Expression.Call call = (Expression.Call) variable;
          double[] x = numbers(call.children().get(0));
          return call.function().equals("ns")
              ? NaturalSpline.columns(call, x, learned)
              : Polynomials.columns(call, x, learned);
        });
  }

  private int[] match(Expression variable) {
    List<String> known = Objects.requireNonNull(learned.factors().get(variable.source()));
    Column column = column(variable);
    int[] code = Columns.match(column, known);
    for (int row = 0; row < code.length; row++) {
      if (code[row] == Columns.UNKNOWN && used.test(row)) {
        throw new InputException(
            "At "
                + table.place(row, variable.label())
                + ": the model has no level "
                + Messages.quote(String.valueOf(column.text(row)))
                + ". Its levels are "
                + Messages.some(known, 10)
                + ".");
      }
    }
    return code;
  }
}

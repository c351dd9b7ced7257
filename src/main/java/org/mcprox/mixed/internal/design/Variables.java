package org.mcprox.mixed.internal.design;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import org.mcprox.InputException;
import org.mcprox.io.Column;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Columns;
import org.mcprox.io.internal.Labels;
import org.mcprox.io.internal.Messages;
import org.mcprox.mixed.internal.formula.Expression;
import org.mcprox.mixed.internal.formula.Expression.Call;
import org.mcprox.mixed.internal.formula.Expression.Chain;
import org.mcprox.mixed.internal.formula.Expression.Literal;
import org.mcprox.mixed.internal.formula.Expression.Name;
import org.mcprox.mixed.internal.formula.Expression.Signed;
import org.mcprox.mixed.internal.formula.Functions;

/** Evaluates a formula's variables on every row of a table. */
final class Variables {
  private Variables() {}

  /** The variable as a column with levels: a factor, a grouping or a two-valued response. */
  static Column column(Table table, Expression variable, IntPredicate used) {
    Expression inner = Functions.isFactor(variable) ? variable.children().get(0) : variable;
    if (inner instanceof Name name) {
      return table.column(name.column());
    }
    return Table.builder().add("value", numbers(table, inner, used)).build().column("value");
  }

  /**
   * The values, NaN where a cell is missing. A lone column is shared, so never write to them.
   *
   * @param used the rows on which a result that is not finite is refused
   */
  static double[] numbers(Table table, Expression variable, IntPredicate used) {
    double[] values = evaluate(table, variable);
    if (variable instanceof Name) {
      return values;
    }
    List<Column> inputs = variable.names().map(name -> table.column(name.column())).toList();
    for (int i = 0; i < values.length; i++) {
      int row = i;
      if (!Double.isFinite(values[row])) {
        if (used.test(row) && inputs.stream().noneMatch(input -> input.isMissing(row))) {
          throw new InputException(
              "At "
                  + table.place(row)
                  + ": "
                  + variable.source()
                  + " is "
                  + (Double.isNaN(values[row]) ? "NaN" : Labels.spell(values[row]))
                  + ", which is not a finite number"
                  + inputs.stream()
                      .distinct()
                      .limit(3)
                      .map(input -> "; " + Messages.quote(input.name()) + " is " + input.text(row))
                      .collect(Collectors.joining())
                  + ".");
        }
        values[row] = Double.NaN;
      }
    }
    return values;
  }

  /** Whatever is not a lone column comes back in an array of its own. */
  private static double[] evaluate(Table table, Expression node) {
    if (node instanceof Name name) {
      return Columns.numbers(table, name.column());
    }
    double[] result = new double[table.rows()];
    if (node instanceof Literal number) {
      Arrays.fill(result, number.value());
      return result;
    }
    double[] first = evaluate(table, node.children().get(0));
    if (node instanceof Signed signed) {
      Arrays.setAll(result, row -> signed.negative() ? -first[row] : first[row]);
    } else if (node instanceof Call call) {
      Arrays.setAll(result, row -> Functions.apply(call.function(), first[row]));
    } else if (node instanceof Chain chain) {
      System.arraycopy(first, 0, result, 0, result.length);
      for (int i = 0; i < chain.operators().size(); i++) {
        char operator = chain.operators().get(i).text().charAt(0);
        double[] right = evaluate(table, chain.children().get(i + 1));
        Arrays.setAll(result, row -> apply(operator, result[row], right[row]));
      }
    }
    return result;
  }

  private static double apply(char operator, double left, double right) {
    return switch (operator) {
      case '+' -> left + right;
      case '-' -> left - right;
      case '*' -> left * right;
      case '/' -> left / right;
      default -> Double.isNaN(left) ? left : StrictMath.pow(left, right);
    };
  }
}

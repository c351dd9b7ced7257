package org.mcprox.mixed.internal.design;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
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
import org.mcprox.mixed.internal.formula.Expression.Text;
import org.mcprox.mixed.internal.formula.Formula;
import org.mcprox.mixed.internal.formula.Functions;

/** Evaluates a formula's variables on every row of a table. True is 1, and false 0. */
final class Variables {
  private final Table table;
  private final IntPredicate used;
  private final Learned learned;

  /** On the rows in use, a result that is not finite is refused. */
  Variables(Table table, IntPredicate used, Learned learned) {
    this.table = table;
    this.used = used;
    this.learned = learned;
  }

  /** The variable as a column with levels: a factor, a grouping or a two-valued response. */
  Column column(Expression variable) {
    Expression inner = Functions.unwrapped(variable);
    if (inner instanceof Name name) {
      return table.column(name.column());
    }
    double[] values = numbers(inner);
    if (!Functions.isLogical(inner)) {
      return Table.builder().add("value", values).build().column("value");
    }
    String[] words =
        Arrays.stream(values)
            .mapToObj(value -> Double.isNaN(value) ? "" : value == 0 ? "FALSE" : "TRUE")
            .toArray(String[]::new);
    return Table.builder().add("value", words).build().column("value");
  }

  /** A factor's levels in order, among those that are present. */
  List<String> ordered(Expression variable, List<String> present) {
    if (!Functions.isFactor(variable)) {
      return present;
    }
    List<String> rest = new ArrayList<>(ordered(variable.children().get(0), present));
    List<String> levels = new ArrayList<>();
    Map<String, Expression> given = Functions.arguments((Call) variable);
    for (Expression argument : given.values()) {
      for (String label : Functions.constants(argument)) {
        Optional<String> found =
            rest.stream().filter(level -> Labels.key(level).equals(Labels.key(label))).findFirst();
        if (found.isEmpty() && given.containsKey("ref")) {
          throw Formula.refusal(
              argument.position(),
              "there is no level "
                  + Messages.quote(label)
                  + ". The levels are "
                  + Messages.some(present, 10));
        }
        found.ifPresent(
            level -> {
              rest.remove(level);
              levels.add(level);
            });
      }
    }
    if (given.containsKey("levels") && !rest.isEmpty()) {
      throw Formula.refusal(
          variable.position(),
          "the levels of " + variable.source() + " leave out " + Messages.some(rest, 5));
    }
    levels.addAll(rest);
    return levels;
  }

  /** The values, NaN where a cell is missing. A lone column is shared, so never write to them. */
  double[] numbers(Expression variable) {
    double[] values = evaluate(variable);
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
  private double[] evaluate(Expression node) {
    if (node instanceof Name name) {
      Column column = table.column(name.column());
      return isTrueOrFalse(column)
          ? among(column, List.of("TRUE"))
          : Columns.numbers(table, name.column());
    } else if (node instanceof Literal number) {
      return constant(number.value());
    } else if (node instanceof Call call) {
      return call(call);
    } else if (node instanceof Chain chain) {
      return chain(chain);
    }
    return map(
        node.children().get(0),
        node instanceof Signed signed
            ? value -> signed.negative() ? -value : value
            : value -> Double.isNaN(value) ? value : value == 0 ? 1 : 0);
  }

  private double[] call(Call call) {
    Expression first = call.children().get(0);
    Map<String, Expression> given = Functions.arguments(call);
    return switch (call.function()) {
      case "mean" ->
          constant(learned.constants(call, 1, () -> new double[] {mean(numbers(first))})[0]);
      case "sd" ->
          constant(
              learned
                  .constants(
                      call, 1, () -> new double[] {spread(numbers(first), mean(numbers(first)))})[
                  0]);
      case "scale" -> {
        double[] both = learned.constants(call, 2, () -> centreAndScale(numbers(first), given));
        yield map(first, value -> (value - both[0]) / both[1]);
      }
      case "round" -> {
        Expression digits = given.get("digits");
        int places =
            digits == null ? 0 : (int) Math.max(-300, Math.min(300, Functions.number(digits)));
        yield map(
            first,
            value ->
                places == 0 || !Double.isFinite(value)
                    ? Math.rint(value)
                    : new BigDecimal(value).setScale(places, RoundingMode.HALF_EVEN).doubleValue());
      }
      case "as.numeric" ->
          Functions.isFactor(first) || isText(first) ? ranks(call) : evaluate(first).clone();
      default -> map(first, value -> Functions.apply(call.function(), value));
    };
  }

  /** As in R, a factor's number is the place of its level, from 1. */
  private double[] ranks(Call call) {
    Expression factor = call.children().get(0);
    Column column = column(factor);
    if (!Functions.isFactor(factor)) {
      Columns.rejectStrayWords(table, column, "as.numeric() of text numbers its levels.");
    }
    int[] codes =
        Columns.match(column, learned.levels(call, () -> ordered(factor, column.levels())));
    return Arrays.stream(codes).mapToDouble(code -> code < 0 ? Double.NaN : code + 1).toArray();
  }

  private double[] chain(Chain chain) {
    Expression left = chain.children().get(0);
    Expression right = chain.children().get(1);
    if (chain.joinedBy("%in%")) {
      return among(column(left), Functions.constants(right));
    }
    if (chain.joinedBy("==", "!=") && (isText(left) || isText(right))) {
      double[] same = left instanceof Text ? equal(right, left) : equal(left, right);
      return chain.joinedBy("==") ? same : Arrays.stream(same).map(value -> 1 - value).toArray();
    }
    double[] result = evaluate(left).clone();
    for (int i = 0; i < chain.operators().size(); i++) {
      String operator = chain.operators().get(i).text();
      double[] next = evaluate(chain.children().get(i + 1));
      Arrays.setAll(result, row -> apply(operator, result[row], next[row]));
    }
    return result;
  }

  private double[] equal(Expression variable, Expression other) {
    Column column = column(variable);
    if (other.names().findAny().isEmpty()) {
      return among(column, Functions.constants(other));
    }
    int[] own = column.codes();
    int[] theirs = Columns.match(column(other), column.levels());
    return IntStream.range(0, own.length)
        .mapToDouble(
            row ->
                own[row] < 0 || theirs[row] == Columns.MISSING
                    ? Double.NaN
                    : own[row] == theirs[row] ? 1 : 0)
        .toArray();
  }

  private static double[] among(Column column, List<String> labels) {
    return Arrays.stream(Columns.match(column, labels.stream().distinct().toList()))
        .mapToDouble(code -> code == Columns.MISSING ? Double.NaN : code >= 0 ? 1 : 0)
        .toArray();
  }

  private boolean isText(Expression node) {
    return node instanceof Text
        || (node instanceof Name name
            && !table.column(name.column()).isNumeric()
            && !isTrueOrFalse(table.column(name.column())));
  }

  private static boolean isTrueOrFalse(Column column) {
    return !column.isNumeric()
        && column.levels().stream().allMatch(level -> level.matches("(?i)true|false"));
  }

  private static double[] centreAndScale(double[] values, Map<String, Expression> given) {
    double centre = setting(given.get("center"), mean(values), 0);
    return new double[] {centre, setting(given.get("scale"), spread(values, centre), 1)};
  }

  /** An argument that is TRUE unless given, or FALSE, or a number. */
  private static double setting(@Nullable Expression argument, double ifTrue, double ifFalse) {
    if (argument == null || argument.source().matches("T|TRUE")) {
      return ifTrue;
    }
    return argument.source().matches("F|FALSE") ? ifFalse : Functions.number(argument);
  }

  private static double mean(double[] values) {
    return Arrays.stream(values).filter(Double::isFinite).average().orElse(Double.NaN);
  }

  private static double spread(double[] values, double centre) {
    double[] squares =
        Arrays.stream(values)
            .filter(Double::isFinite)
            .map(value -> (value - centre) * (value - centre))
            .toArray();
    return Math.sqrt(Arrays.stream(squares).sum() / (squares.length - 1));
  }

  private double[] constant(double value) {
    double[] result = new double[table.rows()];
    Arrays.fill(result, value);
    return result;
  }

  private double[] map(Expression operand, DoubleUnaryOperator function) {
    return Arrays.stream(evaluate(operand)).map(function).toArray();
  }

  private static double apply(String operator, double left, double right) {
    if (Double.isNaN(left) || Double.isNaN(right)) {
      return Double.NaN;
    }
    return switch (operator) {
      case "+" -> left + right;
      case "-" -> left - right;
      case "*" -> left * right;
      case "/" -> left / right;
      case "^" -> StrictMath.pow(left, right);
      default -> holds(operator, left, right) ? 1 : 0;
    };
  }

  private static boolean holds(String operator, double left, double right) {
    return switch (operator) {
      case "<" -> left < right;
      case "<=" -> left <= right;
      case ">" -> left > right;
      case ">=" -> left >= right;
      case "==" -> left == right;
      case "!=" -> left != right;
      case "&", "&&" -> left != 0 && right != 0;
      default -> left != 0 || right != 0;
    };
  }
}

package org.mcprox.mixed.internal.formula;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.mcprox.io.internal.Labels;
import org.mcprox.mixed.internal.formula.Expression.Call;
import org.mcprox.mixed.internal.formula.Expression.Chain;
import org.mcprox.mixed.internal.formula.Expression.Literal;
import org.mcprox.mixed.internal.formula.Expression.Named;
import org.mcprox.mixed.internal.formula.Expression.Text;
import org.mcprox.solver.internal.Vectors;

/** The functions that a formula may call, their arguments, and where each may stand. */
public final class Functions {
  static final List<String> COMPARISONS = List.of("<", "<=", ">", ">=", "==", "!=");

  private static final List<String> OF_NUMBERS =
      List.of(
          "I",
          "log",
          "log2",
          "log10",
          "log1p",
          "exp",
          "sqrt",
          "abs",
          "round",
          "scale",
          "mean",
          "sd",
          "as.numeric");
  private static final List<String> OF_TERMS =
      List.of("factor", "as.factor", "relevel", "poly", "ns", "offset", "cbind");

  /**
   * Each function's parameters after the first, as R names them. A star marks those that must be
   * given.
   */
  private static final Map<String, List<String>> OPTIONS =
      Map.of(
          "cbind",
          List.of("failures*"),
          "round",
          List.of("digits"),
          "scale",
          List.of("center", "scale"),
          "mean",
          List.of("na.rm"),
          "sd",
          List.of("na.rm"),
          "relevel",
          List.of("ref*"),
          "factor",
          List.of("levels"),
          "poly",
          List.of("degree", "raw"),
          "ns",
          List.of("df", "knots", "Boundary.knots"));

  private static final int LONGEST_RANGE = 10_000;

  private Functions() {}

  /** A function of one number, by name; brackets and {@code I} change nothing. */
  public static double apply(String function, double value) {
    return switch (function) {
      case "log" -> StrictMath.log(value);
      case "log2" -> StrictMath.log(value) / StrictMath.log(2);
      case "log10" -> StrictMath.log10(value);
      case "log1p" -> StrictMath.log1p(value);
      case "exp" -> StrictMath.exp(value);
      case "sqrt" -> Math.sqrt(value);
      case "abs" -> Math.abs(value);
      case "I", "" -> value;
      default -> throw new IllegalArgumentException(function);
    };
  }

  /** Whether the variable is wrapped in {@code factor()} or {@code relevel()}. */
  public static boolean isFactor(Expression variable) {
    return isCall(variable, "factor")
        || isCall(variable, "as.factor")
        || isCall(variable, "relevel");
  }

  /** Whether the variable is several columns of numbers. */
  public static boolean isBasis(Expression variable) {
    return isCall(variable, "poly") || isCall(variable, "ns");
  }

  /** Whether the variable is true or false. */
  public static boolean isLogical(Expression node) {
    if (isCall(node, "I") || isCall(node, "")) {
      return isLogical(node.children().get(0));
    }
    return node instanceof Expression.Not
        || (node instanceof Chain chain
            && (chain.joinedBy("|", "||", "&", "&&", "%in%") || isComparison(chain)));
  }

  public static boolean isComparison(Chain chain) {
    return COMPARISONS.contains(chain.operators().get(0).text());
  }

  /** What is left of a variable without the functions that make it a factor. */
  public static Expression unwrapped(Expression variable) {
    return isFactor(variable) ? unwrapped(variable.children().get(0)) : variable;
  }

  public static boolean isCall(Expression node, String function) {
    return node instanceof Call call && call.function().equals(function);
  }

  static void requireKnown(Token name) {
    if (!OF_NUMBERS.contains(name.text())
        && !OF_TERMS.contains(name.text())
        && !name.text().equals("c")) {
      throw Formula.refusal(
          name.position(),
          name.text()
              + "() is not supported: the functions are "
              + String.join(", ", OF_NUMBERS)
              + ", "
              + String.join(", ", OF_TERMS));
    }
  }

  /**
   * A call's arguments after the first, by their names. Those that it does not take are refused.
   */
  public static Map<String, Expression> arguments(Call call) {
    List<String> marked = OPTIONS.getOrDefault(call.function(), List.of());
    List<String> names = marked.stream().map(name -> name.replace("*", "")).toList();
    Map<String, Expression> given = new HashMap<>();
    boolean sound = !(call.children().get(0) instanceof Named);
    for (int at = 1; at < call.children().size() && !call.function().equals("c"); at++) {
      Expression argument = call.children().get(at);
      String name =
          argument instanceof Named named
              ? named.name()
              : names.stream().filter(free -> !given.containsKey(free)).findFirst().orElse("");
      sound &=
          names.contains(name)
              && given.put(name, argument instanceof Named named ? named.value() : argument)
                  == null;
    }
    if (!sound
        || marked.stream()
            .anyMatch(name -> name.endsWith("*") && !given.containsKey(name.replace("*", "")))) {
      throw Formula.refusal(
          call.position(),
          call.function()
              + "() takes "
              + (call.function().equals("cbind")
                  ? "successes and failures"
                  : names.isEmpty()
                      ? "one argument"
                      : "a variable and then " + String.join(", ", names)));
    }
    return given;
  }

  /** The spellings of a number, some text, {@code 1:3}, or a {@code c()} of those. */
  public static List<String> constants(Expression node) {
    if (node instanceof Text text) {
      return List.of(text.value());
    }
    if (node instanceof Literal number) {
      return List.of(Labels.spell(number.value()));
    }
    if (node instanceof Expression.Signed signed && signed.operand() instanceof Literal number) {
      return List.of(Labels.spell(signed.negative() ? -number.value() : number.value()));
    }
    if (isCall(node, "c") || isCall(node, "")) {
      return node.children().stream().flatMap(child -> constants(child).stream()).toList();
    }
    if (node instanceof Chain range && range.joinedBy(":") && range.children().size() == 2) {
      double from = number(range.children().get(0));
      double length = number(range.children().get(1)) - from;
      if (Math.abs(length) < LONGEST_RANGE) {
        return IntStream.rangeClosed(0, (int) Math.abs(length))
            .mapToObj(at -> Labels.spell(from + Math.signum(length) * at))
            .toList();
      }
    }
    throw Formula.refusal(
        node.position(), "expected a number, quoted text or c() but found " + node.source());
  }

  /** As {@link #constants}, which must be numbers. */
  public static double[] numbers(Expression node) {
    double[] values = constants(node).stream().mapToDouble(Labels::number).toArray();
    if (!Vectors.isFinite(values)) {
      throw Formula.refusal(node.position(), node.source() + " is not a number");
    }
    return values;
  }

  public static double number(Expression node) {
    double[] values = numbers(node);
    if (values.length != 1) {
      throw Formula.refusal(node.position(), node.source() + " is not one number");
    }
    return values[0];
  }

  /** Checks a column, arithmetic on columns, or a factor or a basis of either. */
  public static Expression requireVariable(Expression variable) {
    requireArithmetic(isBasis(variable) ? variable.children().get(0) : unwrapped(variable));
    return variable;
  }

  /** Checks a column, or arithmetic and logic on columns. */
  public static Expression requireArithmetic(Expression node) {
    if (node instanceof Expression.Dot) {
      throw Formula.refusal(node.position(), "'.' can only stand among the fixed effects");
    }
    if (node instanceof Text) {
      throw Formula.refusal(
          node.position(),
          "quoted text can only be compared, with == or %in%; put an unusual column name in `back-quotes`");
    }
    if (node instanceof Call call) {
      if (OF_TERMS.contains(call.function()) || call.function().equals("c")) {
        String place =
            switch (call.function()) {
              case "cbind" -> "the whole response";
              case "c" -> "a list of values, as after %in%";
              default -> "a term, outside any function";
            };
        throw Formula.refusal(node.position(), call.function() + "() can only be " + place);
      }
      Expression first = call.children().get(0);
      requireArithmetic(call.function().equals("as.numeric") ? unwrapped(first) : first);
    } else if (node instanceof Chain chain) {
      requireOperands(chain);
    } else {
      node.children().forEach(Functions::requireArithmetic);
    }
    return node;
  }

  private static void requireOperands(Chain chain) {
    Token operator = chain.operators().get(0);
    if (chain.joinedBy(":", "~")) {
      throw Formula.refusal(
          operator.position(), "'" + operator.text() + "' is not supported in arithmetic");
    }
    if ((isComparison(chain) || chain.joinedBy("%in%")) && chain.operators().size() > 1) {
      throw Formula.refusal(chain.operators().get(1).position(), "join two comparisons with '&'");
    }
    if (chain.joinedBy("%in%")) {
      requireArithmetic(chain.children().get(0));
      constants(chain.children().get(1));
    } else {
      boolean equality =
          chain.joinedBy("==", "!=") && !chain.children().stream().allMatch(Text.class::isInstance);
      chain.children().stream()
          .filter(child -> !(equality && child instanceof Text))
          .forEach(Functions::requireArithmetic);
    }
  }
}

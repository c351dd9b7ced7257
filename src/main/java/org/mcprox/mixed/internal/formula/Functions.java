package org.mcprox.mixed.internal.formula;

import java.util.List;
import org.mcprox.mixed.internal.formula.Expression.Call;
import org.mcprox.mixed.internal.formula.Expression.Chain;

/** The functions that a formula may call, and where each may stand. */
public final class Functions {
  private static final List<String> OF_NUMBERS =
      List.of("I", "log", "log2", "log10", "log1p", "exp", "sqrt", "abs");
  private static final List<String> OF_TERMS = List.of("factor", "as.factor", "offset", "cbind");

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

  /** Whether the variable is wrapped in {@code factor()}. */
  public static boolean isFactor(Expression variable) {
    return isCall(variable, "factor") || isCall(variable, "as.factor");
  }

  static boolean isCall(Expression node, String function) {
    return node instanceof Call call && call.function().equals(function);
  }

  static void requireKnown(Token name) {
    if (!OF_NUMBERS.contains(name.text()) && !OF_TERMS.contains(name.text())) {
      String hint =
          switch (name.text()) {
            case "poly" -> "write the powers out, as in x + I(x^2)";
            case "scale" -> "the fit does not need scaled columns; or write I((x - 40)/12)";
            default ->
                "the functions are "
                    + String.join(", ", OF_NUMBERS)
                    + ", "
                    + String.join(", ", OF_TERMS);
          };
      throw Formula.refusal(name.position(), name.text() + "() is not supported: " + hint);
    }
  }

  static void requireArity(Call call) {
    boolean pair = call.function().equals("cbind");
    if (call.children().size() != (pair ? 2 : 1)) {
      throw Formula.refusal(
          call.position(),
          call.function() + "() takes " + (pair ? "successes and failures" : "one argument"));
    }
  }

  /** Checks a column, arithmetic on columns, or {@code factor()} of either. */
  public static Expression requireVariable(Expression variable) {
    requireArithmetic(isFactor(variable) ? variable.children().get(0) : variable);
    return variable;
  }

  /** Checks a column, or arithmetic on columns. */
  public static Expression requireArithmetic(Expression node) {
    if (node instanceof Expression.Dot) {
      throw Formula.refusal(node.position(), "'.' can only stand among the fixed effects");
    }
    if (node instanceof Call call && OF_TERMS.contains(call.function())) {
      String place =
          call.function().equals("cbind") ? "the whole response" : "a term, outside any function";
      throw Formula.refusal(node.position(), call.function() + "() can only be " + place);
    }
    if (node instanceof Chain chain && chain.joinedBy(":", "|", "||", "~")) {
      Token operator = chain.operators().get(0);
      throw Formula.refusal(
          operator.position(), "'" + operator.text() + "' is not supported in arithmetic");
    }
    node.children().forEach(Functions::requireArithmetic);
    return node;
  }
}

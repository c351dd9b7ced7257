package org.mcprox.mixed.internal.formula;

import java.util.ArrayList;
import java.util.List;
import org.mcprox.InputException;
import org.mcprox.mixed.internal.formula.Expression.Call;
import org.mcprox.mixed.internal.formula.Expression.Chain;
import org.mcprox.mixed.internal.formula.Expression.Dot;
import org.mcprox.mixed.internal.formula.Expression.Literal;
import org.mcprox.mixed.internal.formula.Expression.Name;
import org.mcprox.mixed.internal.formula.Expression.Signed;

/** Recursive descent with R's precedence. What the operators mean is for others to say. */
public final class Parser {
  static final int MAX_DEPTH = 50;
  static final int MAX_LENGTH = 2_000_000;

  /** From the loosest to the tightest; signs and powers bind tighter still. */
  private static final List<List<String>> LEVELS =
      List.of(
          List.of("~"),
          List.of("|", "||"),
          List.of("&", "&&"),
          Functions.COMPARISONS,
          List.of("+", "-"),
          List.of("*", "/"),
          List.of("%in%"),
          List.of(":"));

  private final Lexer lexer;
  private Token token;
  private int depth;

  private Parser(String text) {
    lexer = new Lexer(text);
    token = lexer.next();
  }

  /** Parses a whole formula, or one variable of it. */
  public static Expression parse(String text) {
    if (text.length() > MAX_LENGTH) {
      throw new InputException("The formula is longer than " + MAX_LENGTH + " characters.");
    }
    Parser parser = new Parser(text);
    if (parser.token.is("~")) {
      throw Formula.refusal(parser.token.position(), "a response must come before the '~'");
    }
    Expression whole = parser.chain(0);
    if (parser.token.kind() != Token.Kind.END) {
      throw parser.token.is(")")
          ? Formula.refusal(parser.token.position(), "this ')' closes nothing")
          : parser.expected("an operator");
    }
    return whole;
  }

  private Expression chain(int level) {
    if (level == LEVELS.size()) {
      return signed();
    }
    List<Expression> operands = new ArrayList<>(List.of(chain(level + 1)));
    List<Token> operators = new ArrayList<>();
    while (token.kind() == Token.Kind.SYMBOL && LEVELS.get(level).contains(token.text())) {
      Token operator = take();
      operators.add(operator);
      operands.add(
          Functions.COMPARISONS.contains(operator.text())
              ? truth(chain(level + 1), "TRUE", "FALSE")
              : chain(level + 1));
    }
    return operators.isEmpty() ? operands.get(0) : new Chain(operands, operators);
  }

  /** Every recursion passes through here, so this is where depth is counted. */
  private Expression signed() {
    if (depth++ > MAX_DEPTH) {
      throw Formula.refusal(token.position(), "it is nested more than " + MAX_DEPTH + " deep");
    }
    Expression result;
    if (token.is("!")) {
      result = new Expression.Not(take().position(), chain(LEVELS.indexOf(Functions.COMPARISONS)));
    } else if (token.is("-") || token.is("+")) {
      Token sign = take();
      result = new Signed(sign.position(), sign.is("-"), signed());
    } else {
      result = atom();
      if (token.is("^")) {
        Token power = take();
        result = new Chain(List.of(result, signed()), List.of(power));
      }
    }
    depth--;
    return result;
  }

  private Expression atom() {
    if (token.is("(")) {
      return call(token.position(), "");
    }
    if (token.is(".")) {
      return new Dot(take().position());
    }
    if (token.kind() == Token.Kind.SYMBOL || token.kind() == Token.Kind.END) {
      throw expected("a column, a number or '('");
    }
    Token word = take();
    if (word.kind() == Token.Kind.TEXT) {
      return new Expression.Text(word.position(), word.text());
    }
    if (word.kind() == Token.Kind.NUMBER) {
      return new Literal(word.position(), word.text(), Double.parseDouble(word.text()));
    }
    if (word.kind() == Token.Kind.NAME && token.is("(")) {
      Functions.requireKnown(word);
      return call(word.position(), word.text());
    }
    return new Name(word.position(), word.text());
  }

  private Call call(int position, String function) {
    Token open = take();
    List<Expression> arguments =
        new ArrayList<>(List.of(function.isEmpty() ? chain(1) : argument()));
    while (token.is(",") && !function.isEmpty()) {
      take();
      arguments.add(argument());
    }
    if (!token.is(")")) {
      throw token.kind() == Token.Kind.END
          ? Formula.refusal(open.position(), "this '(' is never closed")
          : expected("an operator or ')'");
    }
    take();
    Call call = new Call(position, function, arguments);
    Functions.arguments(call);
    return call;
  }

  private Expression argument() {
    Expression first = chain(1);
    if (first instanceof Name name && token.is("=")) {
      take();
      return new Expression.Named(
          name.position(), name.column(), truth(truth(chain(1), "TRUE", "FALSE"), "T", "F"));
    }
    return first;
  }

  /** Elsewhere these words are columns, as any other. */
  private static Expression truth(Expression node, String yes, String no) {
    return node instanceof Name name && List.of(yes, no).contains(name.column())
        ? new Literal(name.position(), name.column(), name.column().equals(yes) ? 1 : 0)
        : node;
  }

  private Token take() {
    Token taken = token;
    token = lexer.next();
    return taken;
  }

  private InputException expected(String what) {
    String found = token.kind() == Token.Kind.END ? "the end" : "'" + token.text() + "'";
    String hint =
        token.kind() == Token.Kind.NAME
            ? "; a name with spaces needs `back-quotes`"
            : token.is("=") ? "; a comparison is '=='" : "";
    return Formula.refusal(token.position(), "expected " + what + " but found " + found + hint);
  }
}

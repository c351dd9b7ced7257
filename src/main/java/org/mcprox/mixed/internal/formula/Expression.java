package org.mcprox.mixed.internal.formula;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A node of a parsed formula. Runs of one precedence are flat, so a long sum is not deep. */
public sealed interface Expression extends Serializable {
  /** Where the node starts in the formula, from 0. */
  int position();

  /** The node as R would print it, which parses back to the same node. */
  String source();

  /** The nodes directly below this one. */
  List<Expression> children();

  /** What coefficients are called after: the source, but a lone column needs no back-quotes. */
  default String label() {
    return this instanceof Name name ? name.column() : source();
  }

  /** The columns that the node reads, in order of appearance. */
  default Stream<Name> names() {
    return this instanceof Name name
        ? Stream.of(name)
        : children().stream().flatMap(Expression::names);
  }

  /** A column of the table. */
  record Name(int position, String column) implements Expression {
    @Override
    public String source() {
      return Lexer.isPlainName(column)
          ? column
          : "`" + column.replace("\\", "\\\\").replace("`", "\\`") + "`";
    }

    @Override
    public List<Expression> children() {
      return List.of();
    }
  }

  /** The dot that stands for all other columns. */
  record Dot(int position) implements Expression {
    @Override
    public String source() {
      return ".";
    }

    @Override
    public List<Expression> children() {
      return List.of();
    }
  }

  /** A number, with its spelling. */
  record Literal(int position, String source, double value) implements Expression {
    @Override
    public List<Expression> children() {
      return List.of();
    }
  }

  /** Text in quotes. */
  record Text(int position, String value) implements Expression {
    @Override
    public String source() {
      return '"' + value.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }

    @Override
    public List<Expression> children() {
      return List.of();
    }
  }

  /** An argument with its name, as in {@code df = 3}. */
  record Named(int position, String name, Expression value) implements Expression {
    @Override
    public String source() {
      return name + " = " + value.source();
    }

    @Override
    public List<Expression> children() {
      return List.of(value);
    }
  }

  /** A leading exclamation mark. */
  record Not(int position, Expression operand) implements Expression {
    @Override
    public String source() {
      return "!" + operand.source();
    }

    @Override
    public List<Expression> children() {
      return List.of(operand);
    }
  }

  /** A leading plus or minus. */
  record Signed(int position, boolean negative, Expression operand) implements Expression {
    @Override
    public String source() {
      return (negative ? "-" : "+") + operand.source();
    }

    @Override
    public List<Expression> children() {
      return List.of(operand);
    }
  }

  /** A function and its arguments. Plain brackets are the function with the empty name. */
  record Call(int position, String function, List<Expression> children) implements Expression {
    @Override
    public String source() {
      return children.stream()
          .map(Expression::source)
          .collect(Collectors.joining(", ", function + "(", ")"));
    }
  }

  /** Operands of one precedence, read from the left: operator i follows child i. */
  record Chain(List<Expression> children, List<Token> operators) implements Expression {
    @Override
    public int position() {
      return children.get(0).position();
    }

    /** Whether the first operator is one of those given. */
    public boolean joinedBy(String... symbols) {
      return List.of(symbols).contains(operators.get(0).text());
    }

    @Override
    public String source() {
      StringBuilder text = new StringBuilder(children.get(0).source());
      for (int i = 0; i < operators.size(); i++) {
        String symbol = operators.get(i).text();
        String gap = "/^:".contains(symbol) ? "" : " ";
        text.append(gap).append(symbol).append(gap).append(children.get(i + 1).source());
      }
      return text.toString();
    }
  }
}

package org.mcprox.mixed.internal.formula;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.mcprox.InputException;
import org.mcprox.io.internal.Messages;
import org.mcprox.mixed.internal.formula.Expression.Chain;
import org.mcprox.mixed.internal.formula.Expression.Name;

/**
 * A formula with every shorthand expanded.
 *
 * @param response one variable, or the successes and the failures
 * @param fixed the fixed effects
 * @param offsets what is added to the linear predictor as it stands
 * @param random the random terms, nesting written out
 */
public record Formula(
    List<Expression> response, Terms fixed, List<Expression> offsets, List<Bar> random) {
  static final int MAX_RANDOM_TERMS = 100;

  /**
   * One {@code (effects | grouping)}.
   *
   * @param effects what varies between the groups
   * @param grouping the variables whose combinations are the groups
   * @param correlated false for a double bar
   */
  public record Bar(Terms effects, List<Expression> grouping, boolean correlated) {
    /** The grouping factor's name, such as {@code class:school}. */
    public String group() {
      return grouping.stream().map(Expression::label).collect(Collectors.joining(":"));
    }
  }

  /**
   * Reads a formula for a table with the given columns, of which a dot leaves out the reserved
   * ones.
   */
  public static Formula parse(String text, List<String> columns, List<String> reserved) {
    if (text.isBlank() || !(Parser.parse(text) instanceof Chain whole) || !whole.joinedBy("~")) {
      throw new InputException("The formula has no '~'. Write it as in y ~ x + (1|group).");
    }
    if (whole.operators().size() > 1) {
      throw refusal(whole.operators().get(1).position(), "there can be only one '~'");
    }
    Expression left = whole.children().get(0);
    Expression right = whole.children().get(1);
    List<Expression> response =
        Functions.isCall(left, "cbind")
            ? left.children().stream().map(Functions::requireArithmetic).toList()
            : List.of(
                Functions.isBasis(left)
                    ? Functions.requireArithmetic(left)
                    : Functions.requireVariable(left));
    Set<String> known = new HashSet<>(columns);
    for (Name name : whole.names().toList()) {
      if (!known.contains(name.column())) {
        throw new InputException(
            Messages.unknownColumn(name.column(), columns)
                + " The formula names it at character "
                + (name.position() + 1)
                + ".");
      }
    }
    Set<String> others = new LinkedHashSet<>(columns);
    left.names().forEach(name -> others.remove(name.column()));
    removeOffsetsAndGroups(right, others);
    reserved.forEach(others::remove);
    Map<String, Expression> offsets = new LinkedHashMap<>();
    List<Bar> random = new ArrayList<>();
    Terms fixed =
        TermAlgebra.expand(
            right,
            List.copyOf(others),
            node -> {
              if (node instanceof Chain bar) {
                addBars(bar, random);
              } else {
                offsets.put(node.source(), Functions.requireArithmetic(node.children().get(0)));
              }
            });
    for (Expression variable : fixed.used()) {
      if (variable.source().equals(left.source())) {
        throw refusal(variable.position(), "the response " + left.source() + " is also a term");
      }
    }
    return new Formula(response, fixed, List.copyOf(offsets.values()), List.copyOf(random));
  }

  /** Every variable that a fit reads. */
  public List<Expression> variables() {
    List<Expression> all = new ArrayList<>(response);
    all.addAll(fixed.used());
    all.addAll(offsets);
    for (Bar bar : random) {
      all.addAll(bar.effects().used());
      all.addAll(bar.grouping());
    }
    return all;
  }

  public static InputException refusal(int position, String cause) {
    return new InputException("In the formula at character " + (position + 1) + ": " + cause + ".");
  }

  static boolean isBar(Expression node) {
    return node instanceof Chain chain && chain.joinedBy("|", "||");
  }

  private static void removeOffsetsAndGroups(Expression node, Set<String> columns) {
    if (Functions.isCall(node, "offset")) {
      node.names().forEach(name -> columns.remove(name.column()));
    } else if (isBar(node)) {
      node.children().get(1).names().forEach(name -> columns.remove(name.column()));
    } else {
      node.children().forEach(child -> removeOffsetsAndGroups(child, columns));
    }
  }

  private static void addBars(Chain bar, List<Bar> random) {
    if (bar.operators().size() > 1) {
      throw refusal(bar.operators().get(1).position(), "a random term has only one '|'");
    }
    Terms effects =
        TermAlgebra.expand(
            bar.children().get(0),
            null,
            node -> {
              throw refusal(node.position(), node.source() + " cannot be inside a random term");
            });
    if (!effects.intercept() && effects.terms().isEmpty()) {
      throw refusal(bar.position(), "the random term (" + bar.source() + ") has no effect in it");
    }
    for (List<Expression> grouping : groupings(bar.children().get(1))) {
      random.add(new Bar(effects, grouping, bar.joinedBy("|")));
    }
    if (random.size() > MAX_RANDOM_TERMS) {
      throw refusal(bar.position(), "there are more than " + MAX_RANDOM_TERMS + " random terms");
    }
  }

  /** The grouping factors, innermost first: {@code a/b} is {@code b:a} and {@code a}. */
  private static List<List<Expression>> groupings(Expression node) {
    if (Functions.isCall(node, "")) {
      return groupings(node.children().get(0));
    }
    if (node instanceof Name || Functions.isFactor(node)) {
      return List.of(List.of(Functions.requireVariable(node)));
    }
    if (!(node instanceof Chain chain)
        || !chain.operators().stream().allMatch(each -> each.is("/") || each.is(":"))
        || chain.names().count() > TermAlgebra.MAX_ORDER) {
      throw refusal(
          node.position(),
          "'" + node.source() + "' is not supported as a grouping factor; write g, a:b or a/b");
    }
    List<List<Expression>> nested = new ArrayList<>();
    List<Expression> combined = new ArrayList<>();
    for (Expression child : chain.children()) {
      List<List<Expression>> inner = groupings(child);
      if (chain.joinedBy(":")) {
        if (inner.size() > 1) {
          throw refusal(child.position(), "'/' inside ':' is not supported in a grouping factor");
        }
        combined.addAll(inner.get(0));
      } else {
        List<Expression> outer = nested.isEmpty() ? List.of() : nested.get(0);
        nested.addAll(
            0,
            inner.stream().map(f -> Stream.concat(f.stream(), outer.stream()).toList()).toList());
      }
    }
    return nested.isEmpty() ? List.of(combined) : nested;
  }
}

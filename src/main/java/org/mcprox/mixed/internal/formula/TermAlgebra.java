package org.mcprox.mixed.internal.formula;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.mcprox.mixed.internal.formula.Expression.Call;
import org.mcprox.mixed.internal.formula.Expression.Chain;
import org.mcprox.mixed.internal.formula.Expression.Literal;
import org.mcprox.mixed.internal.formula.Expression.Name;
import org.mcprox.mixed.internal.formula.Expression.Signed;

/** Expands {@code + - * : / ^} into a list of terms by Wilkinson and Rogers' rules, as R does. */
final class TermAlgebra {
  static final int MAX_TERMS = 200_000;
  static final int MAX_ORDER = 20;

  /** Products formed in all, duplicates included, which bounds the time that expansion takes. */
  private static final long MAX_PRODUCTS = 2_000_000;

  private final @Nullable List<String> dot;
  private final Consumer<Expression> special;
  private final Map<String, Integer> indices = new HashMap<>();
  private final List<Expression> variables = new ArrayList<>();
  private boolean intercept = true;
  private long products;

  /** Whether a node is added, subtracted, or an operand of an interaction. */
  private enum Place {
    ADDED,
    REMOVED,
    CROSSED;

    Place opposite() {
      return this == ADDED ? REMOVED : this == REMOVED ? ADDED : CROSSED;
    }
  }

  private TermAlgebra(@Nullable List<String> dot, Consumer<Expression> special) {
    this.dot = dot;
    this.special = special;
  }

  /**
   * Expands one side.
   *
   * @param dot the columns that a dot stands for, or null where it is not allowed
   * @param special takes each offset and each random term
   */
  static Terms expand(Expression side, @Nullable List<String> dot, Consumer<Expression> special) {
    TermAlgebra algebra = new TermAlgebra(dot, special);
    List<List<Integer>> terms = new ArrayList<>(algebra.terms(side, Place.ADDED));
    terms.sort(Comparator.comparingInt(List::size));
    return new Terms(algebra.intercept, List.copyOf(algebra.variables), List.copyOf(terms));
  }

  private Set<List<Integer>> terms(Expression node, Place place) {
    Set<List<Integer>> terms = new LinkedHashSet<>();
    if (node instanceof Literal number) {
      setIntercept(number, place);
    } else if (node instanceof Signed signed) {
      if (!signed.negative()) {
        return terms(signed.operand(), place);
      }
      if (place == Place.CROSSED) {
        throw Formula.refusal(node.position(), "a minus sign in an interaction needs I()");
      }
      terms(signed.operand(), place.opposite());
    } else if (node instanceof Expression.Dot && dot != null) {
      for (String column : dot) {
        terms.add(List.of(index(new Name(node.position(), column))));
      }
      spend(node, terms.size(), terms);
    } else if (node instanceof Call call && call.function().isEmpty()) {
      Expression inner = call.children().get(0);
      if (Formula.isBar(inner)) {
        takeSpecial(inner, place, "a random term");
      } else if (Functions.isLogical(inner) && !isNesting(inner)) {
        terms.add(List.of(index(Functions.requireVariable(inner))));
      } else {
        return terms(inner, place);
      }
    } else if (Functions.isCall(node, "offset")) {
      takeSpecial(node, place, "offset()");
    } else if (node instanceof Chain chain) {
      return combine(chain, place);
    } else {
      terms.add(List.of(index(Functions.requireVariable(node))));
    }
    return terms;
  }

  private Set<List<Integer>> combine(Chain chain, Place place) {
    if (Formula.isBar(chain)) {
      throw Formula.refusal(
          chain.operators().get(0).position(), "a random term needs brackets, as in (1|group)");
    }
    if (Functions.isLogical(chain) && !isNesting(chain)) {
      throw Formula.refusal(
          chain.operators().get(0).position(), "a comparison goes inside I(), as in I(week > 2)");
    }
    boolean sum = chain.joinedBy("+", "-");
    Set<List<Integer>> terms = terms(chain.children().get(0), sum ? place : Place.CROSSED);
    for (int i = 0; i < chain.operators().size(); i++) {
      Expression right = chain.children().get(i + 1);
      switch (chain.operators().get(i).text()) {
        case "+" -> terms.addAll(terms(right, place));
        case "-" -> terms(right, place.opposite()).forEach(terms::remove);
        case ":", "%in%" -> terms = interact(right, terms, terms(right, Place.CROSSED));
        case "*" -> {
          Set<List<Integer>> others = terms(right, Place.CROSSED);
          Set<List<Integer>> both = interact(right, terms, others);
          terms.addAll(others);
          terms.addAll(both);
        }
        case "/" -> {
          List<Integer> outer = terms.stream().flatMap(List::stream).distinct().toList();
          terms.addAll(interact(right, Set.of(outer), terms(right, Place.CROSSED)));
        }
        default -> terms = power(terms, right);
      }
      spend(right, 0, terms);
    }
    return terms;
  }

  /** Between terms, {@code a %in% b} is their interaction. */
  private static boolean isNesting(Expression node) {
    return node instanceof Chain chain
        && chain.joinedBy("%in%")
        && chain.children().stream().allMatch(child -> child.names().findAny().isPresent());
  }

  private Set<List<Integer>> power(Set<List<Integer>> base, Expression exponent) {
    if (!(exponent instanceof Literal number)
        || number.value() < 1
        || number.value() > MAX_ORDER
        || number.value() % 1 != 0) {
      throw Formula.refusal(
          exponent.position(),
          "'^' crosses terms and takes a whole number up to " + MAX_ORDER + "; a power is I(x^2)");
    }
    if (base.size() == 1 && number.value() > 1) {
      throw Formula.refusal(
          exponent.position(), "'^' crosses terms, so here it does nothing; a square is I(x^2)");
    }
    Set<List<Integer>> terms = base;
    for (int order = 1; order < number.value(); order++) {
      terms = interact(exponent, base, terms);
    }
    return terms;
  }

  private Set<List<Integer>> interact(
      Expression node, Set<List<Integer>> left, Set<List<Integer>> right) {
    Set<List<Integer>> terms = new LinkedHashSet<>();
    spend(node, (long) left.size() * right.size(), terms);
    for (List<Integer> first : left) {
      for (List<Integer> second : right) {
        Set<Integer> union = new TreeSet<>(first);
        union.addAll(second);
        if (union.size() > MAX_ORDER) {
          throw Formula.refusal(
              node.position(), "an interaction has more than " + MAX_ORDER + " variables");
        }
        terms.add(List.copyOf(union));
      }
      spend(node, 0, terms);
    }
    return terms;
  }

  private void spend(Expression node, long count, Set<List<Integer>> terms) {
    products += count;
    if (products > MAX_PRODUCTS || terms.size() > MAX_TERMS) {
      throw Formula.refusal(node.position(), "it expands to more than " + MAX_TERMS + " terms");
    }
  }

  private void setIntercept(Literal number, Place place) {
    if (place == Place.CROSSED || (number.value() != 0 && number.value() != 1)) {
      throw Formula.refusal(
          number.position(),
          "the number " + number.source() + " is not a term; arithmetic goes inside I()");
    }
    intercept = (number.value() == 1) == (place == Place.ADDED);
  }

  private void takeSpecial(Expression node, Place place, String what) {
    if (place != Place.ADDED) {
      throw Formula.refusal(node.position(), what + " can only be added, with '+'");
    }
    special.accept(node);
  }

  private int index(Expression variable) {
    return indices.computeIfAbsent(
        variable.source(),
        source -> {
          variables.add(variable);
          return variables.size() - 1;
        });
  }
}

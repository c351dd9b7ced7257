package org.mcprox.mixed.internal.design;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.mcprox.InputException;
import org.mcprox.io.Column;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Columns;
import org.mcprox.io.internal.Labels;
import org.mcprox.io.internal.Messages;
import org.mcprox.mixed.internal.formula.Expression;
import org.mcprox.mixed.internal.formula.Functions;

/**
 * The left side of a formula, on every row of the table; rows that are not used have no trials.
 *
 * @param success what counts as a success, or what is counted, in words
 */
@SuppressWarnings("ArrayRecordComponent")
record Response(int[] successes, int[] trials, String success) {
  /** Reads responses of each kind. */
  @SuppressWarnings("ArrayRecordComponent")
  record Reader(Table table, Frame frame, boolean[] used, Consumer<String> warnings) {
    private static final String CONTINUOUS =
        " For a continuous response, use lmer of the R package lme4: its likelihood needs no sampling.";

    /** A count that was worked out from a proportion is whole only to rounding. */
    private static final double ROUNDING = 1e-6;

    Response binomial(List<Expression> left) {
      if (left.size() == 1) {
        return binary(left.get(0));
      }
      int[] successes = whole(left.get(0), "successes", "");
      int[] trials = whole(left.get(1), "failures", "");
      for (int row = 0; row < trials.length; row++) {
        if (trials[row] > Integer.MAX_VALUE - successes[row]) {
          throw new InputException(
              "At " + table.place(row) + ": there are more than " + Integer.MAX_VALUE + " trials.");
        }
        trials[row] += successes[row];
      }
      return withBothOutcomes(successes, trials, left.get(0));
    }

    Response proportions(List<Expression> left, Expression total) {
      Expression variable =
          single(left, "With --trials, the response is one column of proportions");
      int[] trials = whole(total, "trials", "");
      double[] shares = frame.numbers(variable);
      int[] successes = new int[used.length];
      int rounded = 0;
      for (int row = 0; row < used.length; row++) {
        if (trials[row] > 0) {
          if (shares[row] < 0 || shares[row] > 1) {
            throw new InputException(
                "At "
                    + table.place(row)
                    + ": "
                    + variable.source()
                    + " is "
                    + Labels.spell(shares[row])
                    + ", but with --trials the response is a proportion from 0 to 1. For percentages write I("
                    + variable.source()
                    + "/100), and for successes I("
                    + variable.source()
                    + "/"
                    + total.source()
                    + ").");
          }
          successes[row] = (int) Math.rint(shares[row] * trials[row]);
          rounded += Math.abs(shares[row] * trials[row] - successes[row]) > ROUNDING ? 1 : 0;
        }
      }
      if (rounded > 0) {
        warnings.accept(
            "In "
                + Messages.count(rounded, "row")
                + ", "
                + variable.source()
                + " times "
                + total.source()
                + " is not a whole number, and was rounded to the nearest.");
      }
      return withBothOutcomes(successes, trials, variable);
    }

    Response counts(List<Expression> left) {
      Expression variable =
          single(left, "A response of counts is one column; put its exposure in offset(log(...))");
      int[] counts =
          whole(
              variable,
              "counts",
              " For a rate, fit the count with offset(log(exposure))." + CONTINUOUS);
      if (Arrays.stream(counts).allMatch(count -> count == 0)) {
        throw new InputException(
            "The response "
                + Messages.quote(variable.label())
                + " is 0 in every row that is used, so its log mean would be minus infinity.");
      }
      return new Response(counts, ones(), variable.label());
    }

    private Response binary(Expression variable) {
      Column column = frame.column(variable);
      List<String> levels = frame.present(variable);
      String subject = "The response " + Messages.quote(variable.label());
      if (levels.size() == 1) {
        throw new InputException(
            subject
                + " has only one value, "
                + Messages.quote(levels.get(0))
                + ", in the rows that are used. A logistic model needs both outcomes.");
      }
      Columns.rejectStrayWords(table, column, "A response has two values.");
      double[] values =
          column.isNumeric()
              ? levels.stream().mapToDouble(Labels::number).toArray()
              : new double[0];
      boolean whole = Arrays.stream(values).allMatch(value -> value % 1 == 0);
      boolean shares = !whole && Arrays.stream(values).allMatch(value -> value >= 0 && value <= 1);
      if (levels.size() > 2) {
        throw new InputException(
            subject
                + " has "
                + levels.size()
                + " values ("
                + Messages.some(levels, 5)
                + "), where a logistic model needs two. For successes out of several trials, write cbind(successes, failures)."
                + (shares
                    ? " For proportions, give --trials COLUMN."
                    : whole ? " For counts, give --family poisson or negbin." : CONTINUOUS));
      }
      if (shares) {
        warnings.accept(
            subject
                + " has the two values "
                + Messages.some(levels, 2)
                + ", which are taken for failure and success. If they are proportions, give --trials COLUMN.");
      }
      int[] code = Columns.match(column, levels);
      return new Response(
          IntStream.range(0, used.length).map(row -> used[row] ? code[row] : 0).toArray(),
          ones(),
          variable.label() + " = " + levels.get(1));
    }

    private static Expression single(List<Expression> left, String rule) {
      if (left.size() > 1 || Functions.isFactor(left.get(0))) {
        throw new InputException(
            rule + ". Leave out " + (left.size() > 1 ? "cbind" : "factor") + "().");
      }
      return left.get(0);
    }

    private int[] ones() {
      return IntStream.range(0, used.length).map(row -> used[row] ? 1 : 0).toArray();
    }

    private static Response withBothOutcomes(int[] successes, int[] trials, Expression variable) {
      boolean none = Arrays.stream(successes).allMatch(count -> count == 0);
      if (none || Arrays.equals(successes, trials)) {
        throw new InputException(
            "The response has only one value: the "
                + (none ? "successes" : "failures")
                + " are 0 in every row. A logistic model needs both outcomes.");
      }
      return new Response(successes, trials, variable.label());
    }

    private int[] whole(Expression variable, String what, String ifFractional) {
      double[] values = frame.numbers(variable);
      int[] counts = new int[used.length];
      for (int row = 0; row < counts.length; row++) {
        double value = used[row] ? values[row] : 0;
        boolean fractional = Math.abs(value - Math.rint(value)) > ROUNDING;
        if (value < -ROUNDING || value > Integer.MAX_VALUE || fractional) {
          throw new InputException(
              "At "
                  + table.place(row)
                  + ": the "
                  + what
                  + ", "
                  + variable.source()
                  + ", are "
                  + Labels.spell(value)
                  + ", but a count must be a whole number from 0 to "
                  + Integer.MAX_VALUE
                  + ", and not negative."
                  + (fractional ? ifFractional : ""));
        }
        counts[row] = (int) Math.rint(value);
      }
      return counts;
    }
  }
}

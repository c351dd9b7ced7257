package org.mcprox.mixed.internal.design;

import java.util.Arrays;
import java.util.List;
import org.mcprox.InputException;
import org.mcprox.io.Column;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Columns;
import org.mcprox.io.internal.Labels;
import org.mcprox.io.internal.Messages;
import org.mcprox.mixed.internal.formula.Expression;

/**
 * The left side of a formula, on every row of the table; rows that are not used have no trials.
 *
 * @param success what counts as a success, in words
 */
@SuppressWarnings("ArrayRecordComponent")
record Response(int[] successes, int[] trials, String success) {
  private static final int MAX_COUNT = 10_000_000;

  static Response read(Table table, Frame frame, List<Expression> left, boolean[] used) {
    return left.size() == 1
        ? binary(table, frame, left.get(0), used)
        : binomial(table, frame, left, used);
  }

  private static Response binary(Table table, Frame frame, Expression variable, boolean[] used) {
    Column column = frame.column(variable);
    List<String> levels = frame.present(column);
    String subject = "The response " + Messages.quote(variable.label());
    if (levels.size() == 1) {
      throw new InputException(
          subject
              + " has only one value, "
              + Messages.quote(levels.get(0))
              + ", in the rows that are used. A logistic model needs both outcomes.");
    }
    Columns.rejectStrayWords(table, column, "A response has two values.");
    if (levels.size() > 2) {
      throw new InputException(
          subject
              + " has "
              + levels.size()
              + " values ("
              + Messages.some(levels, 5)
              + "), where a logistic model needs two. For counts or proportions, write"
              + " cbind(successes, failures).");
    }
    int[] code = Columns.match(column, levels);
    int[] successes = new int[used.length];
    int[] trials = new int[used.length];
    Arrays.setAll(successes, row -> used[row] ? code[row] : 0);
    Arrays.setAll(trials, row -> used[row] ? 1 : 0);
    return new Response(successes, trials, variable.label() + " = " + levels.get(1));
  }

  private static Response binomial(
      Table table, Frame frame, List<Expression> left, boolean[] used) {
    int[] successes = counts(table, frame, left.get(0), used, "successes");
    int[] trials = counts(table, frame, left.get(1), used, "failures");
    Arrays.setAll(trials, row -> trials[row] + successes[row]);
    return new Response(successes, trials, left.get(0).label());
  }

  private static int[] counts(
      Table table, Frame frame, Expression variable, boolean[] used, String what) {
    double[] values = frame.numbers(variable);
    int[] counts = new int[used.length];
    for (int row = 0; row < counts.length; row++) {
      double value = used[row] ? values[row] : 0;
      // A count that was worked out from a proportion is whole only to rounding.
      if (value < -1e-7 || value > MAX_COUNT || Math.abs(value - Math.rint(value)) > 1e-7) {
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
                + MAX_COUNT
                + ", and not negative.");
      }
      counts[row] = (int) Math.rint(value);
    }
    if (Arrays.stream(counts).allMatch(count -> count == 0)) {
      throw new InputException(
          "The response has only one value: the "
              + what
              + ", "
              + variable.source()
              + ", are 0 in every row. A logistic model needs both outcomes.");
    }
    return counts;
  }
}

package org.mcprox.io;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;

/**
 * An immutable column of a {@link Table}: numbers or text, with missing cells. Rows count from 0.
 * Only this library implements it.
 */
public interface Column {
  String name();

  int size();

  /** Whether every cell that is not missing is a finite number. */
  boolean isNumeric();

  boolean isMissing(int row);

  int missingCount();

  /**
   * A cell's value, or NaN if it is missing.
   *
   * @throws InputException if the column is not numeric
   */
  double number(int row);

  /** A cell's level, or null if it is missing. */
  @Nullable String text(int row);

  /**
   * The distinct values, spelled as in the data: numbers in rising order, text in alphabetical
   * order. Spellings of one value, as 1 and 1.0 or yes, Yes and TRUE, make one level.
   */
  List<String> levels();

  /** A new array with each row's index in {@link #levels}, or -1 where the cell is missing. */
  int[] codes();
}

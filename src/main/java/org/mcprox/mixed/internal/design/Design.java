package org.mcprox.mixed.internal.design;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mcprox.mixed.internal.MixedData;

/**
 * A model's numbers and their names. A row with no trials takes no part in anything, which is how
 * rows are left out without copying X.
 *
 * @param droppedRows how many rows had a missing value
 * @param warnings what the user should hear about the data
 */
public record Design(MixedData data, Recipe recipe, int droppedRows, List<String> warnings)
    implements Serializable {
  /** The rows that take part. */
  public int rows() {
    return (int) Arrays.stream(data.trials()).filter(trials -> trials > 0).count();
  }

  public String name(int column) {
    return recipe.effects().get(column).name();
  }

  /** The design without some columns of X, and with a warning that says why. */
  public Design without(Set<Integer> columns, String why) {
    int[] kept = IntStream.range(0, data.fixed()).filter(j -> !columns.contains(j)).toArray();
    return new Design(
        select(data, kept),
        recipe.with(Arrays.stream(kept).mapToObj(recipe.effects()::get).toList()),
        droppedRows,
        Stream.concat(warnings.stream(), Stream.of(why)).toList());
  }

  /** The data with only the given columns of X, which are shared. */
  public static MixedData select(MixedData data, int[] columns) {
    return data.with(
        Arrays.stream(columns).mapToObj(j -> data.columns()[j]).toArray(double[][]::new),
        data.terms());
  }
}

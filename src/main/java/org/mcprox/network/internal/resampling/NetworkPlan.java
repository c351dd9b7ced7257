package org.mcprox.network.internal.resampling;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mcprox.fit.TaskRunner;

/**
 * Which replicates a network fit is to have.
 *
 * @param inFirst for each row of the data, whether it is in the first group; empty if there are no
 *     groups
 * @param groups their two labels
 */
@SuppressWarnings("ArrayRecordComponent")
public record NetworkPlan(
    int bootstrap,
    int caseDrop,
    int permutations,
    boolean[] inFirst,
    List<String> groups,
    @Nullable TaskRunner runner) {
  public boolean isEmpty() {
    return bootstrap + caseDrop + permutations == 0;
  }

  /** For a checkpoint's identity. */
  public String identity() {
    return bootstrap
        + " resamples, "
        + caseDrop
        + " subsets, "
        + permutations
        + " permutations "
        + Integer.toHexString(Arrays.hashCode(inFirst));
  }
}

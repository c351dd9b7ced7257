package org.mcprox.backend.internal;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mcprox.internal.Partition;

/**
 * Some pairs of ends, gathered by the pair of sites that they join.
 *
 * @param members for each pair of sites, the positions of its pairs of ends
 */
public record Links(Pairs pairs, Partition.Lists members) {
  public static Links of(Interaction interaction, Pairs ends) {
    int[] labels = IntStream.range(0, ends.size()).toArray();
    if (interaction.siteOf().length == interaction.stateCounts().length) {
      return new Links(ends, Partition.Lists.of(labels, labels.length));
    }
    int[] joined = new int[ends.size()];
    Arrays.setAll(
        joined,
        at -> Pairs.index(interaction.site(ends.low()[at]), interaction.site(ends.high()[at])));
    int[] distinct = Arrays.stream(joined).sorted().distinct().toArray();
    Arrays.setAll(labels, at -> Arrays.binarySearch(distinct, joined[at]));
    return new Links(Pairs.at(distinct), Partition.Lists.of(labels, distinct.length));
  }

  public int[] members(int link) {
    return Arrays.copyOfRange(members.member(), members.start()[link], members.start()[link + 1]);
  }
}

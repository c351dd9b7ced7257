package org.mcprox.report;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** A value for a pair of nodes or sites, which count from 0. */
record Link(int from, int to, double value) {
  /** At most so many links, from the largest in size down. Equal ones keep their order. */
  static List<Link> strongest(List<Link> links, int most) {
    List<Link> sorted = new ArrayList<>(links);
    sorted.sort((a, b) -> Double.compare(Math.abs(b.value), Math.abs(a.value)));
    return sorted.subList(0, Math.min(most, sorted.size()));
  }

  /** As the page's script takes them. A float has digits enough to draw. */
  static List<List<Number>> cells(List<Link> links) {
    List<List<Number>> cells = new ArrayList<>();
    for (Link link : links) {
      cells.add(List.of(link.from, link.to, (float) link.value));
    }
    return cells;
  }

  /** The places of the links that have no sign, because they end at a nominal node. */
  static int[] unsigned(List<Link> links, List<String> names, Predicate<String> nominal) {
    return IntStream.range(0, links.size())
        .filter(
            at ->
                nominal.test(names.get(links.get(at).from()))
                    || nominal.test(names.get(links.get(at).to())))
        .toArray();
  }
}

package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import org.mcprox.backend.internal.Colouring;
import org.mcprox.backend.internal.Pairs;

/**
 * For each site, the sites that its residual is multiplied by: its neighbours, in the model's
 * order, and then the other ends of its chosen pairs.
 */
final class Partners {
  final int[] start;
  final int[] sites;

  /** For each partner, the position of the pair, or -1 for a neighbour that is in none. */
  final int[] pairs;

  /** The exponential of each of the model's weights. */
  final double[] factors;

  Partners(NetworkModel model, Pairs chosen) {
    Colouring graph = model.graph;
    Colouring wanted = Colouring.of(model.sites, chosen);
    start = new int[model.sites + 1];
    sites = new int[graph.neighbours().length + wanted.neighbours().length];
    pairs = new int[sites.length];
    factors = Arrays.stream(model.weights).map(Math::exp).toArray();
    for (int site = 0; site < model.sites; site++) {
      int degree = graph.degree(site);
      int end = start[site] + degree;
      System.arraycopy(graph.neighbours(), graph.start()[site], sites, start[site], degree);
      Arrays.fill(pairs, start[site], end, -1);
      for (int link = wanted.start()[site]; link < wanted.start()[site + 1]; link++) {
        int at =
            Arrays.binarySearch(
                sites, start[site], start[site] + degree, wanted.neighbours()[link]);
        at = at < 0 ? end++ : at;
        sites[at] = wanted.neighbours()[link];
        pairs[at] = wanted.edgeOf()[link];
      }
      start[site + 1] = end;
    }
  }
}

package org.mcprox.network.internal.model;

import java.util.Arrays;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.network.internal.data.NetworkData;

/**
 * A row's missing cells given its observed ones: a smaller network.
 *
 * @param sites the missing sites, ascending
 * @param constant the energy of the observed cells among themselves
 */
public record Conditional(int[] sites, Energy energy, double constant) {
  public static Conditional of(Energy whole, NetworkData data, int row) {
    int states = whole.states();
    int[] position = new int[whole.sites()];
    int[] sites = new int[position.length];
    double[] fields = new double[whole.fields().length];
    double constant = 0;
    int count = 0;
    for (int site = 0; site < position.length; site++) {
      position[site] = data.isMissing(site, row) ? count : -1;
      if (position[site] >= 0) {
        System.arraycopy(whole.fields(), site * states, fields, count * states, states);
        sites[count++] = site;
      } else {
        constant += whole.fields()[site * states + data.state(site, row)];
      }
    }
    Interaction b = whole.interaction();
    // Each end's place among those of the missing sites, or -1.
    int[] place = new int[b.ends(position.length)];
    int ends = 0;
    for (int end = 0; end < place.length; end++) {
      place[end] = position[b.site(end)] < 0 ? -1 : ends++;
    }
    int[] inner = new int[Math.min(whole.edges().size(), Pairs.count(ends))];
    double[] weights = new double[inner.length];
    int edges = 0;
    for (int edge = 0; edge < whole.edges().size(); edge++) {
      int low = whole.edges().low()[edge];
      int high = whole.edges().high()[edge];
      double weight = whole.weights()[edge];
      if (place[low] >= 0 && place[high] >= 0) {
        inner[edges] = Pairs.index(place[low], place[high]);
        weights[edges++] = weight;
      } else if (place[low] < 0 && place[high] < 0) {
        constant +=
            weight
                * b.between(low, data.state(b.site(low), row), high, data.state(b.site(high), row));
      } else {
        int known = place[low] < 0 ? low : high;
        int free = low + high - known;
        for (int state = 0; state < states; state++) {
          fields[position[b.site(free)] * states + state] +=
              weight * b.between(known, data.state(b.site(known), row), free, state);
        }
      }
    }
    int[] missing = Arrays.copyOf(sites, count);
    Energy energy =
        new Energy(
            b.among(missing),
            Pairs.at(Arrays.copyOf(inner, edges)),
            Arrays.copyOf(weights, edges),
            Arrays.copyOf(fields, count * states));
    return new Conditional(missing, energy, constant);
  }
}

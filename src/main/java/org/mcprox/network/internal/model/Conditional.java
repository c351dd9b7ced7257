package org.mcprox.network.internal.model;

import java.util.Arrays;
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
    int[] inner = new int[Math.min(whole.edges().size(), Pairs.count(count))];
    double[] weights = new double[inner.length];
    int edges = 0;
    for (int edge = 0; edge < whole.edges().size(); edge++) {
      int low = whole.edges().low()[edge];
      int high = whole.edges().high()[edge];
      double weight = whole.weights()[edge];
      if (position[low] >= 0 && position[high] >= 0) {
        inner[edges] = Pairs.index(position[low], position[high]);
        weights[edges++] = weight;
      } else if (position[low] < 0 && position[high] < 0) {
        constant +=
            weight * whole.interaction().between(data.state(low, row), data.state(high, row));
      } else {
        int known = data.state(position[low] < 0 ? low : high, row);
        for (int state = 0; state < states; state++) {
          fields[Math.max(position[low], position[high]) * states + state] +=
              weight * whole.interaction().between(known, state);
        }
      }
    }
    Energy energy =
        new Energy(
            whole.interaction(),
            Pairs.at(Arrays.copyOf(inner, edges)),
            Arrays.copyOf(weights, edges),
            Arrays.copyOf(fields, count * states));
    return new Conditional(Arrays.copyOf(sites, count), energy, constant);
  }
}

package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Pairs;

/** The exact expectations that take the place of counts at free sites with no edge. */
final class IsolatedSites {
  private final NetworkModel model;
  private final double[] chances;

  IsolatedSites(NetworkModel model) {
    this.model = model;
    chances = new double[model.fields.length];
  }

  /** Follows a change of the model. */
  void update() {
    for (int at = model.linked; at < model.sites; at++) {
      int from = model.order[at] * model.states;
      if (model.level[model.order[at]]) {
        Arrays.fill(chances, from, from + model.states, 1.0 / model.states);
        continue;
      }
      System.arraycopy(model.fields, from, chances, from, model.states);
      double total = model.exponentiate(chances, from);
      for (int state = 0; state < model.states; state++) {
        chances[from + state] /= total;
      }
    }
  }

  /** Completes the sums of a group whose samples weigh so much in all. */
  void expect(int group, double weight, Pairs pairs, double[] pairSums, double[] stateSums) {
    int states = model.states;
    int offset = group * chances.length;
    for (int at = model.linked; at < model.sites; at++) {
      for (int cell = model.order[at] * states, end = cell + states; cell < end; cell++) {
        stateSums[offset + cell] = weight * chances[cell];
      }
    }
    for (int pair = 0; pair < pairs.size(); pair++) {
      int low = pairs.low()[pair];
      int high = pairs.high()[pair];
      if (model.graph.degree(low) == 0) {
        pairSums[group * pairs.size() + pair] =
            pairSum(low, weight, stateSums, offset + high * states);
      } else if (model.graph.degree(high) == 0) {
        pairSums[group * pairs.size() + pair] =
            pairSum(high, weight, stateSums, offset + low * states);
      }
    }
  }

  /** The site is independent of the other one, whose state sums begin at {@code other}. */
  private double pairSum(int site, double weight, double[] stateSums, int other) {
    int states = model.states;
    boolean potts = model.interaction.kind() == Interaction.Kind.POTTS;
    if (potts && model.level[site]) {
      return weight / states;
    }
    double sum = 0;
    for (int a = 0; a < states; a++) {
      for (int b = potts ? a : 0; b < (potts ? a + 1 : states); b++) {
        sum += chances[site * states + a] * model.interaction.between(a, b) * stateSums[other + b];
      }
    }
    return sum;
  }
}

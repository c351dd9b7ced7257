package org.mcprox.fit.internal.selection;

import java.util.Arrays;
import org.mcprox.solver.internal.SparseVector;

/** BIC plus 2 gamma log C(candidates, terms) (Chen and Chen, 2008). Gamma 0 gives BIC. */
final class Criterion {
  private final Terms terms;
  private final double gamma;

  /** What the criterion adds to the deviance, by the number of terms. */
  private double[] costs;

  Criterion(Terms terms, double gamma) {
    this.terms = terms;
    this.gamma = gamma;
    costs = new double[] {terms.always().length * StrictMath.log(terms.observations())};
  }

  double of(double logLikelihood, SparseVector refit) {
    return -2 * logLikelihood
        + cost(terms.count(refit))
        + terms.followers(refit) * parameterPrice();
  }

  /** Of each parameter of a term beyond its first. */
  double parameterPrice() {
    return StrictMath.log(terms.observations());
  }

  synchronized double cost(int size) {
    if (size >= costs.length) {
      int known = costs.length;
      costs = Arrays.copyOf(costs, 2 * size);
      for (int next = known; next < costs.length; next++) {
        costs[next] = costs[next - 1] + price(next - 1);
      }
    }
    return costs[size];
  }

  /** Of one more term. Past half of all, the count of subsets falls, but earns no discount. */
  double price(int size) {
    double subsets = size < terms.candidates() / 2 ? (terms.candidates() - size) / (size + 1.0) : 1;
    return StrictMath.log(terms.observations()) + 2 * gamma * StrictMath.log(subsets);
  }
}

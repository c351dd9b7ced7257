package org.mcprox.penalty;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.mcprox.penalty.internal.GroupThreshold;

/** g(x) = lambda * the sum over groups of their Euclidean norms. Whole groups go to zero. */
public final class GroupLasso implements Penalty, Serializable {
  private static final long serialVersionUID = 1L;

  private final double lambda;
  private final int[] groupOf;
  private final int groups;

  private GroupLasso(double lambda, int[] labels) {
    this.lambda = Weights.checked("lambda", lambda);
    Map<Integer, Integer> numbers = new HashMap<>();
    groupOf = new int[labels.length];
    for (int j = 0; j < labels.length; j++) {
      groupOf[j] = labels[j] < 0 ? -1 : numbers.computeIfAbsent(labels[j], k -> numbers.size());
    }
    groups = numbers.size();
  }

  /** With the number of each coordinate's group. A negative number leaves it unpenalized. */
  public static GroupLasso of(double lambda, int[] groups) {
    return new GroupLasso(lambda, groups);
  }

  @Override
  public double value(double[] theta) {
    return lambda * Arrays.stream(norms(theta)).sum();
  }

  @Override
  public void prox(double[] theta, double step) {
    double[] norms = norms(theta);
    for (int j = 0; j < theta.length; j++) {
      if (groupOf[j] >= 0) {
        double factor = GroupThreshold.factor(norms[groupOf[j]], step * lambda);
        theta[j] = factor == 0 ? 0 : factor * theta[j];
      }
    }
  }

  private double[] norms(double[] theta) {
    Weights.checkLength(groupOf.length, theta.length);
    double[] norms = new double[groups];
    for (int j = 0; j < theta.length; j++) {
      if (groupOf[j] >= 0) {
        norms[groupOf[j]] += theta[j] * theta[j];
      }
    }
    Arrays.setAll(norms, group -> Math.sqrt(norms[group]));
    return norms;
  }
}

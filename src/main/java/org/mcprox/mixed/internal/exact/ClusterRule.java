package org.mcprox.mixed.internal.exact;

import java.util.ArrayList;
import java.util.List;
import org.mcprox.mixed.internal.MixedData;

/**
 * Lays the nodes of every group in a cluster. An outer effect gets a trapezoid rule of its own, and
 * at each of its nodes the groups are independent. One thread's scratch.
 */
final class ClusterRule {
  private static final int MAX_SLICES = 2000;
  private static final int MAX_STEPS = 60;

  private final MixedData data;
  private final Groups groups;
  private final List<Lattice> lattices = new ArrayList<>();
  private int count;

  /** The posterior probability of each value of the outer effect. */
  private final double[] probabilities = new double[MAX_SLICES];

  int slices;
  boolean coarse;

  ClusterRule(MixedData data, Groups groups) {
    this.data = data;
    this.groups = groups;
  }

  /** The rule of the cluster's group with this index. */
  Lattice lattice(int index) {
    return lattices.get(index);
  }

  /** Returns the cluster's log-likelihood, or NaN if theta is too absurd for the rule. */
  double integrate(int cluster, double[] predictor, double[] theta) {
    count = groups.firstGroup[cluster + 1] - groups.firstGroup[cluster];
    while (lattices.size() < count) {
      lattices.add(new Lattice(new Integrand(groups.innerWidth(), groups.width())));
    }
    for (int index = 0; index < count; index++) {
      lattice(index)
          .integrand
          .load(data, groups, groups.firstGroup[cluster] + index, predictor, theta);
    }
    Fineness fineness = new Fineness(groups.width(), information(), data.family().isCount());
    for (int index = 0; index < count; index++) {
      lattice(index).fineness = fineness;
    }
    clear();
    if (groups.outer < 0) {
      return addSlice(0);
    }
    double[] peak = findPeak();
    double largest = 0;
    for (int index = 0; index < count; index++) {
      Integrand integrand = lattice(index).integrand;
      for (int i = 0; i < integrand.size; i++) {
        largest = Math.max(largest, Math.abs(integrand.outerSlope()[i]));
      }
    }
    clear();
    double length = fineness.stepLength(largest * peak[1]);
    coarse = fineness.isShortest(length);
    return walk(peak[0], length * peak[1], fineness.depth());
  }

  private double information() {
    double sum = 1;
    for (int index = 0; index < count; index++) {
      Integrand rows = lattice(index).integrand;
      for (double[] slopes : rows.slope) {
        for (int i = 0; i < rows.size; i++) {
          sum +=
              rows.law.largestVariance(rows.successes[i], rows.trials[i]) * slopes[i] * slopes[i];
        }
      }
    }
    return sum;
  }

  private double walk(double centre, double step, double depth) {
    double top = Double.NEGATIVE_INFINITY;
    for (int direction = 1; direction >= -1; direction -= 2) {
      double previous = direction > 0 ? top : probabilities[0];
      for (int steps = direction > 0 ? 0 : 1; slices < MAX_SLICES; steps++) {
        double height = addSlice(centre + direction * steps * step);
        probabilities[slices - 1] = height;
        top = Math.max(top, height);
        if (!(height > top - depth || height > previous)) {
          break;
        }
        previous = height;
      }
    }
    double total = 0;
    for (int slice = 0; slice < slices; slice++) {
      probabilities[slice] = Math.exp(probabilities[slice] - top);
      total += probabilities[slice];
    }
    for (int slice = 0; slice < slices; slice++) {
      probabilities[slice] /= total;
    }
    for (int index = 0; index < count; index++) {
      lattice(index).nodes.weigh(probabilities);
    }
    return slices < MAX_SLICES ? top + Math.log(total * step / Math.sqrt(2 * Math.PI)) : Double.NaN;
  }

  /** The outer effect's mode, roughly, and the width of its peak: Newton's method in a bracket. */
  private double[] findPeak() {
    double at = 0;
    double low = Double.NEGATIVE_INFINITY;
    double high = Double.POSITIVE_INFINITY;
    for (int steps = 0; ; steps++) {
      clear();
      addSlice(at);
      double[] derivatives = {-at, 1};
      for (int index = 0; index < count; index++) {
        addDerivatives(lattice(index), derivatives);
      }
      double slope = derivatives[0];
      double curvature = Math.max(1, derivatives[1]);
      double next = at + slope / curvature;
      if (!(slope * slope > 0.3 * curvature) || steps == MAX_STEPS) {
        return new double[] {next, 1 / Math.sqrt(curvature)};
      }
      // The prior alone has curvature 1, so the mode is no further away than the slope.
      low = Math.max(low, Math.min(at, at + slope));
      high = Math.min(high, Math.max(at, at + slope));
      at = steps < 4 && next > low && next < high ? next : (low + high) / 2;
    }
  }

  /** Adds a group's share of the log density's slope in the outer effect, and of its curvature. */
  private static void addDerivatives(Lattice lattice, double[] derivatives) {
    Integrand rows = lattice.integrand;
    Nodes nodes = lattice.nodes;
    double[] slopes = rows.outerSlope();
    double mean = 0;
    for (int node = 0; node < nodes.count; node++) {
      double score = 0;
      double curvature = 0;
      for (int i = 0; i < rows.size; i++) {
        double chance = nodes.chance[node][i];
        score += slopes[i] * rows.residual(i, chance);
        curvature += slopes[i] * slopes[i] * rows.variance(i, chance);
      }
      mean += nodes.weight[node] * score;
      derivatives[1] += nodes.weight[node] * (curvature - score * score);
    }
    derivatives[0] += mean;
    derivatives[1] += mean * mean;
  }

  /** Integrates every group at one value of the outer effect, and returns its log density. */
  private double addSlice(double outer) {
    double height = -outer * outer / 2;
    for (int index = 0; index < count && !Double.isNaN(height); index++) {
      height += lattice(index).addSlice(outer);
      coarse |= lattice(index).coarse;
    }
    slices++;
    return height;
  }

  private void clear() {
    slices = 0;
    coarse = false;
    for (int index = 0; index < count; index++) {
      lattice(index).nodes.clear();
    }
  }
}

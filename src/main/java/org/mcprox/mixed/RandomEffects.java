package org.mcprox.mixed;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.Deviates;
import org.mcprox.mixed.internal.design.Effect;
import org.mcprox.mixed.internal.design.Grouping;

/** One random term's estimates: how its effects vary, and each group's effects given the data. */
public final class RandomEffects {
  private final Grouping grouping;
  private final double[] factor;
  private final boolean correlated;
  private final double[] means;
  private final double[] sds;

  /** The arrays are kept. The means and sds are empty if they are unknown. */
  RandomEffects(
      Grouping grouping, double[] factor, boolean correlated, double[] means, double[] sds) {
    this.grouping = grouping;
    this.factor = factor;
    this.correlated = correlated;
    this.means = means;
    this.sds = sds;
  }

  /** The grouping factor; {@code b:a} is b within a. */
  public String group() {
    return grouping.name();
  }

  /** What varies between the groups, such as {@code (Intercept)}. Terms are numbered from 0. */
  public List<String> terms() {
    return grouping.effects().stream().map(Effect::name).toList();
  }

  /** The groups' names, in sorted order. Levels are numbered from 0. */
  public List<String> levels() {
    return IntStream.range(0, grouping.levels().size()).mapToObj(grouping::label).toList();
  }

  /** A term's standard deviation between groups. */
  public double sd(int term) {
    return Math.sqrt(covariance(term, term));
  }

  /** Whether the terms' correlations were estimated, and not held at 0. */
  public boolean isCorrelated() {
    return correlated;
  }

  /** NaN if either term does not vary. */
  public double correlation(int term, int other) {
    return Math.max(-1, Math.min(1, covariance(term, other) / (sd(term) * sd(other))));
  }

  /**
   * The mean of a group's effect given the data; NaN if the fit was stopped before it was known.
   */
  public double conditionalMean(int level, int term) {
    return isKnown() ? means[level * width() + Objects.checkIndex(term, width())] : Double.NaN;
  }

  /** The standard deviation of a group's effect given the data, or NaN as above. */
  public double conditionalSd(int level, int term) {
    return isKnown() ? sds[level * width() + Objects.checkIndex(term, width())] : Double.NaN;
  }

  double covariance(int term, int other) {
    double sum = 0;
    for (int k = 0; k < width(); k++) {
      sum += factor[term * width() + k] * factor[other * width() + k];
    }
    return sum;
  }

  /** Whether some effect, or some combination of them, does not vary at all. */
  boolean isSingular() {
    return IntStream.range(0, width()).anyMatch(term -> factor[term * width() + term] == 0);
  }

  /** The effects of so many new groups. */
  double[][] draw(int groups, Deviates random) {
    double[][] effects = new double[groups][width()];
    for (double[] group : effects) {
      for (int k = 0; k < width(); k++) {
        double u = random.gaussian();
        for (int term = 0; term < width(); term++) {
          group[term] += factor[term * width() + k] * u;
        }
      }
    }
    return effects;
  }

  boolean isKnown() {
    return means.length > 0;
  }

  int width() {
    return grouping.effects().size();
  }

  Grouping grouping() {
    return grouping;
  }

  /** The entries of model.json that are not the grouping's. */
  Map<String, Object> stored() {
    return new TreeMap<>(
        Map.of("factor", factor, "correlated", correlated, "means", means, "sds", sds));
  }
}

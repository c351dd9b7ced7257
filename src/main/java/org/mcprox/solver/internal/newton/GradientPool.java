package org.mcprox.solver.internal.newton;

import java.util.ArrayList;
import java.util.List;
import org.mcprox.solver.internal.CurvedProblem;
import org.mcprox.solver.internal.Metric;
import org.mcprox.solver.internal.Resumable;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;

/**
 * The recent gradients on one working set. Their weighted mean estimates the gradient at the
 * weighted mean of their points, so no sample is wasted once the iterates are close together.
 */
final class GradientPool implements Resumable {
  private static final int MOST_ENTRIES = 40;

  private record Entry(double[] point, double[][] replicates, long samples) {}

  private final List<Entry> entries = new ArrayList<>();

  void add(double[] point, CurvedProblem.Estimate estimate) {
    entries.add(new Entry(point, estimate.replicates(), estimate.samples()));
    if (entries.size() > MOST_ENTRIES) {
      entries.remove(0);
    }
  }

  void clear() {
    entries.clear();
  }

  int size() {
    return entries.size();
  }

  long samples() {
    long samples = 0;
    for (Entry entry : entries) {
      samples += entry.samples();
    }
    return samples;
  }

  /**
   * Drops the oldest entries until the gap that curvature between the points could hide is within
   * the limit, and returns that gap. It is of fourth order in their spread, and is bounded as if
   * each parameter rested on two observations.
   */
  double trim(Metric metric, double limit) {
    double[] newest = entries.get(entries.size() - 1).point();
    int parameters = Math.max(1, Vectors.nonZeros(newest));
    double[] sum = new double[newest.length];
    double[] sumTimesMetric = new double[newest.length];
    double squares = 0;
    double samples = 0;
    double hidden = 0;
    for (int i = entries.size() - 1; i >= 0; i--) {
      double weight = entries.get(i).samples();
      double[] offset = Vectors.minus(entries.get(i).point(), newest);
      double[] offsetTimesMetric = metric.times(offset);
      Vectors.add(sum, weight, offset);
      Vectors.add(sumTimesMetric, weight, offsetTimesMetric);
      squares += weight * Vectors.dot(offset, offsetTimesMetric);
      samples += weight;
      double spread = (squares - Vectors.dot(sum, sumTimesMetric) / samples) / (2 * samples);
      if (spread * spread / (4 * parameters) > limit) {
        entries.subList(0, i + 1).clear();
        break;
      }
      hidden = spread * spread / (4 * parameters);
    }
    return hidden;
  }

  double[] meanPoint() {
    // Offsets from one point, so that a coordinate that sat on a bound stays exactly there.
    double[] first = entries.get(0).point();
    double[] mean = first.clone();
    double samples = samples();
    for (Entry entry : entries) {
      Vectors.add(mean, entry.samples() / samples, Vectors.minus(entry.point(), first));
    }
    return mean;
  }

  double[][] meanReplicates() {
    double[][] first = entries.get(0).replicates();
    double[][] mean = new double[first.length][first[0].length];
    double samples = samples();
    for (Entry entry : entries) {
      for (int r = 0; r < mean.length; r++) {
        Vectors.add(mean[r], entry.samples() / samples, entry.replicates()[r]);
      }
    }
    return mean;
  }

  @Override
  public State save() {
    List<State> saved = new ArrayList<>();
    for (Entry entry : entries) {
      saved.add(
          new State()
              .put("point", entry.point())
              .put("replicates", entry.replicates())
              .put("samples", entry.samples()));
    }
    return new State().putChildren("entries", saved);
  }

  @Override
  public void restore(State state) {
    for (State entry : state.children("entries")) {
      entries.add(
          new Entry(entry.doubles("point"), entry.matrix("replicates"), entry.whole("samples")));
    }
  }
}

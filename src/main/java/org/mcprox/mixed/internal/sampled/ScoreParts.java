package org.mcprox.mixed.internal.sampled;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mcprox.internal.Partition;
import org.mcprox.solver.internal.Vectors;

/**
 * The scores of single samples, each split over some bundles of components. Bundles are
 * independent, so the score's variance is the sum of theirs, and one sample tells as much of it as
 * many would unsplit.
 */
final class ScoreParts {
  private static final int MOST_BUNDLES = 64;

  /** Splitting reads X once for each sample, which pays only while X stays in the cache. */
  private static final double MOST_ENTRIES = 1e6;

  private final Sampler sampler;
  private final int[] coordinates;
  private final int fixed;
  private final int bundles;
  private final Partition.Lists rows;

  /** [bundle][coordinate], for each sample. */
  private final List<double[][]> parts = new ArrayList<>();

  ScoreParts(Sampler sampler, int[] coordinates) {
    this.sampler = sampler;
    this.coordinates = coordinates;
    fixed = sampler.fixedAmong(coordinates);
    Coupling coupling = sampler.coupling;
    int[] bundleOf = new int[sampler.data.rows()];
    // No more bundles than keep their outer products as cheap as the scores themselves.
    int affordable =
        (double) bundleOf.length * fixed > MOST_ENTRIES ? 1 : bundleOf.length / (fixed + 1);
    bundles = Math.max(1, Math.min(Math.min(MOST_BUNDLES, affordable), coupling.components));
    for (int row = 0; row < bundleOf.length; row++) {
      bundleOf[row] = coupling.componentOfRow(row) % bundles;
    }
    rows = Partition.Lists.of(bundleOf, bundles);
  }

  int samples() {
    return parts.size();
  }

  void add(Score[] scores) {
    double[][][] split = new double[scores.length][][];
    if (bundles == 1) {
      double[][] whole = sampler.project(scores, coordinates);
      for (int at = 0; at < split.length; at++) {
        split[at] = new double[][] {whole[at]};
      }
    } else {
      sampler.workers.forEach(split.length, (at, worker) -> split[at] = split(scores[at]));
    }
    parts.addAll(Arrays.asList(split));
  }

  /** The centred parts, scaled so that their outer products sum to the score's variance. */
  double[][] deviations() {
    double[][] deviations = new double[samples() * bundles][coordinates.length];
    double scale = 1 / Math.sqrt(samples() - 1);
    for (int bundle = 0; bundle < bundles; bundle++) {
      double[] mean = new double[coordinates.length];
      for (double[][] sample : parts) {
        Vectors.add(mean, 1.0 / samples(), sample[bundle]);
      }
      for (int at = 0; at < samples(); at++) {
        Vectors.add(
            deviations[at * bundles + bundle], scale, Vectors.minus(parts.get(at)[bundle], mean));
      }
    }
    return deviations;
  }

  private double[][] split(Score score) {
    double[][] split = new double[bundles][coordinates.length];
    for (int j = 0; j < fixed; j++) {
      for (int bundle = 0; bundle < bundles; bundle++) {
        split[bundle][j] =
            product(bundle, sampler.data.columns()[coordinates[j]], score.residuals());
      }
    }
    for (int j = fixed; j < coordinates.length; j++) {
      double[] ofComponents = score.spreads()[coordinates[j] - sampler.data.fixed()];
      for (int component = 0; component < ofComponents.length; component++) {
        split[component % bundles][j] += ofComponents[component];
      }
    }
    return split;
  }

  private double product(int bundle, double[] column, double[] residuals) {
    int[] member = rows.member();
    double sum = 0;
    for (int at = rows.start()[bundle]; at < rows.start()[bundle + 1]; at++) {
      sum += column[member[at]] * residuals[member[at]];
    }
    return sum;
  }
}

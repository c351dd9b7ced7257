package org.mcprox.solver.internal.newton;

import org.mcprox.penalty.Penalty;
import org.mcprox.solver.internal.Metric;
import org.mcprox.solver.internal.Vectors;

/**
 * The full proximal step in a metric, and how much of it is noise.
 *
 * @param to where it ends
 * @param gain how far the objective falls, by the quadratic model
 * @param noise the expected excess of the objective at its end that the gradient's error causes
 * @param risk the noise, or three times the root of the sum of its directions' squared parts if
 *     that is more: noise that lies in few directions is often several times its expected size
 * @param target the gap that the tolerance allows at its end
 */
record NewtonStep(double[] to, double gain, double noise, double risk, double target) {
  /** Probes times parameters: enough for the noise to be known within about a tenth. */
  private static final int PROBED = 400;

  static NewtonStep take(
      double[] from, double[][] replicates, Metric metric, Penalty penalty, double tolerance) {
    double[] gradient = Vectors.mean(replicates);
    double allowed = tolerance * tolerance / 2;
    double accuracy =
        allowed * Math.max(1, Vectors.nonZeros(from)) * (replicates.length == 1 ? 1e-4 : 0.01);
    // A first rough solve tells how exact the answer needs to be.
    double[] to = metric.minimize(from, gradient, penalty, from, accuracy * 1e4);
    accuracy = Math.max(accuracy, 1e-3 * gain(from, to, gradient, metric, penalty));
    to = metric.minimize(from, gradient, penalty, to, accuracy);
    int parameters = Math.max(1, Vectors.nonZeros(to));
    int probes = Math.min(replicates.length - 1, 1 + PROBED / parameters);
    double noise = 0;
    double overlaps = 0;
    double[][] errors = new double[probes][];
    for (int probe = 1; probe <= probes; probe++) {
      double[] perturbed = perturb(gradient, replicates, probe);
      double[] other = metric.minimize(from, perturbed, penalty, to, accuracy);
      errors[probe - 1] = Vectors.minus(other, to);
      double[] image = metric.times(errors[probe - 1]);
      noise += Vectors.dot(image, errors[probe - 1]) / (2 * probes);
      for (int earlier = 0; earlier < probe - 1; earlier++) {
        double overlap = Vectors.dot(image, errors[earlier]);
        overlaps += overlap * overlap / (2 * probes * (probes - 1));
      }
    }
    return new NewtonStep(
        to,
        Math.max(0, gain(from, to, gradient, metric, penalty)),
        noise,
        Math.max(noise, 3 * Math.sqrt(overlaps)),
        allowed * parameters);
  }

  private static double gain(
      double[] from, double[] to, double[] gradient, Metric metric, Penalty penalty) {
    double[] move = Vectors.minus(to, from);
    return penalty.value(from)
        - penalty.value(to)
        - Vectors.dot(gradient, move)
        - metric.squaredLength(move) / 2;
  }

  /**
   * The mean plus an error like its own: the replicates' deviations with the signs of a row of a
   * Hadamard matrix, so that different probes are uncorrelated.
   */
  private static double[] perturb(double[] mean, double[][] replicates, int row) {
    double[] perturbed = mean.clone();
    int count = replicates.length;
    double signs = 0;
    for (int r = 0; r < count; r++) {
      double sign = Integer.bitCount(r & row) % 2 == 0 ? 1 : -1;
      Vectors.add(perturbed, sign / count, replicates[r]);
      signs += sign;
    }
    Vectors.add(perturbed, -signs / count, mean);
    return perturbed;
  }
}

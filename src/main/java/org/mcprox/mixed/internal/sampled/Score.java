package org.mcprox.mixed.internal.sampled;

import org.mcprox.backend.internal.MixedChains;
import org.mcprox.backend.internal.Triangles;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.solver.internal.Vectors;

/**
 * The score of the marginal likelihood from sums over samples, by Fisher's identity.
 *
 * <p>With l the log posterior of the effects, dl/du and (u - m) dl/du' + I have mean zero. Adding
 * the right multiples of them amounts to letting u follow theta as the Gaussian fit does, and
 * leaves only the noise of what is not Gaussian in the posterior.
 *
 * @param residuals the score of beta is X' times these
 * @param spreads [entry][component]: each component's part in the score of the factors' entries
 */
record Score(double[] residuals, double[][] spreads) {
  static Score zero(MixedData data, Coupling coupling) {
    return new Score(
        new double[data.rows()], new double[data.dimension() - data.fixed()][coupling.components]);
  }

  /** Adds a multiple of the score as the paper has it, with no control variates. */
  void addPlain(int fixed, Coupling coupling, MixedChains.Sums sums, double multiple) {
    Blocks blocks = coupling.blocks;
    Vectors.add(residuals, multiple, sums.residuals());
    for (int t = 0; t < blocks.count(); t++) {
      int k = blocks.get(t).width();
      for (int entry = 0; entry < k * k; entry++) {
        int parameter = blocks.parameters.get(t)[entry];
        if (parameter < 0) {
          continue;
        }
        double[] parts = spreads[parameter - fixed];
        int at = blocks.firstProduct[t] + entry;
        for (int e = blocks.firstEffect[t]; e < blocks.firstEffect[t + 1]; e += k, at += k * k) {
          parts[coupling.component[e]] += multiple * sums.scores()[at];
        }
      }
    }
  }

  /** The sums are over {@code count} samples. */
  static Score controlled(MixedData data, GaussianFit fit, MixedChains.Sums sums, double count) {
    Blocks blocks = fit.point.blocks;
    Coupling coupling = fit.precision.coupling;
    Score score = zero(data, coupling);
    score.addPlain(data.fixed(), coupling, sums, 1 / count);
    double[] slope = slope(fit, sums, count);
    double[] step = fit.precision.solve(slope);
    double[] absorbed = fit.absorbed(step);
    Vectors.add(score.residuals, -1, absorbed);
    double[] pullLost = blocks.gather(blocks.loadings, absorbed);
    double[] stein = stein(fit, sums, count, slope);
    for (int t = 0; t < blocks.count(); t++) {
      int k = blocks.get(t).width();
      for (int entry = 0; entry < k * k; entry++) {
        int parameter = blocks.parameters.get(t)[entry];
        if (parameter < 0) {
          continue;
        }
        int a = entry / k;
        int b = entry % k;
        double[] parts = score.spreads[parameter - data.fixed()];
        int at = blocks.firstProduct[t];
        for (int e = blocks.firstEffect[t]; e < blocks.firstEffect[t + 1]; e += k, at += k * k) {
          parts[coupling.component[e]] +=
              fit.pull[e + a] * step[e + b]
                  - pullLost[e + a] * fit.mean[e + b]
                  - Triangles.dot(fit.gains, at + a * k, stein, at + b * k, k);
        }
      }
    }
    return score;
  }

  /** The mean of dl/du. */
  static double[] slope(GaussianFit fit, MixedChains.Sums sums, double count) {
    double[] slope = fit.point.gather(sums.residuals());
    for (int at = 0; at < slope.length; at++) {
      slope[at] = (slope[at] - sums.effects()[at]) / count;
    }
    return slope;
  }

  /** For each level, the mean of (u - m) dl/du' + I. */
  static double[] stein(GaussianFit fit, MixedChains.Sums sums, double count, double[] slope) {
    Blocks blocks = fit.point.blocks;
    double[] stein = new double[sums.scores().length];
    for (int t = 0; t < blocks.count(); t++) {
      int k = blocks.get(t).width();
      double[] factor = fit.point.factors[t];
      for (int entry = 0; entry < k * k; entry++) {
        int b = entry / k;
        int c = entry % k;
        int at = blocks.firstProduct[t];
        for (int e = blocks.firstEffect[t]; e < blocks.firstEffect[t + 1]; e += k, at += k * k) {
          double sum = -sums.squares()[at + entry];
          for (int a = c; a < k; a++) {
            sum += factor[a * k + c] * sums.scores()[at + a * k + b];
          }
          stein[at + entry] = sum / count - fit.mean[e + b] * slope[e + c] + (b == c ? 1 : 0);
        }
      }
    }
    return stein;
  }
}

package org.mcprox.mixed.internal.sampled;

import java.util.List;
import org.mcprox.backend.internal.MixedChains.Sums;
import org.mcprox.backend.internal.Triangles;
import org.mcprox.mixed.internal.MixedLikelihood;
import org.mcprox.mixed.internal.RandomTerm;
import org.mcprox.solver.internal.Vectors;

/** The means and sds of the effects given the data, with the control variates of {@link Score}. */
final class ConditionalEffects {
  private static final double DRAWS = 2e7;
  private static final int LEAST_SAMPLES = 128;
  private static final int USUAL_SAMPLES = 512;

  private ConditionalEffects() {}

  /** At the sampler's present point. The work is bounded, and goes on in a run that was stopped. */
  static MixedLikelihood.Effects estimate(Sampler sampler, long stream) {
    double wanted = Math.min(USUAL_SAMPLES * sampler.sweepsIn(1), DRAWS / sampler.drawsPerSample);
    int sweeps = (int) sampler.sweepsFor((long) Math.max(LEAST_SAMPLES, wanted));
    Sums[] groups = sampler.accumulate(sweeps, Sampler.REPLICATES, stream);
    Sums all = groups[0];
    for (int group = 1; group < groups.length; group++) {
      Vectors.add(all.residuals(), 1, groups[group].residuals());
      Vectors.add(all.effects(), 1, groups[group].effects());
      Vectors.add(all.squares(), 1, groups[group].squares());
      Vectors.add(all.scores(), 1, groups[group].scores());
    }
    double count = (double) sweeps * sampler.count;
    GaussianFit fit = sampler.fit();
    double[] slope = Score.slope(fit, all, count);
    double[] mean = fit.precision.solve(slope);
    Vectors.add(mean, 1 / count, all.effects());
    double[] stein = Score.stein(fit, all, count, slope);
    List<RandomTerm> terms = sampler.data.terms();
    double[][] means = new double[terms.size()][];
    double[][] sds = new double[terms.size()][];
    for (int term = 0; term < means.length; term++) {
      means[term] = new double[terms.get(term).effects()];
      sds[term] = new double[means[term].length];
    }
    Blocks blocks = sampler.blocks;
    for (int t = 0; t < blocks.count(); t++) {
      int k = blocks.get(t).width();
      double[] factor = fit.point.factors[t];
      for (int own = 0; own < blocks.get(t).effects(); own += k) {
        int first = blocks.firstEffect[t] + own;
        int at = blocks.firstProduct[t] + own * k;
        double[] covariance = new double[k * k];
        for (int b = 0; b < k; b++) {
          Triangles.solve(fit.precision.levelFactors, at, k, stein, at + b * k);
          for (int c = 0; c < k; c++) {
            // Moments are taken about the fit's mean, as the control variate is.
            double mb = fit.mean[first + b];
            double mc = fit.mean[first + c];
            double crossed = mb * all.effects()[first + c] + mc * all.effects()[first + b];
            double moment = (all.squares()[at + b * k + c] - crossed) / count + mb * mc;
            covariance[b * k + c] =
                moment + stein[at + b * k + c] - (mean[first + b] - mb) * (mean[first + c] - mc);
          }
        }
        for (int a = 0; a < k; a++) {
          double variance = 0;
          for (int b = 0; b < k; b++) {
            variance += factor[a * k + b] * Triangles.dot(covariance, b * k, factor, a * k, k);
          }
          int place = blocks.places.get(t)[own + a];
          means[blocks.terms.get(t)][place] = Triangles.dot(factor, a * k, mean, first, k);
          sds[blocks.terms.get(t)][place] = Math.sqrt(Math.max(0, variance));
        }
      }
    }
    return new MixedLikelihood.Effects(means, sds);
  }
}

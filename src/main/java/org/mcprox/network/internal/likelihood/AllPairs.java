package org.mcprox.network.internal.likelihood;

import java.util.Arrays;
import org.mcprox.internal.Streams;
import org.mcprox.network.internal.model.Centring;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.network.internal.sampling.DataMoments;
import org.mcprox.network.internal.sampling.ModelChains;
import org.mcprox.solver.internal.Vectors;

/**
 * The model's statistics beside the data's, for every pair of sites.
 *
 * @param excess for each pair, the chains' sum less the data's for as many samples
 * @param model the share of each state of each site, and likewise {@code seen} in the data
 */
@SuppressWarnings("ArrayRecordComponent")
record AllPairs(float[] excess, double samples, double[] model, double[] seen) {
  /**
   * Counts at least so many samples, from chains that are set to this energy.
   *
   * @param closedForm whether a model with no edges may give its expectations instead
   */
  static AllPairs count(
      Layout layout,
      ModelChains chains,
      DataMoments data,
      double rows,
      Energy energy,
      long wanted,
      boolean closedForm,
      long stream) {
    int sweeps = (int) Math.min(chains.sweepsFor(wanted), Integer.MAX_VALUE);
    double drawn = (double) sweeps * chains.count;
    float[] excess = new float[layout.pairs];
    double[] model = new double[layout.sites * layout.states];
    if (closedForm && energy.edges().size() == 0) {
      expect(energy, drawn, excess, model);
    } else {
      chains.scan(sweeps, Streams.child(stream, 0), excess, model);
    }
    double[] seen =
        data.subtractAll(energy, wanted, Streams.child(stream, 1), (float) (drawn / rows), excess);
    Arrays.setAll(model, at -> model[at] / drawn);
    Arrays.setAll(seen, at -> seen[at] / rows);
    return new AllPairs(excess, drawn, model, seen);
  }

  private static void expect(Energy energy, double samples, float[] pairSums, double[] stateSums) {
    double[] marginals = energy.fieldMarginals();
    Centring centring = new Centring(energy.interaction(), marginals);
    for (int high = 0, at = 0; high < energy.interaction().ends(energy.sites()); high++) {
      for (int low = 0; low < high; low++) {
        pairSums[at++] = (float) (samples * centring.mean(low, high));
      }
    }
    Vectors.add(stateSums, samples, marginals);
  }
}

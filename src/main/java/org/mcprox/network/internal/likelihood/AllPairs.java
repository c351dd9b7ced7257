package org.mcprox.network.internal.likelihood;

import java.util.Arrays;
import org.mcprox.internal.Streams;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.network.internal.sampling.DataMoments;
import org.mcprox.network.internal.sampling.ModelChains;

/**
 * The model's statistics beside the data's, for every pair of sites.
 *
 * @param excess for each pair, the chains' sum less the data's for as many samples
 * @param model the share of each state of each site, and likewise {@code seen} in the data
 */
@SuppressWarnings("ArrayRecordComponent")
record AllPairs(float[] excess, double samples, double[] model, double[] seen) {
  /** Counts at least so many samples, from chains that are set to this energy. */
  static AllPairs count(
      Layout layout,
      ModelChains chains,
      DataMoments data,
      double rows,
      Energy energy,
      long wanted,
      long stream) {
    int sweeps = (int) Math.min(chains.sweepsFor(wanted), Integer.MAX_VALUE);
    double drawn = (double) sweeps * chains.count;
    float[] excess = new float[layout.pairs];
    double[] model = new double[layout.sites * layout.states];
    chains.scan(sweeps, Streams.child(stream, 0), excess, model);
    double[] seen =
        data.subtractAll(energy, wanted, Streams.child(stream, 1), (float) (drawn / rows), excess);
    Arrays.setAll(model, at -> model[at] / drawn);
    Arrays.setAll(seen, at -> seen[at] / rows);
    return new AllPairs(excess, drawn, model, seen);
  }
}

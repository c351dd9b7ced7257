package org.mcprox.network.internal.sampling;

import java.util.ArrayList;
import java.util.List;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Streams;
import org.mcprox.network.NetworkPrediction;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.exact.Enumeration;
import org.mcprox.network.internal.model.Conditional;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.Moments;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.SolverSettings;

/** Works out missing cells' distributions: by enumeration, or by chains if a row lacks many. */
public final class NetworkPredictor {
  private static final double MOST_ENUMERATED = 1 << 16;
  private static final int CHAINS = 1024;
  private static final int GROUPS = 16;
  private static final int SWEEPS = 96;

  private NetworkPredictor() {}

  public static List<NetworkPrediction.Entry> predict(
      Backend backend, Energy energy, NetworkData data, long seed) {
    List<NetworkPrediction.Entry> entries = new ArrayList<>();
    int states = energy.states();
    for (int row = 0; row < data.rows(); row++) {
      Conditional missing = Conditional.of(energy, data, row);
      int count = missing.sites().length;
      if (count == 0) {
        continue;
      }
      Moments[] groups =
          missing.energy().configurations() <= MOST_ENUMERATED
              ? new Moments[] {new Enumeration(missing.energy()).moments()}
              : sample(backend, missing.energy(), Streams.child(seed, row));
      double[] mean = Moments.mean(groups).states();
      for (int at = 0; at < mean.length; at++) {
        double squares = 0;
        for (Moments group : groups) {
          squares += (group.states()[at] - mean[at]) * (group.states()[at] - mean[at]);
        }
        int site = missing.sites()[at / states];
        if (at % states >= energy.interaction().statesOf(site)) {
          continue;
        }
        entries.add(
            new NetworkPrediction.Entry(
                row,
                data.names().get(site),
                data.coding().label(site, at % states),
                mean[at],
                Math.sqrt(squares / (GROUPS * (GROUPS - 1)))));
      }
    }
    return entries;
  }

  /**
   * Half the groups start at opposite extremes, so that slow mixing shows in the standard error.
   */
  private static Moments[] sample(Backend backend, Energy energy, long stream) {
    Monitor monitor = new Monitor(SolverSettings.automatic(1, stream));
    try (ModelChains chains =
        new ModelChains(
            backend,
            new NetworkChains.Shape(energy.sites(), energy.interaction(), CHAINS, false),
            monitor)) {
      chains.setStates(chains.opposedStates(Streams.child(stream, 0)));
      chains.setEffort(ModelChains.Effort.COMPONENT_SWAPS);
      chains.setModel(energy);
      chains.run(SWEEPS, Streams.child(stream, 1));
      return chains.measure(SWEEPS, Pairs.NONE, GROUPS, null, Streams.child(stream, 2)).means();
    }
  }
}

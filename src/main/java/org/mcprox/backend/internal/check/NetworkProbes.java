package org.mcprox.backend.internal.check;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.Clusters;
import org.mcprox.backend.internal.DenseChains;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Streams;

/** The probes of sparse and of full networks. Couplings are weak, so a short burn-in is enough. */
final class NetworkProbes {
  private static final int SITES = 40;
  private static final int BURN_IN = 12;

  private NetworkProbes() {}

  /** Floats hold these values and their sums exactly. */
  static Interaction table() {
    return new Interaction(
        Interaction.Kind.TABLE, 3, new double[] {1, -0.5, 0, -0.5, 0.25, 0.75, 0, 0.75, -1});
  }

  /** Ordinal sites of three states, and one nominal site of four. */
  static Interaction scores() {
    double[][][] values = new double[SITES][][];
    Arrays.fill(values, new double[][] {{-1, 0.25, 1}});
    values[1] = new double[][] {{1, -1, 0, 0}, {0.5, 0.5, -1, 0}, {0, 0.25, 0.25, -1}};
    return Interaction.scores(values, 0);
  }

  static double[][] sums(
      Backend backend, Interaction kind, boolean clamp, SplittableRandom random, long stream) {
    int count = Probe.GROUP_COUNT * NetworkChains.BLOCK;
    int fields = SITES * kind.states();
    Pairs edges = RandomModels.graph(kind, SITES, 3, random);
    try (NetworkChains chains =
        backend.networkChains(new NetworkChains.Shape(SITES, kind, count))) {
      double[] weights = RandomModels.signed(edges.size(), 0.3, 0.8, random);
      double[] siteFields = RandomModels.signed(fields, 0, 0.5, random);
      Arrays.setAll(
          siteFields,
          at ->
              at % kind.states() < kind.statesOf(at / kind.states())
                  ? siteFields[at]
                  : Interaction.ABSENT);
      chains.setModel(edges, weights, siteFields);
      // Every group starts from the same rows, so that only the draws make the groups differ.
      byte[] rows = RandomModels.states(SITES * NetworkChains.BLOCK, kind.statesOf(0), random);
      byte[] cells = new byte[SITES * count];
      boolean[] clamped = new boolean[cells.length];
      for (int cell = 0; cell < cells.length; cell++) {
        int inRows = cell / count * NetworkChains.BLOCK + cell % NetworkChains.BLOCK;
        cells[cell] = rows[inRows];
        clamped[cell] = inRows % 3 == 0;
      }
      chains.setStates(cells);
      if (clamp) {
        chains.clamp(clamped);
        chains.weigh(IntStream.range(0, count).mapToDouble(chain -> 0.5 * (chain % 4)).toArray());
      }
      chains.sweep(BURN_IN, Streams.child(stream, 0));
      if (!clamp) {
        Clusters clusters = Clusters.of(kind, edges, weights, siteFields);
        chains.moveClusters(clusters, false, Streams.child(stream, 3));
        chains.moveClusters(clusters, true, Streams.child(stream, 4));
      }
      double[] pairSums = new double[Probe.GROUP_COUNT * edges.size()];
      double[] stateSums = new double[Probe.GROUP_COUNT * fields];
      chains.accumulate(8, Streams.child(stream, 1), edges, Probe.GROUP_COUNT, pairSums, stateSums);
      NetworkChains.Sums counts = NetworkChains.Sums.of(edges, fields, Probe.GROUP_COUNT);
      NetworkChains.Sums residuals = NetworkChains.Sums.of(edges, fields, Probe.GROUP_COUNT);
      chains.accumulateControlled(
          2, Streams.child(stream, 2), Probe.GROUP_COUNT, counts, residuals);
      double[][] groups = new double[Probe.GROUP_COUNT][];
      for (int group = 0; group < groups.length; group++) {
        // Residuals have mean zero, so their size is compared too.
        double[] own =
            Probe.join(share(residuals.pairSums(), group), share(residuals.stateSums(), group));
        groups[group] =
            Probe.join(
                share(pairSums, group),
                share(stateSums, group),
                own,
                new double[] {Arrays.stream(own).map(Math::abs).sum()});
      }
      return groups;
    }
  }

  static double[][] scan(Backend backend, SplittableRandom random) {
    int sites = 70;
    int count = 5 * NetworkChains.BLOCK;
    double[] all = {};
    for (Interaction kind : List.of(Interaction.ising(), Interaction.potts(20), table())) {
      try (NetworkChains chains =
          backend.networkChains(new NetworkChains.Shape(sites, kind, count))) {
        double[] stateSums = new double[sites * kind.states()];
        chains.setModel(Pairs.NONE, new double[0], stateSums);
        chains.setStates(RandomModels.states(sites * count, kind.states(), random));
        float[] pairSums = new float[Pairs.count(sites)];
        chains.scan(0, 0, pairSums, stateSums);
        all = Probe.join(all, widen(pairSums), stateSums);
      }
    }
    return new double[][] {all};
  }

  static double[][] denseSweeps(Backend backend, SplittableRandom random, long stream) {
    try (DenseChains chains = backend.denseChains(new DenseChains.Shape(18, 21, 128))) {
      double[][] groups = new double[Probe.GROUP_COUNT][];
      float[] couplings = RandomModels.floats(chains.shape().couplings(), 0.5, random);
      chains.setModel(couplings, RandomModels.floats(18 * 21, 1, random));
      chains.sweep(BURN_IN, stream);
      for (int group = 0; group < groups.length; group++) {
        groups[group] = denseGroup(chains, couplings, Streams.child(stream, group));
      }
      return groups;
    }
  }

  static double[][] denseCounts(Backend backend, SplittableRandom random) {
    try (DenseChains chains = backend.denseChains(new DenseChains.Shape(9, 21, 640))) {
      RandomModels.fill(chains, 1, random);
      float[] pairs = new float[chains.shape().couplings()];
      float[] states = new float[9 * 21];
      chains.accumulate(1, 0, 0, pairs, states);
      return new double[][] {Probe.join(widen(pairs), widen(states))};
    }
  }

  /** The state counts, and each pair's energy: single pair counts are too small to be normal. */
  private static double[] denseGroup(DenseChains chains, float[] couplings, long stream) {
    DenseChains.Shape shape = chains.shape();
    float[] pairs = new float[shape.couplings()];
    float[] states = new float[shape.sites() * shape.states()];
    chains.accumulate(1, 3, stream, pairs, states);
    double[] energies = new double[Pairs.count(shape.sites())];
    for (int at = 0; at < pairs.length; at++) {
      energies[at / (shape.states() * shape.states())] += pairs[at] * couplings[at];
    }
    return Probe.join(energies, widen(states));
  }

  private static double[] share(double[] sums, int group) {
    int length = sums.length / Probe.GROUP_COUNT;
    return Arrays.copyOfRange(sums, group * length, (group + 1) * length);
  }

  private static double[] widen(float[] values) {
    return IntStream.range(0, values.length).mapToDouble(at -> values[at]).toArray();
  }
}

package org.mcprox.network.internal.sampling;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.internal.Streams;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.Moments;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.SolverSettings;

/**
 * Draws rows from a network. A quarter of the chains start in the lowest state, a quarter in the
 * highest, and the rest at random; the burn-in doubles until the four quarters agree.
 */
public final class NetworkSampler {
  private static final int CHAINS = 2048;
  private static final int STARTS = 4;
  private static final int FIRST_SWEEPS = 16;
  private static final int HARDER_FROM = 128;
  private static final int MOST_SWEEPS = 8192;

  /**
   * The product of two standardized scores seldom varies more than a value between these bounds
   * can.
   */
  private static final double SCORE_RANGE = 3;

  private NetworkSampler() {}

  /**
   * Rows, and the verdict of the mixing check.
   *
   * @param cells [site][row]
   */
  public record Draws(byte[][] cells, boolean mixed, int sweeps) {}

  public static Draws draw(Backend backend, Energy energy, int count, long seed) {
    int sites = energy.sites();
    Monitor monitor = new Monitor(SolverSettings.automatic(1, seed));
    try (ModelChains chains =
        new ModelChains(
            backend,
            new NetworkChains.Shape(
                sites, energy.interaction(), ModelChains.countFor(backend, sites, CHAINS), false),
            monitor)) {
      int quarter = chains.count / STARTS;
      chains.setStates(chains.opposedStates(Streams.child(seed, 0)));
      chains.setModel(energy);
      int sweeps = FIRST_SWEEPS / 2;
      boolean mixed = false;
      while (!mixed && sweeps < MOST_SWEEPS) {
        sweeps *= 2;
        if (sweeps >= HARDER_FROM) {
          chains.tryHarder();
        }
        chains.run(sweeps, Streams.child(seed, sweeps));
        mixed =
            agree(
                chains
                    .measure(1, energy.edges(), STARTS, null, Streams.child(seed, sweeps + 1))
                    .means(),
                energy,
                quarter);
      }
      // What the check cannot see has shrunk again by the square after as many sweeps more.
      chains.run(2L * sweeps, Streams.child(seed, 1));
      byte[][] cells = new byte[sites][count];
      for (int first = 0; first < count; first += chains.count) {
        chains.run(sweeps, Streams.child(seed, -1L - first));
        byte[] states = chains.states(chains.count);
        for (int site = 0; site < sites; site++) {
          for (int i = 0; i < Math.min(chains.count, count - first); i++) {
            cells[site][first + i] =
                states[site * chains.count + i % STARTS * quarter + i / STARTS];
          }
        }
      }
      return new Draws(cells, mixed, sweeps);
    }
  }

  /**
   * No statistic may differ between quarters by more than the largest of so many would by chance.
   */
  private static boolean agree(Moments[] quarters, Energy energy, int chains) {
    Moments mean = Moments.mean(quarters);

    DoubleSummaryStatistics range =
        (energy.interaction().hasScores()
                ? DoubleStream.of(-SCORE_RANGE, SCORE_RANGE)
                : Arrays.stream(energy.interaction().table()))
            .summaryStatistics();
    double largest = 0;
    for (Moments quarter : quarters) {
      largest = Math.max(largest, largestDeviation(quarter.states(), mean.states(), 0, 1, chains));
      largest =
          Math.max(
              largest,
              largestDeviation(
                  quarter.pairs(), mean.pairs(), range.getMin(), range.getMax(), chains));
    }
    return largest
        < 1 + Math.sqrt(2 * Math.log(STARTS * (mean.states().length + mean.pairs().length)));
  }

  /** In standard errors, for statistics between two bounds. */
  private static double largestDeviation(
      double[] own, double[] mean, double least, double most, int chains) {
    double largest = 0;
    for (int i = 0; i < own.length; i++) {
      double variance =
          (mean[i] - least) * (most - mean[i]) + (most - least) * (most - least) / chains;
      largest =
          Math.max(
              largest,
              Math.abs(own[i] - mean[i]) / Math.sqrt(variance * (1 - 1.0 / STARTS) / chains));
    }
    return largest;
  }
}

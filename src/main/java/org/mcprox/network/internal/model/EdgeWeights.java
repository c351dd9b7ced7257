package org.mcprox.network.internal.model;

import java.util.Arrays;
import org.mcprox.backend.internal.Colouring;
import org.mcprox.backend.internal.Links;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.network.internal.data.StateCoding;
import org.mcprox.solver.internal.SparseVector;

/**
 * A network in its users' terms: a weight for each linked pair of sites, and fields to go with
 * them. An ordinal network is fitted in {@link StandardScores}, and is shown in its columns' own.
 */
public final class EdgeWeights {
  public final Links links;

  /** Its edges are the links. */
  public final Colouring graph;

  /** For each link; they differ only in an ordinal network. */
  public final double[] weights;

  public final double[] standardized;

  /** [site][state]. */
  public final double[] fields;

  private final StateCoding coding;
  private final Energy energy;
  private final int[] indices;

  public EdgeWeights(NetworkParameters parameters) {
    coding = parameters.coding();
    energy = parameters.energy();
    links = energy.links();
    graph = energy.graph();
    standardized = energy.strengths(links);
    weights = standardized.clone();
    fields = energy.fields().clone();
    indices = new int[weights.length];
    for (int link = 0; link < weights.length; link++) {
      int low = links.pairs().low()[link];
      int high = links.pairs().high()[link];
      indices[link] = Pairs.index(low, high);
      if (isBlock(low, high)) {
        standardized[link] = Math.abs(standardized[link]);
        weights[link] = standardized[link];
      } else if (coding.hasScores()) {
        weights[link] *= unit(low, high);
        shiftFields(low, high, standardized[link]);
        shiftFields(high, low, standardized[link]);
      }
    }
  }

  /** On the coordinates of {@link Pairs#index}. */
  public SparseVector standardizedByPair() {
    return new SparseVector(Pairs.count(coding.sites()), indices, standardized);
  }

  /** For each site, the sum of its edges' sizes, and the sum of those that have a sign. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Centralities(double[] strength, double[] influence) {}

  /** Of any standardized edges among these sites, laid out as {@link #standardizedByPair}. */
  public Centralities centralities(SparseVector edges) {
    double[] strength = new double[coding.sites()];
    double[] influence = new double[strength.length];
    for (int at = 0; at < edges.size(); at++) {
      int low = Pairs.lowOf(edges.indices()[at]);
      int high = Pairs.highOf(edges.indices()[at]);
      for (int site : new int[] {low, high}) {
        strength[site] += Math.abs(edges.values()[at]);
        influence[site] += isBlock(low, high) ? 0 : edges.values()[at];
      }
    }
    return new Centralities(strength, influence);
  }

  /** The link between two sites, or -1. */
  public int link(int first, int second) {
    return first == second
        ? -1
        : Math.max(
            -1,
            Arrays.binarySearch(
                indices, Pairs.index(Math.min(first, second), Math.max(first, second))));
  }

  /** Whether an edge between these sites is a table with no sign. */
  public boolean isBlock(int first, int second) {
    return coding.isNominal(first) || coding.isNominal(second);
  }

  /** The weight that a standardized weight of 1 stands for. */
  public double unit(int first, int second) {
    return !coding.hasScores() || isBlock(first, second) ? 1 : slope(first) * slope(second);
  }

  /** What the edge adds to the log-probability, as [state of first][state of second]. */
  public double[][] table(int first, int second) {
    double[][] table = new double[coding.labels(first).size()][coding.labels(second).size()];
    int link = link(first, second);
    double[] whole = link < 0 ? new double[0] : energy.table(links, link);
    boolean product = coding.hasScores() && !isBlock(first, second);
    for (int a = 0; a < table.length && link >= 0; a++) {
      for (int b = 0; b < table[a].length; b++) {
        table[a][b] =
            product
                ? weights[link] * coding.scores(first)[a] * coding.scores(second)[b]
                : whole[first < second ? a * energy.states() + b : b * energy.states() + a];
      }
    }
    return table;
  }

  /** One over the sd of the site's own scores. */
  private double slope(int site) {
    int last = coding.labels(site).size() - 1;
    return (score(site, last) - score(site, 0)) / coding.scores(site)[last];
  }

  private void shiftFields(int site, int other, double weight) {
    for (int state = 1; state < coding.labels(site).size(); state++) {
      fields[site * energy.states() + state] +=
          weight * (score(site, state) - score(site, 0)) * score(other, 0);
    }
  }

  private double score(int site, int state) {
    return energy.interaction().value(energy.interaction().firstEnd(site), state);
  }
}

package org.mcprox.network.internal.model;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.Colouring;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Links;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.network.internal.exact.Enumeration;
import org.mcprox.solver.internal.Groups;
import org.mcprox.solver.internal.Vectors;

/**
 * A network's distribution, as its log-probability up to a constant.
 *
 * @param edges pairs of the ends of {@link Interaction}
 * @param fields [site][state]
 */
public record Energy(Interaction interaction, Pairs edges, double[] weights, double[] fields) {
  public int states() {
    return interaction.states();
  }

  public int sites() {
    return fields.length / states();
  }

  public Links links() {
    return Links.of(interaction, edges);
  }

  /** Over the sites; its edges are the {@link #links}. */
  public Colouring graph() {
    return Colouring.of(sites(), interaction.hasScores() ? links().pairs() : edges);
  }

  /** Each link's weight if it has one, and else the norm of its weights. */
  public double[] strengths(Links links) {
    double[] strengths = new double[links.pairs().size()];
    Arrays.setAll(
        strengths,
        link ->
            links.members().size(link) == 1
                ? weights[links.members(link)[0]]
                : Groups.norm(weights, links.members(link)));
    return strengths;
  }

  /** A link's energy, as [state of low][state of high], with {@link #states} in a row. */
  public double[] table(Links links, int link) {
    int states = states();
    double[] table = new double[states * states];
    for (int edge : links.members(link)) {
      for (int a = 0; a < states; a++) {
        for (int b = 0; b < states; b++) {
          table[a * states + b] +=
              weights[edge] * interaction.between(edges.low()[edge], a, edges.high()[edge], b);
        }
      }
    }
    return table;
  }

  /** How many rows there can be. */
  public double configurations() {
    return IntStream.range(0, sites())
        .mapToDouble(interaction::statesOf)
        .reduce(1, (a, b) -> a * b);
  }

  /** The expected energy, given moments on these edges. */
  public double mean(Moments moments) {
    return Vectors.dot(weights, moments.pairs()) + Vectors.dot(fields, moments.states());
  }

  /** Each site's chances of its states if there were no edges, as [site][state]. */
  public double[] fieldMarginals() {
    double[] marginals = new double[fields.length];
    for (int at = 0; at < fields.length; at += states()) {
      double[] own = Arrays.copyOfRange(fields, at, at + states());
      Enumeration.normalize(own);
      System.arraycopy(own, 0, marginals, at, own.length);
    }
    return marginals;
  }
}

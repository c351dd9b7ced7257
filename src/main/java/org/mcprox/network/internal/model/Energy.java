package org.mcprox.network.internal.model;

import java.util.Arrays;
import org.mcprox.backend.internal.Colouring;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.network.internal.exact.Enumeration;
import org.mcprox.solver.internal.Vectors;

/**
 * A network's distribution, as its log-probability up to a constant.
 *
 * @param fields [site][state]
 */
public record Energy(Interaction interaction, Pairs edges, double[] weights, double[] fields) {
  public int states() {
    return interaction.states();
  }

  public int sites() {
    return fields.length / states();
  }

  public Colouring graph() {
    return Colouring.of(sites(), edges);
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

package org.mcprox.backend.internal.cpu.scored;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.Colouring;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;

/** A network of scores in floats. */
final class ScoredModel {
  /** Far beyond what makes a state certain, and low enough that no sum overflows. */
  private static final double LIMIT = 1e15;

  final Interaction interaction;
  final int sites;
  final int ends;
  final int states;
  final int[] firstEnd;

  /** [end][state]. */
  final float[][] values;

  /** [site][state], less each site's highest. */
  final float[] fields;

  /** Over the ends. */
  Colouring graph;

  /** In step with the graph's neighbour lists. */
  float[] weights = new float[0];

  ScoredModel(NetworkChains.Shape shape) {
    interaction = shape.interaction();
    sites = shape.sites();
    ends = shape.ends();
    states = interaction.states();
    firstEnd = IntStream.rangeClosed(0, sites).map(interaction::firstEnd).toArray();
    values = new float[ends][states];
    for (int cell = 0; cell < ends * states; cell++) {
      values[cell / states][cell % states] = (float) interaction.table()[cell];
    }
    fields = new float[sites * states];
    graph = Colouring.of(ends, Pairs.NONE);
  }

  void set(Pairs edges, double[] edgeWeights, double[] siteFields) {
    if (!graph.hasEdges(edges)) {
      graph = Colouring.of(ends, edges);
      weights = new float[graph.edgeOf().length];
    }
    for (int link = 0; link < weights.length; link++) {
      weights[link] = limited(edgeWeights[graph.edgeOf()[link]]);
    }
    for (int site = 0; site < sites; site++) {
      int end = site * states + interaction.statesOf(site);
      double highest = Arrays.stream(siteFields, site * states, end).max().orElseThrow();
      for (int cell = site * states; cell < end; cell++) {
        fields[cell] = limited(siteFields[cell] - highest);
      }
    }
  }

  private static float limited(double value) {
    return (float) Math.max(-LIMIT, Math.min(LIMIT, value));
  }
}

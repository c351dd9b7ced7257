package org.mcprox.experiment;

import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The exact partition function of a sparse Potts model with no fields.
 *
 * <p>With v = exp(weight) - 1 on each edge, Z is the multivariate Tutte polynomial. Leaves, series
 * and parallel edges reduce in closed form; what remains is split by deleting and contracting an
 * edge. The time is linear for a forest, and exponential in the size of a dense core.
 */
final class PottsPartition {
  private final int states;
  private final Map<Integer, Map<Integer, Double>> graph = new HashMap<>();

  PottsPartition(int states) {
    this.states = states;
  }

  /** Adds an edge, in parallel with any that the two nodes have. */
  void join(int node, int other, double weight) {
    link(node, other, Math.expm1(weight));
  }

  /** The log of Z over its value with no edges. It uses the graph up. */
  double logRatio() {
    double log = reduce();
    if (graph.isEmpty()) {
      return log;
    }
    PottsPartition core = takeComponent();
    return log + core.deleteAndContract() + logRatio();
  }

  private void link(int node, int other, double v) {
    double both = neighbours(node).merge(other, v, (a, b) -> a + b + a * b);
    neighbours(other).put(node, both);
  }

  private Map<Integer, Double> neighbours(int node) {
    return graph.computeIfAbsent(node, key -> new HashMap<>());
  }

  private Map<Integer, Double> remove(int node) {
    Map<Integer, Double> edges = neighbours(node);
    graph.remove(node);
    edges.keySet().forEach(other -> neighbours(other).remove(node));
    return edges;
  }

  /** Sums out every node with fewer than three neighbours. */
  private double reduce() {
    double log = 0;
    Deque<Integer> waiting = new ArrayDeque<>(graph.keySet());
    while (!waiting.isEmpty()) {
      int node = waiting.pop();
      if (!graph.containsKey(node) || neighbours(node).size() > 2) {
        continue;
      }
      List<Map.Entry<Integer, Double>> edges = List.copyOf(remove(node).entrySet());
      double sum = states;
      for (Map.Entry<Integer, Double> edge : edges) {
        sum += edge.getValue();
        waiting.push(edge.getKey());
      }
      log += Math.log(sum / states);
      if (edges.size() == 2) {
        double product = edges.get(0).getValue() * edges.get(1).getValue();
        link(edges.get(0).getKey(), edges.get(1).getKey(), product / sum);
      }
    }
    return log;
  }

  private PottsPartition takeComponent() {
    PottsPartition component = new PottsPartition(states);
    Deque<Integer> waiting = new ArrayDeque<>(List.of(graph.keySet().iterator().next()));
    while (!waiting.isEmpty()) {
      int node = waiting.pop();
      Map<Integer, Double> edges = graph.remove(node);
      if (edges != null) {
        component.graph.put(node, edges);
        waiting.addAll(edges.keySet());
      }
    }
    return component;
  }

  private double deleteAndContract() {
    int node = Collections.min(graph.keySet(), Comparator.comparing(k -> neighbours(k).size()));
    int other = neighbours(node).keySet().iterator().next();
    double v = Objects.requireNonNull(neighbours(node).remove(other));
    neighbours(other).remove(node);
    PottsPartition contracted = new PottsPartition(states);
    graph.forEach((key, edges) -> contracted.graph.put(key, new HashMap<>(edges)));
    contracted.remove(node).forEach((third, value) -> contracted.link(other, third, value));
    double apart = logRatio();
    return apart + Math.log1p(v / states * Math.exp(contracted.logRatio() - apart));
  }
}

package org.mcprox.report;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.mcprox.network.Edge;
import org.mcprox.network.NetworkFit;

/** A network's graph, heat map and strongest edges. */
final class NetworkFigures {
  /** The layout takes time in the square of the nodes, and more edges than this hide the rest. */
  private static final int GRAPH_NODES = 2500;

  private static final int GRAPH_EDGES = 4000;
  private static final int LONE_NODES = 100;
  private static final int MAP_EDGES = 10_000;
  private static final int TABLE_EDGES = 100;

  private NetworkFigures() {}

  static Page page(NetworkFit fit) {
    String family = fit.model().family();
    Page page =
        new Page(
            Character.toUpperCase(family.charAt(0)) + family.substring(1) + " network",
            fit.dataDescription());
    List<String> names = fit.model().nodes();
    Map<String, Integer> indexOf = new HashMap<>();
    for (String name : names) {
      indexOf.put(name, indexOf.size());
    }
    List<Link> links = new ArrayList<>();
    for (Edge edge : fit.edges()) {
      links.add(
          new Link(
              indexOf.getOrDefault(edge.from(), 0),
              indexOf.getOrDefault(edge.to(), 0),
              edge.weight()));
    }
    add(page, names, links);
    RunFigures.add(page, fit.summary());
    if (!links.isEmpty()) {
      page.add(table(fit, links).with("width", fit.summary().path().isEmpty() ? "half" : "whole"));
    }
    return page;
  }

  static void add(Page page, List<String> names, List<Link> edges) {
    page.fact("Nodes", Integer.toString(names.size()));
    page.fact("Edges", Integer.toString(edges.size()));
    if (edges.isEmpty()) {
      page.add(
          new Figure(
                  "text", "Graph", "Every weight is zero: in this model the nodes are independent.")
              .with("width", "whole"));
      return;
    }
    List<Link> strongest = Link.strongest(edges, MAP_EDGES);
    String width = names.size() > 300 ? "whole" : "half";
    page.add(graph(names, strongest, edges.size()).with("width", width));
    page.add(
        new Figure(
                "matrix",
                "Weights",
                "In the order of the columns; white is zero."
                    + part(strongest.size(), edges.size())
                    + (names.size() > 40 ? " Ctrl and the wheel zoom." : ""))
            .with("names", names)
            .with("cells", Link.cells(strongest))
            .with("mirrored", true)
            .with("signed", true)
            .with("unit", "weight")
            .with("width", width));
  }

  private static Figure table(NetworkFit fit, List<Link> edges) {
    List<List<?>> rows = new ArrayList<>();
    boolean errors = false;
    for (Link edge : Link.strongest(edges, TABLE_EDGES)) {
      String from = fit.model().nodes().get(edge.from());
      String to = fit.model().nodes().get(edge.to());
      OptionalDouble error = fit.standardError(from, to);
      errors |= error.isPresent();
      rows.add(List.of(from, to, edge.value(), error.orElse(Double.NaN)));
    }
    String caption =
        fit.penalizedModel().isPresent()
            ? "Weights are the refit on the selected edges."
                + (errors ? " Standard errors ignore the selection." : "")
            : fit.summary().lambda() > 0
                ? "Weights are penalized, so they are shrunk towards zero."
                : "Weights are not penalized.";
    return Figure.table(
        edges.size() > TABLE_EDGES ? "The " + TABLE_EDGES + " strongest edges" : "Edges",
        caption,
        List.of("From", "To", "Weight", "SE").subList(0, errors ? 4 : 3),
        rows);
  }

  private static Figure graph(List<String> names, List<Link> strongest, int edges) {
    BitSet nodes = new BitSet();
    int drawn = 0;
    while (drawn < Math.min(GRAPH_EDGES, strongest.size()) && nodes.cardinality() < GRAPH_NODES) {
      nodes.set(strongest.get(drawn).from());
      nodes.set(strongest.get(drawn++).to());
    }
    int lone = names.size() - nodes.cardinality();
    if (lone <= LONE_NODES) {
      nodes.set(0, names.size());
    }
    String caption =
        "Blue is positive, red negative; thicker is stronger."
            + part(drawn, edges)
            + (lone <= LONE_NODES ? "" : " The " + lone + " nodes with no edge here are left out.")
            + (nodes.cardinality() > 100 ? " The wheel zooms." : "");
    return new Figure("graph", "Graph", caption)
        .with("names", names)
        .with("nodes", nodes.stream().toArray())
        .with("edges", Link.cells(strongest.subList(0, drawn)));
  }

  private static String part(int shown, int edges) {
    return shown == edges
        ? ""
        : " Only the strongest " + shown + " of " + edges + " edges are drawn.";
  }
}

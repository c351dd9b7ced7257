package org.mcprox.report;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** A network's graph, heat map and strongest edges. */
final class NetworkFigures {
  /** The layout takes time in the square of the nodes, and more edges than this hide the rest. */
  private static final int GRAPH_NODES = 2500;

  private static final int GRAPH_EDGES = 4000;
  private static final int LONE_NODES = 100;
  private static final int MAP_EDGES = 10_000;
  private static final int TABLE_EDGES = 100;

  private NetworkFigures() {}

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
            .with("unit", "weight").with("width", width));
  }

  static Figure table(List<String> names, List<Link> edges) {
    List<List<?>> rows = new ArrayList<>();
    for (Link edge : Link.strongest(edges, TABLE_EDGES)) {
      rows.add(List.of(names.get(edge.from()), names.get(edge.to()), edge.value()));
    }
    return Figure.table(
        "Strongest edges", "edges.csv has them all.", List.of("From", "To", "Weight"), rows);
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

package org.mcprox.report;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Predicate;
import org.mcprox.network.Edge;
import org.mcprox.network.NetworkFit;
import org.mcprox.network.NodeSummary;

/** A network's graph, heat map and strongest edges. */
final class NetworkFigures {
  /** The layout takes time in the square of the nodes, and more edges than this hide the rest. */
  private static final int GRAPH_NODES = 2500;

  private static final int GRAPH_EDGES = 4000;
  private static final int LONE_NODES = 100;
  private static final int MAP_EDGES = 10_000;
  private static final int PLOTTED_NODES = 60;
  private static final int TABLE_EDGES = 100;

  private NetworkFigures() {}

  static Page page(NetworkFit fit) {
    String family = fit.model().family();
    Page page =
        new Page(
            Character.toUpperCase(family.charAt(0)) + family.substring(1) + " network",
            fit.dataDescription());
    fit.caution().ifPresent(caution -> page.banner("bad", "Warning: " + caution));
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
              fit.model().standardized(edge.from(), edge.to())));
    }
    add(page, names, links, meaning(fit), fit.model()::isNominal);
    if (!links.isEmpty()) {
      addNodes(page, fit);
    }
    ResamplingFigures.add(page, fit.resampling(), fit.model()::isNominal);
    RunFigures.add(page, fit.summary());
    if (!links.isEmpty()) {
      page.add(table(fit, links).with("width", fit.summary().path().isEmpty() ? "half" : "whole"));
    }
    return page;
  }

  static void add(Page page, List<String> names, List<Link> edges) {
    add(page, names, edges, "", name -> false);
  }

  private static String meaning(NetworkFit fit) {
    return switch (fit.model().family()) {
      case "ising" ->
          " An edge is the log odds ratio between two nodes, with all others held fixed.";
      case "potts" ->
          " An edge is how much two nodes favour the very same state, with all others held fixed: it knows nothing of order.";
      case "ordinal" ->
          " An edge is how much two nodes rise together, with all others held fixed: the log odds ratio for one sd of each."
              + (fit.model().nodes().stream().anyMatch(fit.model()::isNominal)
                  ? " At a nominal node it is grey, and has a size but no sign."
                  : "");
      default ->
          " An edge multiplies the given function of two nodes' states in the log-probability.";
    };
  }

  private static void addNodes(Page page, NetworkFit fit) {
    List<NodeSummary> nodes =
        fit.nodes().stream()
            .sorted(Comparator.comparingDouble(node -> -node.strength()))
            .limit(PLOTTED_NODES)
            .toList();
    page.add(
        new Figure(
                "panels",
                nodes.size() < fit.model().nodes().size()
                    ? "The " + nodes.size() + " strongest nodes"
                    : "Nodes",
                "Strength sums the sizes of a node's edges, and expected influence their signed weights. Predictability is the share of its variance that the other nodes explain.")
            .with("names", nodes.stream().map(NodeSummary::node).toList())
            .with("titles", List.of("strength", "expected influence", "predictability"))
            .with(
                "values",
                List.of(
                    nodes.stream().map(NodeSummary::strength).toList(),
                    nodes.stream().map(NodeSummary::expectedInfluence).toList(),
                    nodes.stream().map(NodeSummary::predictability).toList()))
            .with("width", "whole"));
  }

  private static void add(
      Page page, List<String> names, List<Link> edges, String meaning, Predicate<String> nominal) {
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
    page.add(
        graph(names, strongest, edges.size(), meaning)
            .with("unsigned", Link.unsigned(strongest, names, nominal))
            .with("width", width));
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
    boolean ordinal = fit.model().family().equals("ordinal");
    List<String> header =
        ordinal
            ? List.of("From", "To", "Standardized", "Weight", "SE")
            : List.of("From", "To", "Weight", "SE");
    for (Link edge : Link.strongest(edges, TABLE_EDGES)) {
      String from = fit.model().nodes().get(edge.from());
      String to = fit.model().nodes().get(edge.to());
      OptionalDouble error = fit.standardError(from, to);
      errors |= error.isPresent();
      rows.add(
          ordinal
              ? List.of(
                  from, to, edge.value(), fit.model().weight(from, to), error.orElse(Double.NaN))
              : List.of(from, to, edge.value(), error.orElse(Double.NaN)));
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
        header.subList(0, header.size() - (errors ? 0 : 1)),
        rows);
  }

  private static Figure graph(List<String> names, List<Link> strongest, int edges, String meaning) {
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
            + meaning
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

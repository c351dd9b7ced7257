package org.mcprox.network.internal.files;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.Colouring;
import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.CsvFiles;
import org.mcprox.network.Edge;
import org.mcprox.network.NetworkFit;
import org.mcprox.network.NetworkModel;
import org.mcprox.network.internal.model.EdgeWeights;

/** A network fit's CSV files. */
public final class NetworkTables {
  /** A larger square matrix would take longer to write than the fit, and no tool would draw it. */
  private static final int LARGEST_MATRIX = 3000;

  private NetworkTables() {}

  public static List<OutputFile> of(NetworkFit fit, EdgeWeights weights) {
    List<OutputFile> files = new ArrayList<>(List.of(edges(fit), fields(fit), nodes(fit)));
    if (isOrdinal(fit)) {
      files.add(blocks(fit.model()));
    }
    fit.penalizedModel().ifPresent(lasso -> files.add(dropped(fit.model(), lasso)));
    if (fit.model().nodes().size() <= LARGEST_MATRIX) {
      files.add(matrix("weights.csv", fit.model(), weights.graph, weights.weights));
      if (isOrdinal(fit)) {
        files.add(matrix("standardized.csv", fit.model(), weights.graph, weights.standardized));
      }
    }
    return files;
  }

  private static OutputFile edges(NetworkFit fit) {
    List<String> header =
        List.of("from", "to", "weight", "se", "penalized", "standardized")
            .subList(0, isOrdinal(fit) ? 6 : 5);
    NetworkModel lasso = fit.penalizedModel().orElse(fit.model());
    List<List<?>> rows = new ArrayList<>();
    for (Edge edge : fit.edges()) {
      double error = fit.standardError(edge.from(), edge.to()).orElse(Double.NaN);
      rows.add(
          List.of(
                  edge.from(),
                  edge.to(),
                  edge.weight(),
                  error,
                  lasso.weight(edge.from(), edge.to()),
                  fit.model().standardized(edge.from(), edge.to()))
              .subList(0, header.size()));
    }
    return CsvFiles.of("edges.csv", header, rows);
  }

  private static boolean isOrdinal(NetworkFit fit) {
    return fit.model().family().equals("ordinal");
  }

  private static OutputFile nodes(NetworkFit fit) {
    return CsvFiles.of(
        "nodes.csv",
        List.of("node", "strength", "expectedInfluence", "predictability"),
        fit.nodes().stream()
            .map(
                node ->
                    List.of(
                        node.node(),
                        node.strength(),
                        node.expectedInfluence(),
                        node.predictability()))
            .toList());
  }

  private static OutputFile blocks(NetworkModel model) {
    List<List<?>> rows = new ArrayList<>();
    for (Edge edge : model.edges()) {
      boolean block = model.isNominal(edge.from()) || model.isNominal(edge.to());
      double[][] table = block ? model.table(edge.from(), edge.to()) : new double[0][];
      for (int a = 0; a < table.length; a++) {
        for (int b = 0; b < table[a].length; b++) {
          rows.add(
              List.of(
                  edge.from(),
                  edge.to(),
                  model.states(edge.from()).get(a),
                  model.states(edge.to()).get(b),
                  table[a][b]));
        }
      }
    }
    return CsvFiles.of("blocks.csv", List.of("from", "to", "fromState", "toState", "value"), rows);
  }

  private static OutputFile dropped(NetworkModel refit, NetworkModel lasso) {
    List<List<?>> rows = new ArrayList<>();
    for (Edge edge : lasso.edges()) {
      if (refit.weight(edge.from(), edge.to()) == 0) {
        rows.add(List.of(edge.from(), edge.to(), edge.weight()));
      }
    }
    return CsvFiles.of("dropped-edges.csv", List.of("from", "to", "penalized"), rows);
  }

  private static OutputFile fields(NetworkFit fit) {
    NetworkModel model = fit.model();
    List<List<?>> rows = new ArrayList<>();
    for (String node : model.nodes()) {
      double[] values = model.fields(node);
      double[] penalized = fit.penalizedModel().orElse(model).fields(node);
      for (int state = 0; state < values.length; state++) {
        rows.add(List.of(node, model.states(node).get(state), values[state], penalized[state]));
      }
    }
    return CsvFiles.of("fields.csv", List.of("node", "state", "value", "penalized"), rows);
  }

  private static OutputFile matrix(
      String name, NetworkModel model, Colouring graph, double[] weights) {
    List<String> header = new ArrayList<>(List.of(""));
    header.addAll(model.nodes());
    return CsvFiles.streamed(
        name,
        header,
        () ->
            IntStream.range(0, model.nodes().size())
                .mapToObj(
                    site -> {
                      List<Object> row = new ArrayList<>(Collections.nCopies(header.size(), "0"));
                      row.set(0, model.nodes().get(site));
                      for (int link = graph.start()[site]; link < graph.start()[site + 1]; link++) {
                        row.set(1 + graph.neighbours()[link], weights[graph.edgeOf()[link]]);
                      }
                      return row;
                    }));
  }
}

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
import org.mcprox.network.internal.model.Energy;

/** A network fit's CSV files. */
public final class NetworkTables {
  /** A larger square matrix would take longer to write than the fit, and no tool would draw it. */
  private static final int LARGEST_MATRIX = 3000;

  private NetworkTables() {}

  public static List<OutputFile> of(NetworkFit fit, Energy energy) {
    List<OutputFile> files = new ArrayList<>(List.of(edges(fit), fields(fit)));
    fit.penalizedModel().ifPresent(lasso -> files.add(dropped(fit.model(), lasso)));
    if (fit.model().nodes().size() <= LARGEST_MATRIX) {
      files.add(matrix(fit.model(), energy));
    }
    return files;
  }

  private static OutputFile edges(NetworkFit fit) {
    NetworkModel lasso = fit.penalizedModel().orElse(fit.model());
    List<List<?>> rows = new ArrayList<>();
    for (Edge edge : fit.edges()) {
      double error = fit.standardError(edge.from(), edge.to()).orElse(Double.NaN);
      rows.add(
          List.of(
              edge.from(), edge.to(), edge.weight(), error, lasso.weight(edge.from(), edge.to())));
    }
    return CsvFiles.of("edges.csv", List.of("from", "to", "weight", "se", "penalized"), rows);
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

  private static OutputFile matrix(NetworkModel model, Energy energy) {
    List<String> header = new ArrayList<>(List.of(""));
    header.addAll(model.nodes());
    Colouring graph = energy.graph();
    return CsvFiles.streamed(
        "weights.csv",
        header,
        () ->
            IntStream.range(0, model.nodes().size())
                .mapToObj(
                    site -> {
                      List<Object> row = new ArrayList<>(Collections.nCopies(header.size(), "0"));
                      row.set(0, model.nodes().get(site));
                      for (int link = graph.start()[site]; link < graph.start()[site + 1]; link++) {
                        row.set(
                            1 + graph.neighbours()[link], energy.weights()[graph.edgeOf()[link]]);
                      }
                      return row;
                    }));
  }
}

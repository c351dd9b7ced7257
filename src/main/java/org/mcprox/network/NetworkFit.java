package org.mcprox.network;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.fit.Fit;
import org.mcprox.io.OutputFile;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.files.GraphMl;
import org.mcprox.network.internal.files.NetworkStore;
import org.mcprox.network.internal.files.NetworkTables;
import org.mcprox.network.internal.files.NetworkText;
import org.mcprox.network.internal.fitting.NetworkEstimate;
import org.mcprox.network.internal.fitting.NetworkFitter;
import org.mcprox.network.internal.model.EdgeWeights;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.network.internal.model.NetworkParameters;
import org.mcprox.solver.internal.SparseVector;

/** A fitted network. When lambda was selected, the estimates are the refit on the chosen edges. */
public final class NetworkFit extends Fit {
  private final NetworkEstimate estimate;
  private final NetworkModel model;
  private final @Nullable NetworkModel penalized;
  private final String dataDescription;
  private final @Nullable String caution;
  private final Map<String, Object> counts = new LinkedHashMap<>();

  NetworkFit(
      NetworkData data,
      NetworkFitter.Result result,
      @Nullable String caution,
      List<String> dropped) {
    super(result.summary(), result.resampling());
    this.caution = caution;
    NetworkEstimate estimate = result.estimate();
    this.estimate = estimate;
    Layout layout = estimate.layout();
    String name = layout.family.name();
    model =
        new NetworkModel(
            new NetworkParameters(
                name, data.coding(), layout.energy(estimate.theta()), result.summary().failure()));
    SparseVector lasso = estimate.penalized();
    penalized =
        lasso == null
            ? null
            : new NetworkModel(
                new NetworkParameters(
                    name, data.coding(), layout.energy(lasso), result.summary().failure()));
    dataDescription = data.describe();
    counts.put("model", name);
    counts.put("rows", data.rows());
    counts.put("nodes", data.sites());
    counts.put("states", data.states());
    counts.put("missingCells", data.missingCells());
    counts.put("droppedRows", data.droppedRows());
    counts.put("edges", model.weights().weights.length);
    if (!dropped.isEmpty()) {
      counts.put("droppedColumns", dropped);
    }
    counts.put("refit", lasso != null);
    counts.put("weakRidge", estimate.ridged());
  }

  public NetworkModel model() {
    return model;
  }

  /** The lasso estimate at the selected lambda, if {@link #model} is its refit. */
  public Optional<NetworkModel> penalizedModel() {
    return Optional.ofNullable(penalized);
  }

  /** What was read: the rows, columns, states and missing cells. */
  public String dataDescription() {
    return dataDescription;
  }

  /** The edges of {@link #model}. */
  public List<Edge> edges() {
    return model.edges();
  }

  /** The warning that the summary opens with, if the model may be the wrong kind for the data. */
  public Optional<String> caution() {
    return Optional.ofNullable(caution);
  }

  /** In the order of the data's columns. */
  public List<NodeSummary> nodes() {
    EdgeWeights weights = model.weights();
    EdgeWeights.Centralities sums = weights.centralities(weights.standardizedByPair());
    List<NodeSummary> nodes = new ArrayList<>();
    for (String node : model.nodes()) {
      int site = nodes.size();
      nodes.add(
          new NodeSummary(
              node,
              sums.strength()[site],
              model.isNominal(node) ? Double.NaN : sums.influence()[site],
              estimate.predictability()[site]));
    }
    return List.copyOf(nodes);
  }

  /** An edge's standard error, which only unpenalized fits and refits have. */
  public OptionalDouble standardError(String from, String to) {
    int first = model.siteOf(from);
    int second = model.siteOf(to);
    Interaction ends = estimate.layout().family.interaction();
    int pair =
        Pairs.index(ends.firstEnd(Math.min(first, second)), ends.firstEnd(Math.max(first, second)));
    double error =
        first == second ? Double.NaN : estimate.errorOf(pair) * model.weights().unit(first, second);
    return Double.isNaN(error) ? OptionalDouble.empty() : OptionalDouble.of(error);
  }

  @Override
  protected String describeModel() {
    return (caution == null ? "" : "Warning: " + caution + "\n\n")
        + NetworkText.of(this, estimate, model.parameters().coding(), dataDescription);
  }

  @Override
  protected List<OutputFile> modelFiles() {
    List<OutputFile> files = new ArrayList<>(NetworkTables.of(this, model.weights()));
    files.add(GraphMl.of(model.parameters().coding(), model.weights()));
    files.addAll(NetworkStore.files(model.parameters()));
    return files;
  }

  @Override
  protected Map<String, Object> summaryFields() {
    return counts;
  }
}

package org.mcprox.network;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.mcprox.fit.Fit;
import org.mcprox.io.OutputFile;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.files.GraphMl;
import org.mcprox.network.internal.files.NetworkStore;
import org.mcprox.network.internal.files.NetworkTables;
import org.mcprox.network.internal.files.NetworkText;
import org.mcprox.network.internal.fitting.NetworkEstimate;
import org.mcprox.network.internal.fitting.NetworkFitter;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.network.internal.model.NetworkParameters;
import org.mcprox.solver.internal.SparseVector;

/** A fitted network. When lambda was selected, the estimates are the refit on the chosen edges. */
public final class NetworkFit extends Fit {
  private final NetworkEstimate estimate;
  private final NetworkModel model;
  private final @Nullable NetworkModel penalized;
  private final String dataDescription;
  private final Map<String, Object> counts = new LinkedHashMap<>();

  NetworkFit(NetworkData data, NetworkFitter.Result result) {
    super(result.summary());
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
    counts.put("edges", model.parameters().energy().edges().size());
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

  /** An edge's standard error, which only unpenalized fits and refits have. */
  public OptionalDouble standardError(String from, String to) {
    double error = from.equals(to) ? Double.NaN : estimate.errorOf(model.pairOf(from, to));
    return Double.isNaN(error) ? OptionalDouble.empty() : OptionalDouble.of(error);
  }

  @Override
  protected String describeModel() {
    return NetworkText.of(this, estimate, model.parameters().coding(), dataDescription);
  }

  @Override
  protected List<OutputFile> modelFiles() {
    List<OutputFile> files = new ArrayList<>(NetworkTables.of(this, model.parameters().energy()));
    files.add(GraphMl.of(model.parameters()));
    files.addAll(NetworkStore.files(model.parameters()));
    return files;
  }

  @Override
  protected Map<String, Object> summaryFields() {
    return counts;
  }
}

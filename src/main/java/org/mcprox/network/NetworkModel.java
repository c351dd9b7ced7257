package org.mcprox.network;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.mcprox.InputException;
import org.mcprox.backend.Device;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.Backends;
import org.mcprox.backend.internal.Colouring;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Messages;
import org.mcprox.io.internal.ResultFolder;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.data.StateCoding;
import org.mcprox.network.internal.files.NetworkStore;
import org.mcprox.network.internal.model.EdgeWeights;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.NetworkParameters;
import org.mcprox.network.internal.sampling.NetworkPredictor;
import org.mcprox.network.internal.sampling.NetworkSampler;

/** An immutable network with known parameters, to inspect, store, sample from and predict with. */
public final class NetworkModel {
  private final NetworkParameters parameters;
  private final StateCoding coding;
  private final Energy energy;
  private final Map<String, Integer> sites = new HashMap<>();
  private final EdgeWeights weights;

  NetworkModel(NetworkParameters parameters) {
    this.parameters = parameters;
    coding = parameters.coding();
    energy = parameters.energy();
    for (String name : coding.names()) {
      sites.put(name, sites.size());
    }
    weights = new EdgeWeights(parameters);
  }

  /** Opens a result folder, or its model.json. */
  public static NetworkModel load(Path path) {
    return new NetworkModel(NetworkStore.read(path));
  }

  /** Writes the model alone, in place of the folder's earlier result. */
  public void save(Path folder) {
    ResultFolder.write(folder, NetworkStore.files(parameters));
  }

  /** "ising", "potts", "ordinal" or "general". */
  public String family() {
    return parameters.family();
  }

  /** The verdict of the fit that made this model, if that did not converge. */
  public Optional<String> warning() {
    return Optional.of(parameters.failure()).filter(verdict -> !verdict.isEmpty());
  }

  public List<String> nodes() {
    return coding.names();
  }

  /** A node's states in order, spelled as in the data. */
  public List<String> states(String node) {
    return coding.labels(siteOf(node));
  }

  /** The non-zero edges, in the order of the data's columns. */
  public List<Edge> edges() {
    Colouring graph = weights.graph;
    List<Edge> edges = new ArrayList<>();
    for (int site = 0; site < coding.sites(); site++) {
      for (int link = graph.start()[site]; link < graph.start()[site + 1]; link++) {
        if (graph.neighbours()[link] > site) {
          edges.add(
              new Edge(
                  nodes().get(site),
                  nodes().get(graph.neighbours()[link]),
                  weights.weights[graph.edgeOf()[link]]));
        }
      }
    }
    return List.copyOf(edges);
  }

  /** Zero where there is no edge. At a nominal node it is the size of the {@link #table}. */
  public double weight(String from, String to) {
    int link = weights.link(siteOf(from), siteOf(to));
    return link < 0 ? 0 : weights.weights[link];
  }

  /**
   * In an ordinal network, the weight times both nodes' sds, or the table's size; else the weight.
   */
  public double standardized(String from, String to) {
    int link = weights.link(siteOf(from), siteOf(to));
    return link < 0 ? 0 : weights.standardized[link];
  }

  /** What an edge adds to the log-probability, for each of the two nodes' {@link #states}. */
  public double[][] table(String from, String to) {
    return weights.table(siteOf(from), siteOf(to));
  }

  /** Whether this is a node of an ordinal network whose states have no order. */
  public boolean isNominal(String node) {
    return coding.isNominal(siteOf(node));
  }

  /** A node's field for each of its {@link #states}. */
  public double[] fields(String node) {
    int first = siteOf(node) * coding.states();
    return Arrays.copyOfRange(weights.fields, first, first + states(node).size());
  }

  /** New rows, drawn on all processors. */
  public NetworkSample sample(int count, long seed) {
    return sample(count, seed, Device.AUTO, Runtime.getRuntime().availableProcessors());
  }

  public NetworkSample sample(int count, long seed, Device device, int threads) {
    if (count < 1 || (double) count * coding.sites() > Runtime.getRuntime().maxMemory() / 2.0) {
      throw new InputException(
          "cannot draw "
              + count
              + " rows of "
              + coding.sites()
              + " cells: ask for at least 1, and no more than fit in memory");
    }
    try (Backend backend =
        Backends.open(device, threads, 100.0 * count * coding.sites(), note -> {})) {
      return new NetworkSample(coding, NetworkSampler.draw(backend, energy, count, seed));
    }
  }

  /** Each missing cell's distribution given the rest of its row. Columns are found by name. */
  public NetworkPrediction predict(Table table) {
    return predict(table, 1, Device.AUTO, Runtime.getRuntime().availableProcessors());
  }

  /** The seed and the device matter only for rows with too many missing cells to enumerate. */
  public NetworkPrediction predict(Table table, long seed, Device device, int threads) {
    NetworkData data = NetworkData.encode(table, coding);
    try (Backend backend = Backends.open(device, threads, 0, note -> {})) {
      return new NetworkPrediction(NetworkPredictor.predict(backend, energy, data, seed));
    }
  }

  NetworkParameters parameters() {
    return parameters;
  }

  EdgeWeights weights() {
    return weights;
  }

  int siteOf(String node) {
    Integer site = sites.get(node);
    if (site == null) {
      throw new InputException(Messages.unknownColumn(node, nodes()));
    }
    return site;
  }
}

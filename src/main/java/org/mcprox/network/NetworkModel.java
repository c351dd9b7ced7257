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
import org.mcprox.backend.internal.Pairs;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Messages;
import org.mcprox.io.internal.ResultFolder;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.data.StateCoding;
import org.mcprox.network.internal.files.NetworkStore;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.NetworkParameters;
import org.mcprox.network.internal.sampling.NetworkPredictor;
import org.mcprox.network.internal.sampling.NetworkSampler;
import org.mcprox.solver.internal.SparseVector;

/** An immutable network with known parameters, to inspect, store, sample from and predict with. */
public final class NetworkModel {
  private final NetworkParameters parameters;
  private final StateCoding coding;
  private final Energy energy;
  private final Map<String, Integer> sites = new HashMap<>();
  private final SparseVector weights;

  NetworkModel(NetworkParameters parameters) {
    this.parameters = parameters;
    coding = parameters.coding();
    energy = parameters.energy();
    for (String name : coding.names()) {
      sites.put(name, sites.size());
    }
    int[] pairs = new int[energy.edges().size()];
    Arrays.setAll(
        pairs, edge -> Pairs.index(energy.edges().low()[edge], energy.edges().high()[edge]));
    weights = new SparseVector(Pairs.count(coding.sites()), pairs, energy.weights());
  }

  /** Opens a result folder, or its model.json. */
  public static NetworkModel load(Path path) {
    return new NetworkModel(NetworkStore.read(path));
  }

  /** Writes the model alone, in place of the folder's earlier result. */
  public void save(Path folder) {
    ResultFolder.write(folder, NetworkStore.files(parameters));
  }

  /** "ising", "potts" or "general". */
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
    Colouring graph = energy.graph();
    List<Edge> edges = new ArrayList<>();
    for (int site = 0; site < coding.sites(); site++) {
      for (int link = graph.start()[site]; link < graph.start()[site + 1]; link++) {
        if (graph.neighbours()[link] > site) {
          edges.add(
              new Edge(
                  nodes().get(site),
                  nodes().get(graph.neighbours()[link]),
                  energy.weights()[graph.edgeOf()[link]]));
        }
      }
    }
    return List.copyOf(edges);
  }

  /** Zero where there is no edge. */
  public double weight(String from, String to) {
    return siteOf(from) == siteOf(to) ? 0 : weights.get(pairOf(from, to));
  }

  /** A node's field for each of its {@link #states}. */
  public double[] fields(String node) {
    int first = siteOf(node) * coding.states();
    return Arrays.copyOfRange(energy.fields(), first, first + coding.states());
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

  int pairOf(String from, String to) {
    return Pairs.index(Math.min(siteOf(from), siteOf(to)), Math.max(siteOf(from), siteOf(to)));
  }

  private int siteOf(String node) {
    Integer site = sites.get(node);
    if (site == null) {
      throw new InputException(Messages.unknownColumn(node, nodes()));
    }
    return site;
  }
}

package org.mcprox.simulate;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.mcprox.backend.Device;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.Backends;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Streams;
import org.mcprox.internal.Workers;

/**
 * Draws a random sparse network, and rows from it. Each row ends a Gibbs chain of its own.
 *
 * <p>The same settings and seed give the same network whatever the number of rows, and the same
 * rows whatever the number of threads.
 */
public final class NetworkSimulator {
  private static final int MOST_NODES = 65_000;

  private final int nodes;
  private final Interaction interaction;
  private final double weakest;
  private final double strongest;
  private double degree;
  private int burnIn;
  private boolean grid;
  private double strength = 1;
  private long seed = 1;
  private int threads = Runtime.getRuntime().availableProcessors();

  private NetworkSimulator(int nodes, Interaction interaction, double weakest, double strongest) {
    this.nodes = Sizes.within("the number of nodes", nodes, 2, MOST_NODES);
    this.interaction = interaction;
    this.weakest = weakest;
    this.strongest = strongest;
  }

  /**
   * The paper's Potts model: no fields, about as many edges as nodes, and weights uniform on (-4,
   * -1) and (1, 4). States are numbered from 1.
   */
  public static NetworkSimulator potts(int nodes, int states) {
    Sizes.within("the number of states", states, 2, NetworkChains.MAX_STATES);
    return new NetworkSimulator(nodes, Interaction.potts(states), 1, 4).degree(2).burnIn(2000);
  }

  /**
   * An Ising model on 0 and 1, of mean degree 3, with weights uniform on (-1.5, -0.5) and (0.5,
   * 1.5). A node's field is minus half the sum of its weights, which makes both states as likely.
   */
  public static NetworkSimulator ising(int nodes) {
    return new NetworkSimulator(nodes, Interaction.ising(), 0.5, 1.5).degree(3).burnIn(300);
  }

  /** The mean number of neighbours: every pair is an edge with the same chance. */
  public NetworkSimulator degree(double degree) {
    this.degree = Sizes.notNegative("the mean degree", degree);
    return this;
  }

  /** Joins the nodes as a square grid, filled row by row, and not at random. */
  public NetworkSimulator grid() {
    grid = true;
    return this;
  }

  /** Multiplies every weight. */
  public NetworkSimulator strength(double strength) {
    this.strength = Sizes.notNegative("the strength", strength);
    return this;
  }

  /** The sweeps that each chain runs. Strong weights and high degrees need more. */
  public NetworkSimulator burnIn(int sweeps) {
    burnIn = Sizes.within("the burn-in", sweeps, 1, Integer.MAX_VALUE);
    return this;
  }

  public NetworkSimulator seed(long seed) {
    this.seed = seed;
    return this;
  }

  public NetworkSimulator threads(int threads) {
    this.threads = Workers.checkCount(threads);
    return this;
  }

  /** Draws the network and so many rows. */
  public SimulatedNetwork draw(int rows) {
    int block = NetworkChains.BLOCK;
    Sizes.within("the number of rows", rows, 1, Integer.MAX_VALUE / nodes - 2 * block);
    SplittableRandom random = new SplittableRandom(Streams.child(seed, 0));
    Pairs edges = Pairs.at(strength == 0 ? new int[0] : grid ? gridEdges() : randomEdges(random));
    double[] weights = new double[edges.size()];
    for (int edge = 0; edge < weights.length; edge++) {
      double size = strength * (weakest + (strongest - weakest) * random.nextDouble());
      weights[edge] = Sizes.rounded(random.nextBoolean() ? size : -size);
    }
    int count = (rows + block - 1) / block * block;
    byte[] cells = new byte[nodes * count];
    for (int cell = 0; cell < cells.length; cell++) {
      cells[cell] = (byte) random.nextInt(interaction.states());
    }
    try (Backend backend = Backends.open(Device.CPU, threads, 0, note -> {});
        NetworkChains chains =
            backend.networkChains(new NetworkChains.Shape(nodes, interaction, count, false))) {
      chains.setModel(edges, weights, fields(edges, weights));
      chains.setStates(cells);
      chains.sweep(burnIn, Streams.child(seed, 1));
      chains.getStates(cells);
    }
    return new SimulatedNetwork(nodes, rows, isIsing() ? 0 : 1, cells, edges, weights);
  }

  private boolean isIsing() {
    return interaction.kind() == Interaction.Kind.ISING;
  }

  private double[] fields(Pairs edges, double[] weights) {
    double[] fields = new double[nodes * interaction.states()];
    for (int edge = 0; isIsing() && edge < weights.length; edge++) {
      fields[2 * edges.low()[edge] + 1] -= weights[edge] / 2;
      fields[2 * edges.high()[edge] + 1] -= weights[edge] / 2;
    }
    return fields;
  }

  /** Skips geometric gaps between edges, so the time goes with the edges and not the pairs. */
  private int[] randomEdges(SplittableRandom random) {
    IntStream.Builder edges = IntStream.builder();
    double logMiss = StrictMath.log1p(-Math.min(1, degree / (nodes - 1)));
    double pair = -1;
    while (degree > 0) {
      pair += 1 + Math.floor(StrictMath.log1p(-random.nextDouble()) / logMiss);
      if (pair >= Pairs.count(nodes)) {
        break;
      }
      edges.add((int) pair);
    }
    return edges.build().toArray();
  }

  private int[] gridEdges() {
    IntStream.Builder edges = IntStream.builder();
    int width = (int) Math.ceil(Math.sqrt(nodes));
    for (int node = 1; node < nodes; node++) {
      if (node >= width) {
        edges.add(Pairs.index(node - width, node));
      }
      if (node % width > 0) {
        edges.add(Pairs.index(node - 1, node));
      }
    }
    return edges.build().toArray();
  }
}

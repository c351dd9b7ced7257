package org.mcprox.experiment;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.Colouring;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.simulate.SimulatedNetwork;

/**
 * The paper's Potts objective and its minimum, with no Monte Carlo error. It shares no code with
 * the solvers that it judges. Weights are indexed by {@link Pairs#index}.
 */
final class ExactPotts {
  private static final double PRECISION = 1e-9;

  private final int nodes;
  private final int states;
  private final double lambda;
  private final Pairs pairs;
  private final double[] agreement;

  ExactPotts(SimulatedNetwork data, int states, double lambda) {
    this.nodes = data.nodes();
    this.states = states;
    this.lambda = lambda;
    pairs = Pairs.at(IntStream.range(0, Pairs.count(nodes)).toArray());
    agreement = new double[pairs.size()];
    for (int pair = 0; pair < agreement.length; pair++) {
      int count = 0;
      for (int row = 0; row < data.rows(); row++) {
        count += data.state(row, pairs.low()[pair]) == data.state(row, pairs.high()[pair]) ? 1 : 0;
      }
      agreement[pair] = (double) count / data.rows();
    }
  }

  /** F: the mean negative log-likelihood and the penalty. */
  double objective(double[] weights) {
    int[] edges = support(weights);
    double value = nodes * Math.log(states) + partition(edges, weights).logRatio();
    for (int pair : edges) {
      value += lambda * Math.abs(weights[pair]) - agreement[pair] * weights[pair];
    }
    return value;
  }

  /** Coordinate descent, in which each weight's own minimum has a closed form. */
  double[] minimum() {
    double[] weights = new double[agreement.length];
    // Strong pairs go first, so that weak ones are explained away before they fill the graph in.
    int[] order =
        IntStream.range(0, weights.length)
            .boxed()
            .sorted(Comparator.comparingDouble(pair -> -agreement[pair]))
            .mapToInt(pair -> pair)
            .toArray();
    while (descend(order, weights) > PRECISION) {
      double change;
      do {
        change = descend(support(weights), weights);
      } while (change > PRECISION / 10);
    }
    return weights;
  }

  private double descend(int[] visits, double[] weights) {
    double largest = 0;
    Colouring graph = Colouring.of(nodes, Pairs.at(support(weights)));
    for (int pair : visits) {
      double old = weights[pair];
      weights[pair] = 0;
      int[] component = graph.component();
      double chance =
          component[pairs.low()[pair]] == component[pairs.high()[pair]]
              ? chanceOfAgreeing(pair, weights, component)
              : 1.0 / states;
      double excess = agreement[pair] - chance;
      if (Math.abs(excess) > lambda) {
        double target = agreement[pair] - Math.copySign(lambda, excess);
        weights[pair] = Math.log(target / (1 - target) * (1 - chance) / chance);
      }
      if ((old == 0) != (weights[pair] == 0)) {
        graph = Colouring.of(nodes, Pairs.at(support(weights)));
      }
      largest = Math.max(largest, Math.abs(weights[pair] - old));
    }
    return largest;
  }

  /** An edge of weight log 2 multiplies Z by one plus the chance that its ends agree. */
  private double chanceOfAgreeing(int pair, double[] weights, int[] component) {
    int root = component[pairs.low()[pair]];
    int[] edges =
        Arrays.stream(support(weights))
            .filter(edge -> component[pairs.low()[edge]] == root)
            .toArray();
    PottsPartition doubled = partition(edges, weights);
    doubled.join(pairs.low()[pair], pairs.high()[pair], Math.log(2));
    return Math.expm1(doubled.logRatio() - partition(edges, weights).logRatio());
  }

  private PottsPartition partition(int[] edges, double[] weights) {
    PottsPartition partition = new PottsPartition(states);
    for (int pair : edges) {
      partition.join(pairs.low()[pair], pairs.high()[pair], weights[pair]);
    }
    return partition;
  }

  private static int[] support(double[] weights) {
    return IntStream.range(0, weights.length).filter(pair -> weights[pair] != 0).toArray();
  }
}

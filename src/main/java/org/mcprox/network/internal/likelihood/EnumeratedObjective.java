package org.mcprox.network.internal.likelihood;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Workers;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.exact.Enumeration;
import org.mcprox.network.internal.metric.Snapshots;
import org.mcprox.network.internal.model.Centring;
import org.mcprox.network.internal.model.Conditional;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.network.internal.model.Moments;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.GradientOracle.Sampling;
import org.mcprox.solver.internal.BatchGradient;
import org.mcprox.solver.internal.Candidates;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;

/** A small network's likelihood by enumeration, for both solvers. */
public final class EnumeratedObjective extends NetworkObjective implements BatchGradient {
  /** The most configurations, the missing cells' included, that one gradient may list. */
  public static final double FEASIBLE = 1 << 25;

  /** Up to here, enumeration is faster than sampling. */
  public static final double QUICK = 1 << 20;

  private final Workers workers;
  private final int[] coordinates;
  private final Pairs allPairs;
  private final PairVariances variances;
  private @Nullable Evaluation last;

  /** The summed negative log-likelihood at a point, and its gradient on all coordinates. */
  private record Evaluation(
      SparseVector support, Enumeration law, double value, SparseVector gradient) {}

  public EnumeratedObjective(
      Layout layout, Observations observations, Backend backend, Monitor monitor) {
    super(layout, observations, backend, monitor);
    workers = backend.workers();
    coordinates = Vectors.union(Vectors.range(layout.pairs), layout.fieldCoordinates());
    allPairs = layout.pairsOf(coordinates);
    variances = new PairVariances(layout, observations);
  }

  /** The configurations that one gradient lists. */
  public static double cost(NetworkData data) {
    double cost = Enumeration.size(data.sites(), data.states());
    for (int row = 0; cost <= FEASIBLE && data.missingCells() > 0 && row < data.rows(); row++) {
      int missing = 0;
      for (int site = 0; site < data.sites(); site++) {
        missing += data.isMissing(site, row) ? 1 : 0;
      }
      cost += missing == 0 ? 0 : Enumeration.size(missing, data.states());
    }
    return cost;
  }

  @Override
  public Sampling sampling() {
    return Sampling.EXACT;
  }

  @Override
  public void begin(SparseVector theta, long stream) {
    metrics.clear();
  }

  @Override
  public SparseVector gradient(SparseVector theta, long samples, long stream) {
    double[] mean = new double[coordinates.length];
    Vectors.add(mean, 1 / observations.total, evaluate(theta).gradient().values());
    return new SparseVector(layout.dimension(), coordinates, mean);
  }

  @Override
  public double lastValue() {
    return Objects.requireNonNull(last).value() / observations.total;
  }

  @Override
  public Estimate estimate(SparseVector theta, long samples, long stream) {
    Evaluation evaluation = evaluate(theta);
    Snapshots snapshots = metrics.wanted(theta);
    if (snapshots != null) {
      draw(theta, snapshots, stream);
      metrics.rebuild(theta, snapshots);
    }
    return metrics.estimate(
        new double[][] {evaluation.gradient().on(theta.indices()).values()}, 0, evaluation.value());
  }

  @Override
  public Scan scan(SparseVector theta, CoordinatePenalty penalty, long samples, long stream) {
    double[] curvatures = variances.curvatures(allPairs, coordinates.length, observations.total);
    return Candidates.choose(
        theta,
        penalty,
        evaluate(theta).gradient(),
        new double[coordinates.length],
        curvatures,
        room(theta));
  }

  @Override
  double[] gradientAt(SparseVector theta, long samples, long stream) {
    return evaluate(theta).gradient().on(theta.indices()).values();
  }

  @Override
  void draw(SparseVector theta, Snapshots snapshots, long stream) {
    snapshots.add(evaluate(theta).law().stratifiedDraws(snapshots.samples(), stream));
  }

  @Override
  public State save() {
    return new State().put("metric", metrics.save());
  }

  @Override
  public void restore(State state) {
    metrics.restore(state.child("metric"));
  }

  @Override
  public void close() {
    last = null;
  }

  private Evaluation evaluate(SparseVector theta) {
    SparseVector support = theta.on(theta.support());
    if (last != null
        && Arrays.equals(last.support().indices(), support.indices())
        && Arrays.equals(last.support().values(), support.values())) {
      return last;
    }
    monitor.check();
    long start = System.nanoTime();
    last = null;
    Energy energy = layout.energy(theta);
    Enumeration law = new Enumeration(energy);
    Moments seen = observations.completePart(allPairs);
    double value =
        observations.total
            * (law.logPartition() - energy.mean(observations.completePart(energy.edges())));
    int pieces = Math.min(16, observations.incompleteRows.length);
    Moments[] parts = new Moments[pieces];
    double[] logWeights = new double[pieces];
    workers.forEach(
        pieces,
        (piece, worker) -> {
          parts[piece] = Moments.zero(layout.pairs, seen.states().length);
          for (int i = piece; i < observations.incompleteRows.length; i += pieces) {
            logWeights[piece] += addRow(energy, observations.incompleteRows[i], parts[piece]);
          }
        });
    for (int piece = 0; piece < pieces; piece++) {
      seen.add(1 / observations.total, parts[piece]);
      value -= logWeights[piece];
    }
    double[] gradient = layout.gradient(coordinates, law.moments(), seen, observations.total);
    last =
        new Evaluation(
            support, law, value, new SparseVector(layout.dimension(), coordinates, gradient));
    monitor.charge("gradient", start);
    return last;
  }

  /** Adds a row's expected statistics, and returns its weight times its unnormalized log mass. */
  private double addRow(Energy energy, int row, Moments sums) {
    NetworkData data = observations.data;
    Conditional missing = Conditional.of(energy, data, row);
    Enumeration law = new Enumeration(missing.energy());
    Moments inner = law.moments();
    Centring expected = new Centring(energy.interaction(), inner.states());
    double weight = observations.weight(row);
    int[] position = new int[layout.sites];
    for (int high = 0, pair = 0, next = 0; high < layout.sites; high++) {
      position[high] = data.isMissing(high, row) ? next++ : -1;
      for (int state = 0; state < layout.states; state++) {
        sums.states()[high * layout.states + state] +=
            weight
                * (position[high] >= 0
                    ? inner.states()[position[high] * layout.states + state]
                    : data.state(high, row) == state ? 1 : 0);
      }
      for (int low = 0; low < high; low++, pair++) {
        double mean;
        if (position[low] >= 0 && position[high] >= 0) {
          mean = inner.pairs()[Pairs.index(position[low], position[high])];
        } else if (position[low] < 0 && position[high] < 0) {
          mean = energy.interaction().between(data.state(low, row), data.state(high, row));
        } else {
          mean =
              expected.given(
                  Math.max(position[low], position[high]),
                  data.state(position[low] < 0 ? low : high, row));
        }
        sums.pairs()[pair] += weight * mean;
      }
    }
    return weight * (missing.constant() + law.logPartition());
  }
}

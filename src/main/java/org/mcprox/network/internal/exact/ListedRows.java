package org.mcprox.network.internal.exact;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Stops;
import org.mcprox.internal.Workers;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.model.Centring;
import org.mcprox.network.internal.model.Conditional;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.network.internal.model.Moments;
import org.mcprox.solver.internal.Vectors;

/** Exact sums for any number of states. */
final class ListedRows implements ExactRows {
  private static final int PIECES = 16;

  private final Layout layout;
  private final Observations observations;
  private final Workers workers;

  private @Nullable Enumeration model;

  ListedRows(Layout layout, Observations observations, Workers workers) {
    this.layout = layout;
    this.observations = observations;
    this.workers = workers;
  }

  @Override
  public Value at(Energy energy) {
    model = null;
    model = new Enumeration(energy);
    double rows = observations.total;
    double value =
        rows * (model.logPartition() - energy.mean(observations.completePart(energy.edges())));
    Moments excess = Moments.zero(layout.pairs, energy.fields().length);
    excess.add(rows, model.moments());
    excess.add(-rows, observations.completePart(Pairs.at(Vectors.range(layout.pairs))));
    int pieces = Math.min(PIECES, observations.incompleteRows.length);
    Moments[] parts = new Moments[pieces];
    double[] logWeights = new double[pieces];
    workers.forEach(
        pieces,
        (piece, worker) -> {
          parts[piece] = Moments.zero(layout.pairs, energy.fields().length);
          for (int i = piece; i < observations.incompleteRows.length; i += pieces) {
            Stops.check();
            logWeights[piece] += addRow(energy, observations.incompleteRows[i], parts[piece]);
          }
        });
    for (int piece = 0; piece < pieces; piece++) {
      excess.add(-1, parts[piece]);
      value -= logWeights[piece];
    }
    return new Value(value, excess);
  }

  @Override
  public byte[] draws(int count, long stream) {
    return Objects.requireNonNull(model).stratifiedDraws(count, stream);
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

package org.mcprox.network.internal.exact;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Interaction;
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
    Centring expected = new Centring(missing.energy().interaction(), inner.states());
    double weight = observations.weight(row);
    for (int site = 0, next = 0; site < layout.sites; site++) {
      if (data.isMissing(site, row)) {
        for (int state = 0; state < layout.states; state++) {
          sums.states()[site * layout.states + state] +=
              weight * inner.states()[next * layout.states + state];
        }
        next++;
      } else {
        sums.states()[site * layout.states + data.state(site, row)] += weight;
      }
    }
    Interaction b = energy.interaction();
    int[] place = new int[layout.ends];
    for (int high = 0, pair = 0, next = 0; high < layout.ends; high++) {
      place[high] = data.isMissing(b.site(high), row) ? next++ : -1;
      for (int low = 0; low < high; low++, pair++) {
        double mean;
        if (place[low] >= 0 && place[high] >= 0) {
          mean = inner.pairs()[Pairs.index(place[low], place[high])];
        } else if (place[low] < 0 && place[high] < 0) {
          mean = b.between(low, data.state(b.site(low), row), high, data.state(b.site(high), row));
        } else {
          int known = place[low] < 0 ? low : high;
          mean =
              expected.given(
                  Math.max(place[low], place[high]), b, known, data.state(b.site(known), row));
        }
        sums.pairs()[pair] += weight * mean;
      }
    }
    return weight * (missing.constant() + law.logPartition());
  }
}

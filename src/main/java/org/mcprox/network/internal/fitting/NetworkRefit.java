package org.mcprox.network.internal.fitting;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Set;
import org.mcprox.InputException;
import org.mcprox.fit.internal.FitSpec;
import org.mcprox.fit.internal.Run;
import org.mcprox.fit.internal.resampling.Replicate;
import org.mcprox.fit.internal.selection.Selected;
import org.mcprox.fit.internal.selection.Selector;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.model.EdgeWeights;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.Family;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.network.internal.model.NetworkParameters;
import org.mcprox.solver.internal.Goal;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Stage;
import org.mcprox.solver.internal.Stopped;
import org.mcprox.solver.internal.Vectors;

/**
 * All that it takes to fit a network again under other row weights, starting from its estimates.
 *
 * @param theta the estimates on all rows
 * @param fields theirs, as [site][state]
 */
@SuppressWarnings("ArrayRecordComponent")
public record NetworkRefit(
    FitSpec spec,
    Family family,
    NetworkData data,
    SparseVector theta,
    double[] fields,
    boolean exact)
    implements Serializable {
  /** Closes the run. The measures are the sites' predictabilities, if they are wanted. */
  public Replicate on(double[] weights, boolean predictability, Run run) {
    try (run) {
      if (Arrays.stream(weights).filter(weight -> weight > 0).count() < 2) {
        return Replicate.failure();
      }
      Observations observations =
          new Observations(run.backend(), family.interaction(), data.reweighted(weights), 1);
      Layout layout = new Layout(family, data.names(), observations.frequencies);
      boolean constant =
          Arrays.stream(observations.frequencies).anyMatch(share -> share > 1 - 1e-12);
      Selected selected = fit(run, layout, observations, constant);
      Set<Replicate.Trouble> troubles = Replicate.troublesOf(selected);
      if (constant) {
        troubles.add(Replicate.Trouble.CONSTANT_COLUMN);
      }
      Energy energy = layout.energy(selected.solution().theta());
      return new Replicate(
          edges(energy),
          predictability
              ? Predictability.of(observations, energy, run.backend().workers())
              : new double[0],
          troubles);
    } catch (InputException | Stopped unfit) {
      return Replicate.failure();
    }
  }

  /** The standardized edges, by the pairs of sites. */
  public SparseVector edges(Energy energy) {
    return weights(energy).standardizedByPair();
  }

  public EdgeWeights weights(Energy energy) {
    return new EdgeWeights(new NetworkParameters(family.name(), data.coding(), energy));
  }

  /**
   * A constant column's edges would stand in for its neighbours' fields, so then the fit starts
   * with none.
   */
  private Selected fit(Run run, Layout layout, Observations observations, boolean constant) {
    try (NetworkRows rows = new NetworkRows(run, layout, observations, exact)) {
      SparseVector start = constant ? layout.independent() : start(layout, observations);
      if (run.settings().hasLambda()) {
        return Selected.given(
            spec.lambda(),
            rows.penalized(spec.lambda(), start, Goal.draft(Stage.FIT, run.spec().tolerance())));
      }
      return constant ? Selector.select(run, rows) : Selector.reselect(run, rows, start);
    }
  }

  /** These rows may lack a state, and then measure their free fields from another. */
  private SparseVector start(Layout layout, Observations observations) {
    int[] edges =
        Arrays.stream(theta.indices())
            .filter(j -> j < layout.pairs && !observations.isUnseen(j))
            .toArray();
    SparseVector start = theta.on(Vectors.union(edges, layout.fieldCoordinates()));
    for (int at = edges.length;
        at < start.size() && family.fieldShape() == null && !family.penalizesFields();
        at++) {
      int field = start.indices()[at] - layout.pairs;
      int baseline = field - field % layout.states;
      while (observations.frequencies[baseline] == 0) {
        baseline++;
      }
      start.values()[at] = fields[field] - fields[baseline];
    }
    return start;
  }
}

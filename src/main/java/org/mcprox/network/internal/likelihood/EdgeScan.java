package org.mcprox.network.internal.likelihood;

import java.util.Arrays;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Streams;
import org.mcprox.internal.Workers;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.model.Centring;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.network.internal.model.Moments;
import org.mcprox.network.internal.sampling.DataMoments;
import org.mcprox.network.internal.sampling.ModelChains;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.internal.Candidates;
import org.mcprox.solver.internal.CurvedProblem;
import org.mcprox.solver.internal.Groups;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/**
 * Finds the edges that might leave zero, among all pairs. One pass counts every pair on a few
 * samples; each later round takes four times the samples, on the pairs that are still in doubt.
 *
 * <p>Where the fields match the marginals, it compares connected correlations: that is the gradient
 * once the fields have adjusted, and it is far less noisy.
 */
final class EdgeScan {
  /** With no more pairs than this, the first pass saves nothing. */
  static final int FEW_PAIRS = 4000;

  private static final int MOST_IN_DOUBT = 2_000_000;
  private static final int GROUPS = 4;
  private static final int BINS = 4096;
  private static final double MARGIN = 3;

  /** The share of its threshold that a gradient must be able to reach, to be looked at again. */
  private static final double REACH = 0.95;

  private final Layout layout;
  private final Observations observations;
  private final ModelChains chains;
  private final DataMoments data;
  private final Workers workers;
  private final PairVariances variances;

  private record Round(SparseVector gradient, double[] errors, double[] curvatures) {
    /** Each gradient's size, or its group's, with so many margins of noise added. */
    double[] sizes(CoordinatePenalty penalty, int margins) {
      int[][] groups = Groups.among(penalty::groupOf, gradient.indices());
      double[] sizes = Groups.sizes(gradient.values(), groups);
      Vectors.add(sizes, margins, Candidates.margins(errors, groups));
      return sizes;
    }
  }

  EdgeScan(
      Layout layout,
      Observations observations,
      ModelChains chains,
      DataMoments data,
      Workers workers) {
    this.layout = layout;
    this.observations = observations;
    this.chains = chains;
    this.data = data;
    this.workers = workers;
    variances = new PairVariances(layout, observations);
  }

  /** The chains must have settled at theta. The last round has at most {@code most} samples. */
  CurvedProblem.Scan run(
      SparseVector theta, CoordinatePenalty penalty, long first, long most, int room, long stream) {
    Energy energy = layout.energy(theta);
    int[] always = Vectors.union(theta.support(), layout.fieldCoordinates());
    boolean few = layout.pairs <= FEW_PAIRS || penalty.slope(Pairs.count(layout.ends - 1)) == 0;
    int[] doubtful =
        few
            ? Vectors.range(layout.pairs)
            : layout.wholeEdges(firstPass(energy, penalty, first, Streams.child(stream, 0)));
    for (long samples = few ? first : 3 * first; ; samples *= 4) {
      Round round =
          measure(energy, Vectors.union(doubtful, always), samples, Streams.child(stream, samples));
      CurvedProblem.Scan scan =
          Candidates.choose(
              theta, penalty, round.gradient(), round.errors(), round.curvatures(), room);
      doubtful = inDoubt(round, penalty);
      // Done when the working set has room for all doubts, or the clear cases alone fill it.
      if (4 * samples > most
          || Vectors.union(doubtful, scan.workingSet()).length == scan.workingSet().length
          || clearCases(round, penalty, theta) >= room) {
        return scan;
      }
      doubtful = Vectors.union(doubtful, scan.workingSet());
    }
  }

  private Round measure(Energy energy, int[] coordinates, long samples, long stream) {
    Pairs pairs = layout.pairsOf(coordinates);
    long sweeps = chains.sweepsFor(samples);
    Moments[] model = chains.measure(sweeps, pairs, GROUPS, null, Streams.child(stream, 0)).means();
    Moments[] seen = data.measure(energy, pairs, GROUPS, samples, false, Streams.child(stream, 1));
    double[][] replicates = new double[GROUPS][];
    for (int group = 0; group < GROUPS; group++) {
      replicates[group] =
          layout.gradient(
              coordinates,
              centred(model[group], pairs),
              centred(seen[group], pairs),
              observations.total);
    }
    double[] gradient = Vectors.mean(replicates);
    double[] curvatures = variances.curvatures(pairs, coordinates.length, observations.total);
    // Four groups say little of one pair's noise, but much of the factor that all pairs share.
    double ratio = 0;
    for (double[] replicate : replicates) {
      for (int i = 0; i < gradient.length; i++) {
        ratio += (replicate[i] - gradient[i]) * (replicate[i] - gradient[i]) / curvatures[i];
      }
    }
    double shared = ratio / (gradient.length * GROUPS * (GROUPS - 1.0));
    double[] errors = new double[gradient.length];
    Arrays.setAll(errors, i -> Math.sqrt(shared * curvatures[i]));
    return new Round(
        new SparseVector(layout.dimension(), coordinates, gradient), errors, curvatures);
  }

  private Moments centred(Moments moments, Pairs pairs) {
    if (!layout.family.matchesMarginals()) {
      return moments;
    }
    Centring centring = new Centring(layout.family.interaction(), moments.states());
    double[] connected = moments.pairs().clone();
    for (int i = 0; i < connected.length; i++) {
      connected[i] -= centring.mean(pairs.low()[i], pairs.high()[i]);
    }
    return new Moments(connected, moments.states());
  }

  private static int[] inDoubt(Round round, CoordinatePenalty penalty) {
    int[] coordinates = round.gradient().indices();
    double[] most = round.sizes(penalty, 1);
    int[] kept = new int[coordinates.length];
    int count = 0;
    for (int i = 0; i < coordinates.length; i++) {
      if (most[i] >= REACH * penalty.slope(coordinates[i])) {
        kept[count++] = coordinates[i];
      }
    }
    return Arrays.copyOf(kept, count);
  }

  private static int clearCases(Round round, CoordinatePenalty penalty, SparseVector theta) {
    int[] coordinates = round.gradient().indices();
    double[] values = theta.on(coordinates).values();
    double[] least = round.sizes(penalty, -1);
    int count = 0;
    for (int i = 0; i < coordinates.length; i++) {

      count += values[i] == 0 && least[i] > penalty.slope(coordinates[i]) ? 1 : 0;
    }
    return count;
  }

  private int[] firstPass(Energy energy, CoordinatePenalty penalty, long samples, long stream) {
    AllPairs all =
        AllPairs.count(layout, chains, data, observations.total, energy, samples, true, stream);
    double drawn = all.samples();
    boolean noisy = energy.edges().size() > 0 || observations.incompleteRows.length > 0;
    float[] values = all.excess();
    Centring model = new Centring(layout.family.interaction(), all.model());
    Centring rows = new Centring(layout.family.interaction(), all.seen());
    boolean centre = layout.family.matchesMarginals();
    workers.forEach(
        layout.ends,
        (high, worker) -> {
          for (int low = 0, at = Pairs.count(high); low < high; low++, at++) {
            double gradient =
                values[at] / drawn - (centre ? model.mean(low, high) - rows.mean(low, high) : 0);
            // Successive sweeps are correlated, which the 2 allows for.
            double error = !noisy ? 0 : Math.sqrt(2 * variances.of(low, high) / drawn);
            // A group passes its threshold only if some member passes its share of it.
            double threshold = penalty.slope(at) / Math.sqrt(layout.width(at)) / observations.total;
            values[at] = (float) ((Math.abs(gradient) + MARGIN * error) / threshold);
          }
        });
    return largest(values);
  }

  /**
   * The positions of the values that reach the threshold, or of the largest if they are too many.
   */
  private static int[] largest(float[] values) {
    int[] counts = new int[BINS];
    for (float value : values) {
      if (value >= REACH) {
        counts[bin(value)]++;
      }
    }
    int lowest = BINS;
    int total = 0;
    while (lowest > 0 && total < MOST_IN_DOUBT) {
      total += counts[--lowest];
    }
    int[] kept = new int[total];
    for (int at = 0, count = 0; at < values.length; at++) {
      if (values[at] >= REACH && bin(values[at]) >= lowest) {
        kept[count++] = at;
      }
    }
    return kept;
  }

  private static int bin(float value) {
    return (int) ((BINS - 1) * (1 - REACH / value));
  }
}

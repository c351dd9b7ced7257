package org.mcprox.mixed.internal.sampled;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.Deviates;
import org.mcprox.backend.internal.MixedChains;
import org.mcprox.backend.internal.MixedChains.Sums;
import org.mcprox.internal.Streams;
import org.mcprox.internal.Workers;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.family.Distribution;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.Resumable;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;

/** The chains and the Gaussian fit, kept in step with theta. */
final class Sampler implements Resumable, AutoCloseable {
  static final int REPLICATES = MixedChains.GROUPS;

  /** Between looks at the clock. */
  private static final double DRAWS_PER_CALL = 4e7;

  private static final double LONGEST_RELAXATION = 200;

  /** A Metropolis-Hastings update of one block costs about so many draws a row. */
  private static final double DRAWS_PER_UPDATE = 4;

  /** Its proposals are nearly independent draws, and most are accepted. */
  private static final double UPDATES_RELAXATION = 1.5;

  private static final int MOST_PATIENCE = 27;

  /** The chains are carried along when the fit's mean has moved by this many posterior sds. */
  private static final double WORTH_CARRYING = 0.1;

  final MixedData data;
  final Blocks blocks;
  final Coupling coupling;
  final MixedChains chains;
  final Workers workers;
  final Monitor monitor;
  final int count;

  /** The work of one sweep of one chain, in Polya-Gamma draws. */
  final double drawsPerSample;

  final DoubleFunction<Distribution.Constant> constant;
  private final boolean augmented;
  private Dispersion dispersion;
  private final ShiftPlan shifts;
  private final Sums[] sums;
  private double[] mean;
  private double[] rowVariances;

  /** The fit's mean when the chains were last started or carried. */
  private double[] anchor;

  private @Nullable GaussianFit fit;
  private double relaxation = 1;

  /** How many times longer than the Gaussian fit suggests the chains are given to settle. */
  private int patience = 1;

  Sampler(MixedData data, Backend backend, Monitor monitor) {
    this.data = data;
    this.monitor = monitor;
    workers = backend.workers();
    blocks = new Blocks(data);
    coupling = new Coupling(blocks);
    shifts = new ShiftPlan(blocks);
    constant = data.constant();
    dispersion = new Dispersion(data, new double[data.dimension()], constant);
    count = MixedChains.countFor(backend, data.rows(), blocks.firstProduct[blocks.count()]);
    MixedChains.Shape shape =
        new MixedChains.Shape(
            data.columns(),
            data.offset(),
            data.successes(),
            data.trials(),
            blocks.list,
            count,
            dispersion.law);
    augmented = shape.isAugmented();
    drawsPerSample =
        augmented
            ? Arrays.stream(data.trials()).mapToDouble(trials -> Math.max(1, trials)).sum()
            : DRAWS_PER_UPDATE * data.rows() * blocks.count();
    sums = new Sums[count];
    for (int chain = 0; chain < count; chain++) {
      sums[chain] = Sums.of(shape);
    }
    mean = new double[blocks.effects()];
    rowVariances = new double[data.rows()];
    anchor = mean;
    chains = backend.mixedChains(shape);
  }

  /** At the chains' model. */
  Dispersion dispersion() {
    return dispersion;
  }

  GaussianFit fit() {
    return Objects.requireNonNull(fit);
  }

  /** The sweeps in so many relaxation times, and at least one. */
  int sweepsIn(double relaxations) {
    return (int) Math.max(1, Math.round(relaxations * relaxation * patience));
  }

  /** Lengthens every burn-in from now on, unless that has been tried enough. */
  boolean waitLonger() {
    if (patience >= MOST_PATIENCE) {
      return false;
    }
    patience *= 3;
    return true;
  }

  /** The sweeps that give at least so many samples. */
  long sweepsFor(long samples) {
    return Math.max(1, (samples + count - 1) / count);
  }

  /** Forgets everything, and fits the Gaussian at theta. The chains are left alone. */
  GaussianFit fitAnew(double[] theta) {
    patience = 1;
    mean = new double[mean.length];
    rowVariances = new double[rowVariances.length];
    return refit(theta);
  }

  /** Forgets everything, and burns in new chains at theta. */
  void begin(double[] theta, long stream) {
    fitAnew(theta);
    setModel(theta);
    anchor = mean;
    scatter(1, Streams.child(stream, 0));
    sweep(2L + sweepsIn(3), Streams.child(stream, 1));
  }

  void moveTo(double[] theta, long stream) {
    GaussianFit moved = refit(theta);
    setModel(theta);
    double[] move = Vectors.minus(mean, anchor);
    double squared =
        Vectors.dot(move, move) + Vectors.dot(moved.absorbed(move), moved.point.spread(move));
    if (!(squared < WORTH_CARRYING * WORTH_CARRYING * move.length)) {
      double[][] states = states();
      boolean usable = squared < move.length;
      for (double[] state : states) {
        Vectors.add(state, 1, move);
        usable &= Vectors.isFinite(state);
      }
      if (usable) {
        chains.setStates(states);
      } else {
        scatter(1, Streams.child(stream, 0));
      }
      anchor = mean;
      sweep(sweepsIn(usable ? 1 : 2), Streams.child(stream, 1));
    }
  }

  /** Sets the chains' distribution, and nothing else. */
  void setModel(double[] theta) {
    double[][] factors = Point.factors(blocks, theta);
    chains.setModel(Arrays.copyOf(theta, data.fixed()), factors, shifts.at(factors));
    dispersion = new Dispersion(data, theta, constant);
    chains.setLaw(dispersion.law);
  }

  /** Starts the chains from the Gaussian fit, with its spread times {@code scale}. */
  void scatter(double scale, long stream) {
    Deviates random = new Deviates(stream);
    double[][] states = new double[count][mean.length];
    for (double[] state : states) {
      fit().draw(scale, random, state);
    }
    chains.setStates(states);
  }

  double[][] states() {
    double[][] states = new double[count][mean.length];
    chains.getStates(states);
    return states;
  }

  void sweep(long sweeps, long stream) {
    long start = System.nanoTime();
    for (long done = 0; done < sweeps; done += sweepsPerCall()) {
      if (done > 0) {
        monitor.check();
      }
      chains.sweep((int) Math.min(sweepsPerCall(), sweeps - done), Streams.child(stream, done));
    }
    monitor.countSamples(sweeps * count);
    monitor.charge("sample", start);
  }

  /** Sums for each of so many groups of chains. They last until the next call. */
  Sums[] accumulate(int sweeps, int groups, long stream) {
    long start = System.nanoTime();
    Sums[] some = Arrays.copyOf(sums, groups);
    chains.accumulate(sweeps, stream, some);
    monitor.countSamples((long) sweeps * count);
    monitor.charge("sample", start);
    return some;
  }

  int sweepsPerCall() {
    return (int) Math.max(1, DRAWS_PER_CALL / (drawsPerSample * count));
  }

  /** Independent estimates of the gradient of f on these coordinates, with control variates. */
  double[][] gradients(int[] coordinates, long sweeps, long stream) {
    double[][] gradients = new double[REPLICATES][coordinates.length];
    for (long done = 0; done < sweeps; done += sweepsPerCall()) {
      monitor.check();
      int some = (int) Math.min(sweepsPerCall(), sweeps - done);
      Sums[] groups = accumulate(some, REPLICATES, Streams.child(stream, done));
      double[][] scores = project(scores(groups, (double) some * count / REPLICATES), coordinates);
      for (int r = 0; r < REPLICATES; r++) {
        Vectors.add(gradients[r], (double) -some / sweeps, scores[r]);
      }
    }
    return gradients;
  }

  /** The score of each group, whose sums are over so many samples, with control variates. */
  Score[] scores(Sums[] groups, double samples) {
    long start = System.nanoTime();
    Score[] scores = new Score[groups.length];
    GaussianFit present = fit();
    workers.forEach(
        groups.length,
        (group, worker) -> {
          scores[group] = Score.controlled(data, present, groups[group], samples);
          dispersion.addScore(coupling, groups[group], samples, 1 / samples, scores[group]);
        });
    monitor.charge("score", start);
    return scores;
  }

  /** The scores on these coordinates, in one pass over X. */
  double[][] project(Score[] scores, int[] coordinates) {
    long start = System.nanoTime();
    int fixed = fixedAmong(coordinates);
    double[][] residuals = new double[scores.length][];
    for (int at = 0; at < scores.length; at++) {
      residuals[at] = scores[at].residuals();
    }
    double[][] values = products(Arrays.copyOf(coordinates, fixed), residuals);
    for (int at = 0; at < scores.length; at++) {
      values[at] = Arrays.copyOf(values[at], coordinates.length);
      for (int j = fixed; j < coordinates.length; j++) {
        for (double part : scores[at].spreads()[coordinates[j] - data.fixed()]) {
          values[at][j] += part;
        }
      }
    }
    monitor.charge("score", start);
    return values;
  }

  /** [vector][j]: the products with these columns of X. */
  double[][] products(int[] columns, double[][] vectors) {
    double[][] products = new double[vectors.length][columns.length];
    if (columns.length > 0 && vectors.length > 0) {
      chains.crossProducts(columns, vectors, products);
    }
    return products;
  }

  /** How many of these ascending coordinates belong to beta. */
  int fixedAmong(int[] coordinates) {
    int at = Arrays.binarySearch(coordinates, data.fixed());
    return at < 0 ? -at - 1 : at;
  }

  @Override
  public State save() {
    return new State()
        .put("states", states())
        .put("mean", mean)
        .put("rowVariances", rowVariances)
        .put("anchor", anchor)
        .put("patience", patience);
  }

  @Override
  public void restore(State state) {
    chains.setStates(state.matrix("states"));
    mean = state.doubles("mean");
    rowVariances = state.doubles("rowVariances");
    anchor = state.doubles("anchor");
    patience = (int) state.whole("patience");
  }

  @Override
  public void close() {
    chains.close();
  }

  private GaussianFit refit(double[] theta) {
    long start = System.nanoTime();
    GaussianFit next =
        GaussianFit.of(data, coupling, new Point(data, blocks, theta), mean, rowVariances);
    fit = next;
    mean = next.mean;
    rowVariances = next.rowVariances;
    relaxation =
        augmented
            ? Math.min(LONGEST_RELAXATION, next.relaxationTime(data.trials()))
            : UPDATES_RELAXATION;
    monitor.charge("control variates", start);
    return next;
  }
}

package org.mcprox.mixed.internal.sampled;

import java.util.function.IntFunction;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.MixedChains;
import org.mcprox.backend.internal.Triangles;
import org.mcprox.internal.Streams;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.MixedLikelihood;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.GradientOracle.Sampling;
import org.mcprox.solver.internal.Candidates;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;

/** The likelihood of a model with any random terms, from Markov chains. */
public final class SampledLikelihood implements MixedLikelihood {
  private static final int FIRST_BATCH = 64;

  /** The relative error of the information, which is twice that of a standard error. */
  private static final double INFORMATION_ERROR = 0.02;

  /** Polya-Gamma draws, beyond which a rougher information is accepted. */
  private static final double INFORMATION_BUDGET = 1e8;

  /** The length in the metric of the step that leaves a saddle. */
  private static final double ESCAPE = 0.3;

  private final MixedData data;
  private final Sampler sampler;
  private final IntFunction<String> labels;
  private KeptMetric metric;

  /** For each column, its sum of squares about its mean; 0 until a scan needs it. */
  private final double[] columnSquares;

  /**
   * Puts the data and the chains on the backend, until {@link #close}.
   *
   * @param data with at least one random term
   * @param labels the coordinates' names in messages
   */
  public SampledLikelihood(
      MixedData data, Backend backend, Monitor monitor, IntFunction<String> labels) {
    if (data.terms().isEmpty()) {
      throw new IllegalArgumentException("there is no random term to sample");
    }
    this.data = data;
    this.labels = labels;
    sampler = new Sampler(data, backend, monitor);
    metric = new KeptMetric(sampler);
    columnSquares = new double[data.fixed()];
  }

  @Override
  public Sampling sampling() {
    return Sampling.MARKOV;
  }

  @Override
  public String label(int coordinate) {
    return labels.apply(coordinate);
  }

  @Override
  public void begin(SparseVector theta, long stream) {
    metric = new KeptMetric(sampler);
    sampler.begin(theta.toDense(), stream);
  }

  @Override
  public Estimate estimate(SparseVector theta, long samples, long stream) {
    sampler.moveTo(theta.toDense(), Streams.child(stream, 0));
    metric.refresh(theta.indices(), Streams.child(stream, 1));
    Estimate estimate = sample(theta, samples, Streams.child(stream, 2));
    leaveSaddle(estimate.replicates());
    return estimate;
  }

  /** The posterior is log-concave, so it has one mode, and this is a check on slow mixing. */
  @Override
  public Estimate estimateAfresh(SparseVector theta, long samples, long stream) {
    State usual = sampler.save();
    sampler.moveTo(theta.toDense(), Streams.child(stream, 0));
    sampler.scatter(2, Streams.child(stream, 1));
    sampler.sweep(
        4 + sampler.sweepsIn(4) + sampler.sweepsFor(samples) / 2, Streams.child(stream, 2));
    Estimate estimate = sample(theta, samples, Streams.child(stream, 3));
    sampler.restore(usual);
    return estimate;
  }

  @Override
  public Scan scan(SparseVector theta, CoordinatePenalty penalty, long samples, long stream) {
    int[] all = Vectors.range(theta.dimension());
    boolean penalized = false;
    for (int j = 0; j < all.length && !penalized; j++) {
      penalized = penalty.slope(j) != 0;
    }
    if (!penalized && theta.size() == all.length) {
      return new Scan(all, 0);
    }
    sampler.moveTo(theta.toDense(), Streams.child(stream, 0));
    long sweeps = sampler.sweepsFor(Math.max(FIRST_BATCH, samples / 2));
    double[][] replicates = sampler.gradients(all, sweeps, Streams.child(stream, 1));
    double[] gradient = Vectors.mean(replicates);
    double[] errors = new double[all.length];
    double[] curvatures = new double[all.length];
    double meanWeight = 0;
    for (double weight : sampler.fit().precision.weights) {
      meanWeight += weight / data.rows();
    }
    for (int j = 0; j < all.length; j++) {
      if (!Double.isFinite(gradient[j])) {
        return new Scan(Vectors.union(theta.indices(), new int[] {j}), Double.POSITIVE_INFINITY);
      }
      for (double[] replicate : replicates) {
        errors[j] += (replicate[j] - gradient[j]) * (replicate[j] - gradient[j]);
      }
      errors[j] = Math.sqrt(errors[j] / replicates.length / (replicates.length - 1));
      // The effects and the other columns take some curvature; guessing low errs towards more work.
      boolean violates = j < data.fixed() && Math.abs(gradient[j]) > penalty.slope(j);
      curvatures[j] = violates && theta.get(j) == 0 ? 0.1 * meanWeight * columnSquares(j) : 0;
    }
    return Candidates.choose(theta, penalty, SparseVector.dense(gradient), errors, curvatures);
  }

  @Override
  public boolean sampleHarder() {
    if (!sampler.waitLonger()) {
      return false;
    }
    metric = new KeptMetric(sampler);
    return true;
  }

  @Override
  public long firstBatch() {
    return FIRST_BATCH;
  }

  @Override
  public double usualSamples(double tolerance) {
    return FIRST_BATCH + 2 / (tolerance * tolerance);
  }

  /**
   * In a step an sd that is not small may double or halve, as beyond that f is far from quadratic.
   */
  @Override
  public double safeFraction(SparseVector theta, double[] step) {
    Blocks blocks = sampler.blocks;
    double[][] factors = Point.factors(blocks, theta.toDense());
    double[][] moves = Point.factors(blocks, theta.with(step).toDense());
    double fraction = data.safeFraction(theta.toDense(), theta.with(step).toDense());
    for (int t = 0; t < factors.length; t++) {
      int k = blocks.get(t).width();
      for (int a = 0; a < k; a++) {
        double[] z = blocks.loadings[t][a];
        double size = Math.sqrt(Triangles.dot(factors[t], a * k, factors[t], a * k, k));
        double move = Math.sqrt(Triangles.dot(moves[t], a * k, moves[t], a * k, k));
        double unit = 1 / Math.sqrt(Vectors.dot(z, z) / z.length);
        boolean shrinks = Triangles.dot(factors[t], a * k, moves[t], a * k, k) < 0;
        double allowed = shrinks ? Math.max(0.5 * size, 0.25 * unit) : Math.max(size, 0.7 * unit);
        fraction = move * fraction > allowed ? allowed / move : fraction;
      }
    }
    return fraction;
  }

  /** The paper's estimate: the plain mean of the complete score over chains that persist. */
  @Override
  public SparseVector gradient(SparseVector theta, long samples, long stream) {
    sampler.setModel(theta.toDense());
    long sweeps = sampler.sweepsFor(samples);
    Score mean = Score.zero(data, sampler.coupling);
    for (long done = 0; done < sweeps; done += sampler.sweepsPerCall()) {
      sampler.monitor.check();
      int some = (int) Math.min(sampler.sweepsPerCall(), sweeps - done);
      for (MixedChains.Sums sums :
          sampler.accumulate(some, Sampler.REPLICATES, Streams.child(stream, done))) {
        mean.addPlain(data.fixed(), sampler.coupling, sums, -1.0 / sweeps / sampler.count);
        sampler
            .dispersion()
            .addScore(
                sampler.coupling,
                sums,
                (double) some * sampler.count / Sampler.REPLICATES,
                -1.0 / sweeps / sampler.count,
                mean);
      }
    }
    return SparseVector.dense(
        sampler.project(new Score[] {mean}, Vectors.range(theta.dimension()))[0]);
  }

  @Override
  public Marginal logLikelihood(double[] theta, double error, long stream) {
    sampler.fitAnew(theta);
    long start = System.nanoTime();
    Marginal marginal = ImportanceSampler.estimate(sampler, error, Streams.child(stream, 0));
    sampler.monitor.charge("likelihood", start);
    if (marginal == null) {
      marginal = ScalePath.estimate(sampler, theta, error, Streams.child(stream, 1));
    }
    return new Marginal(
        marginal.value() + sampler.constant.apply(data.tau(theta)).value(),
        marginal.standardError());
  }

  @Override
  public double[][] information(double[] theta, int[] coordinates, long stream) {
    settle(theta, stream);
    int least = data.rows() > 20_000 ? 64 : 128;
    double affordable = INFORMATION_BUDGET / sampler.drawsPerSample / (2 + sampler.sweepsIn(0.6));
    // Small tables need the most samples, and can have them for a twentieth of the budget.
    double cheap = Math.min(16_384, affordable / 20);
    int most = (int) Math.max(4 * least, Math.max(cheap, Math.min(2048, affordable)));
    return Information.estimate(
            sampler, coordinates, INFORMATION_ERROR, least, most, Streams.child(stream, 2))
        .matrix();
  }

  @Override
  public double[] score(double[] theta, double error, long stream) {
    settle(theta, stream);
    long sweeps = Math.max(sampler.sweepsFor((long) usualSamples(error) / 2), sampler.sweepsIn(1));
    return Vectors.mean(
        sampler.gradients(Vectors.range(theta.length), sweeps, Streams.child(stream, 2)));
  }

  @Override
  public Effects effects(double[] theta, long stream) {
    settle(theta, stream);
    return ConditionalEffects.estimate(sampler, Streams.child(stream, 2));
  }

  @Override
  public State save() {
    return new State().put("sampler", sampler.save()).put("metric", metric.save());
  }

  @Override
  public void restore(State state) {
    sampler.restore(state.child("sampler"));
    metric.restore(state.child("metric"));
  }

  @Override
  public void close() {
    sampler.close();
  }

  private void settle(double[] theta, long stream) {
    sampler.begin(theta, Streams.child(stream, 0));
    sampler.sweep(sampler.sweepsIn(2), Streams.child(stream, 1));
  }

  private Estimate sample(SparseVector theta, long samples, long stream) {
    long sweeps = Math.max(sampler.sweepsFor(samples), sampler.sweepsIn(1));
    double[][] replicates = sampler.gradients(theta.indices(), sweeps, stream);
    return new Estimate(
        replicates, sweeps * sampler.count, metric.metric(), metric.mismatch(), Double.NaN);
  }

  /**
   * An sd of zero is always stationary. Where it is a saddle, the gradient alone would let the
   * solver stop there, so it is tilted enough to take a clear step away.
   */
  private void leaveSaddle(double[][] replicates) {
    double[] direction = metric.escape();
    if (direction == null) {
      return;
    }
    double slope = Vectors.dot(Vectors.mean(replicates), direction);
    if (Math.abs(slope) < ESCAPE) {
      double[] tilt = metric.metric().times(direction);
      for (double[] replicate : replicates) {
        Vectors.add(replicate, (slope > 0 ? ESCAPE : -ESCAPE) - slope, tilt);
      }
    }
  }

  private double columnSquares(int j) {
    if (columnSquares[j] == 0) {
      double[] column = data.columns()[j];
      double mean = 0;
      for (double value : column) {
        mean += value / column.length;
      }
      for (double value : column) {
        columnSquares[j] += (value - mean) * (value - mean);
      }
    }
    return columnSquares[j];
  }
}

package org.mcprox.solver.internal.newton;

import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.mcprox.internal.Streams;
import org.mcprox.penalty.Penalty;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.GradientOracle;
import org.mcprox.solver.GradientOracle.Sampling;
import org.mcprox.solver.internal.BatchGradient;
import org.mcprox.solver.internal.Candidates;
import org.mcprox.solver.internal.CurvedProblem;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;

/** A user's oracle as both solvers see it. */
public final class OracleProblem implements CurvedProblem, BatchGradient {
  private static final int REPLICATES = 16;
  private static final int LARGEST_CALL = 1 << 20;

  private final GradientOracle oracle;
  private final int dimension;
  private final Monitor monitor;
  private final DifferencedHessian hessian;
  private double lastValue = Double.NaN;

  public OracleProblem(GradientOracle oracle, Penalty penalty, int dimension, Monitor monitor) {
    this.oracle = oracle;
    this.dimension = dimension;
    this.monitor = monitor;
    hessian = new DifferencedHessian(this::settled, penalty, dimension, isExact());
  }

  @Override
  public Sampling sampling() {
    return oracle.sampling();
  }

  @Override
  public void begin(SparseVector theta, long stream) {}

  @Override
  public SparseVector gradient(SparseVector theta, long samples, long stream) {
    lastValue = oracle.value(theta.toDense());
    return SparseVector.dense(mean(theta.toDense(), samples, new SplittableRandom(stream)));
  }

  @Override
  public double lastValue() {
    return lastValue;
  }

  @Override
  public Estimate estimate(SparseVector theta, long samples, long stream) {
    double[][] replicates = replicates(theta, samples, stream);
    for (int r = 0; r < replicates.length; r++) {
      replicates[r] = SparseVector.dense(replicates[r]).on(theta.indices()).values();
    }
    if (Vectors.isFinite(Vectors.mean(replicates))) {
      hessian.refresh(theta, samples, Streams.child(stream, 0));
    }
    return new Estimate(
        replicates, samples, hessian.metric(), hessian.mismatch(), oracle.value(theta.toDense()));
  }

  @Override
  public Scan scan(SparseVector theta, CoordinatePenalty penalty, long samples, long stream) {
    double[][] replicates = replicates(theta, samples, stream);
    double[] gradient = Vectors.mean(replicates);
    double[] errors = new double[dimension];
    for (int j = 0; j < dimension; j++) {
      double squares = 0;
      for (double[] replicate : replicates) {
        squares += (replicate[j] - gradient[j]) * (replicate[j] - gradient[j]);
      }
      errors[j] = Math.sqrt(squares / (REPLICATES * (REPLICATES - 1)));
      if (!Double.isFinite(gradient[j])) {
        return new Scan(Vectors.union(theta.indices(), new int[] {j}), Double.POSITIVE_INFINITY);
      }
    }
    // With no curvature known outside the working set, any violation there counts as large.
    return Candidates.choose(
        theta, penalty, SparseVector.dense(gradient), errors, new double[dimension]);
  }

  @Override
  public long firstBatch() {
    return 16L * REPLICATES;
  }

  /** Nothing is known of a user's noise, so this only keeps a hopeless run finite. */
  @Override
  public double usualSamples(double tolerance) {
    return 1e4 / (tolerance * tolerance);
  }

  @Override
  public State save() {
    throw new UnsupportedOperationException("a user's oracle keeps its own chains");
  }

  @Override
  public void restore(State state) {
    throw new UnsupportedOperationException("a user's oracle keeps its own chains");
  }

  private boolean isExact() {
    return oracle.sampling() == Sampling.EXACT;
  }

  /** A Markov oracle's replicates are successive stretches of its chain: batch means. */
  private double[][] replicates(SparseVector theta, long samples, long stream) {
    double[][] replicates = new double[isExact() ? 1 : REPLICATES][];
    double[] point = theta.toDense();
    long each = (samples + REPLICATES - 1) / REPLICATES;
    replicates[0] = settled(point, each, Streams.child(stream, 1));
    RandomGenerator random = new SplittableRandom(stream);
    for (int r = 1; r < replicates.length; r++) {
      replicates[r] = mean(point, each, random);
    }
    return replicates;
  }

  private double[] settled(double[] point, long samples, long stream) {
    RandomGenerator random = new SplittableRandom(stream);
    if (oracle.sampling() == Sampling.MARKOV) {
      mean(point, (samples + 1) / 2, random);
    }
    return mean(point, samples, random);
  }

  private double[] mean(double[] point, long samples, RandomGenerator random) {
    double[] mean = new double[dimension];
    long total = isExact() ? 1 : samples;
    for (long left = total; left > 0; left -= LARGEST_CALL) {
      monitor.check();
      int count = (int) Math.min(left, LARGEST_CALL);
      double[] part = new double[dimension];
      oracle.gradient(point.clone(), count, random, part);
      Vectors.add(mean, (double) count / total, part);
      monitor.countSamples(isExact() ? 0 : count);
    }
    return mean;
  }
}

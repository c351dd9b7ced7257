package org.mcprox.protein.internal.fitting;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.DenseChains;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.internal.Run;
import org.mcprox.fit.internal.RunSummary;
import org.mcprox.protein.internal.alignment.CodedAlignment;
import org.mcprox.protein.internal.data.Frequencies;
import org.mcprox.protein.internal.likelihood.ExactMoments;
import org.mcprox.protein.internal.likelihood.Moments;
import org.mcprox.protein.internal.likelihood.PottsGradient;
import org.mcprox.protein.internal.likelihood.SampledMoments;
import org.mcprox.protein.internal.model.PottsParameters;
import org.mcprox.solver.internal.Vectors;
import org.mcprox.solver.internal.blocks.BlockOracle;
import org.mcprox.solver.internal.blocks.BlockProx;
import org.mcprox.solver.internal.blocks.BlockSolution;
import org.mcprox.solver.internal.blocks.BlockSolver;

/** One fit, from the data's frequencies to the result. */
@SuppressWarnings("ArrayRecordComponent")
public record ProteinJob(
    Run run, CodedAlignment alignment, double[] weights, Frequencies data, BlockProx prox) {
  /** With fewer effective sequences for each site than this, few of the contacts are right. */
  private static final double LEAST_DEPTH = 1;

  /** The fitted model, with the solver's estimate of its error. */
  public record Result(
      RunSummary summary, PottsParameters model, double error, PairCorrelations correlations) {}

  public Result enumerate() {
    ExactMoments moments = new ExactMoments(data.sites(), data.states());
    PottsGradient gradient = gradient(moments);
    BlockSolution solution = solve(gradient);
    PottsParameters model = gradient.model(solution.theta());
    double[] energies = model.energies(alignment.states());
    double value = -Vectors.dot(weights, energies) - data.effective() * moments.logPartition(model);
    float[] pairs = model.couplings().clone();
    moments.count(pairs, model.fields().clone(), new BlockOracle.Effort(1, 1), 0);
    return result(
        solution, model, PairCorrelations.exact(data, pairs), new LogLikelihood(value, 0));
  }

  public Result sample(int wanted) {
    Backend backend = run.backend();
    int count = run.settings().isScheduled() ? wanted : backend.chainsToFill(wanted, data.sites());
    try (DenseChains chains =
        backend.denseChains(new DenseChains.Shape(data.sites(), data.states(), count))) {
      SampledMoments moments =
          new SampledMoments(
              chains, SampledMoments.spread(alignment, weights, wanted), run.monitor()::check);
      PottsGradient gradient = gradient(moments);
      BlockSolution solution = solve(gradient);
      boolean fresh = moments.hasFreshStates() && !run.monitor().wasStopped();
      PairCorrelations correlations = PairCorrelations.sampled(data, moments.states(fresh), fresh);
      return result(solution, gradient.model(solution.theta()), correlations, null);
    }
  }

  private PottsGradient gradient(Moments moments) {
    return new PottsGradient(data, moments, run.backend().workers(), !run.settings().isScheduled());
  }

  private BlockSolution solve(PottsGradient gradient) {
    if (data.effective() < LEAST_DEPTH * data.sites()) {
      run.monitor()
          .warn(
              String.format(
                  Locale.ROOT,
                  "There are only %.1f effective sequences for %d sites, so expect few of the contacts to be right. A deeper alignment helps.",
                  data.effective(),
                  data.sites()));
    }
    return BlockSolver.solve(run.context(), gradient, prox, run.backend().workers());
  }

  private Result result(
      BlockSolution solution,
      PottsParameters model,
      PairCorrelations correlations,
      @Nullable LogLikelihood exact) {
    RunSummary summary =
        run.summarize(solution.ending(), prox.lambda(), exact != null, exact, List.of(), List.of());
    return new Result(summary, model, solution.error(), correlations);
  }
}

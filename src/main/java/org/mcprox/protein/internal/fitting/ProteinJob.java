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
import org.mcprox.protein.internal.tempering.Annealer;
import org.mcprox.protein.internal.tempering.Balance;
import org.mcprox.protein.internal.tempering.Population;
import org.mcprox.protein.internal.tempering.Profiles;
import org.mcprox.solver.Status;
import org.mcprox.solver.internal.Ending;
import org.mcprox.solver.internal.Vectors;
import org.mcprox.solver.internal.Verdicts;
import org.mcprox.solver.internal.blocks.BlockOracle;
import org.mcprox.solver.internal.blocks.BlockProx;
import org.mcprox.solver.internal.blocks.BlockSolution;
import org.mcprox.solver.internal.blocks.BlockSolver;

/** One fit, from the data's frequencies to the result. */
@SuppressWarnings("ArrayRecordComponent")
public record ProteinJob(
    Run run,
    CodedAlignment alignment,
    double[] weights,
    Frequencies data,
    BlockProx prox,
    boolean defaults) {
  /** With fewer effective sequences for each site than this, few of the contacts are right. */
  private static final double LEAST_DEPTH = 1;

  /**
   * The share of the tolerance that the solver takes when balancing the modes will add to its
   * error.
   */
  private static final double OWN_SHARE = 0.85;

  /** The fitted model, with the solver's estimate of its error, and any profiles that temper it. */
  public record Result(
      RunSummary summary,
      PottsParameters model,
      double error,
      PairCorrelations correlations,
      @Nullable Profiles profiles) {}

  public Result enumerate() {
    ExactMoments moments = new ExactMoments(data.sites(), data.states());
    PottsGradient gradient = gradient(moments);
    BlockSolution solution = solve(gradient, 1);
    PottsParameters model = gradient.model(solution.theta());
    double value = logLikelihood(model, moments.logPartition(model));
    float[] pairs = model.couplings().clone();
    moments.count(pairs, model.fields().clone(), new BlockOracle.Effort(1, 1), 0);
    return result(
        solution, model, PairCorrelations.exact(data, pairs), new LogLikelihood(value, 0), null);
  }

  public Result sample(int wanted, boolean tempering) {
    BlockSolution solution;
    PottsParameters model;
    PairCorrelations correlations;
    Backend backend = run.backend();
    int count = run.settings().isScheduled() ? wanted : backend.chainsToFill(wanted, data.sites());
    try (DenseChains chains =
        backend.denseChains(new DenseChains.Shape(data.sites(), data.states(), count))) {
      SampledMoments moments =
          new SampledMoments(
              chains, SampledMoments.spread(alignment, weights, wanted), run.monitor()::check);
      if (tempering) {
        moments.trustChains();
      }
      PottsGradient gradient = gradient(moments);
      solution = solve(gradient, tempering ? OWN_SHARE : 1);
      boolean fresh = moments.hasFreshStates() && !run.monitor().wasStopped();
      model = gradient.model(solution.theta());
      correlations =
          run.monitor().samples() == 0
              ? PairCorrelations.NONE
              : PairCorrelations.sampled(data, moments.states(fresh), fresh);
    }
    Result tempered =
        tempering && solution.ending().status() != Status.DIVERGED
            ? run.unlessStopped(() -> temper(solution, model))
            : null;
    return tempered != null ? tempered : result(solution, model, correlations, null, null);
  }

  private Result temper(BlockSolution solution, PottsParameters fitted) {
    Profiles profiles =
        Profiles.of(
            data.sites(),
            data.states(),
            SampledMoments.spread(alignment, weights, Annealer.CHAINS),
            run.spec().seed());
    Balance balance = Balance.of(run, fitted, profiles, data.singles());
    Population population = balance.population();
    double parameters =
        (double) fitted.coupledPairs() * data.states() * data.states() + data.singles().length;
    double error =
        Math.sqrt(
            solution.error() * solution.error()
                + 2 * data.effective() * balance.cost() / parameters);
    BlockSolution judged =
        new BlockSolution(
            solution.theta(),
            solution.ending().status() == Status.CONVERGED
                ? verdict(balance, error)
                : solution.ending(),
            error);
    LogLikelihood height =
        new LogLikelihood(
            logLikelihood(balance.model(), population.logPartition()),
            data.effective() * population.error());
    return result(
        judged,
        balance.model(),
        PairCorrelations.sampled(data, population.resample(Annealer.CHAINS, 0), true),
        population.isTrusted() ? height : null,
        profiles);
  }

  private Ending verdict(Balance balance, double error) {
    double tolerance = run.spec().tolerance();
    if (!balance.population().isTrusted()) {
      return new Ending(
          Status.NOT_CONVERGED,
          String.format(
              Locale.ROOT,
              "Not converged: after %d steps of tempering, only %.0f of %d chains carry weight, so the modes' shares are not known. A larger --ridge gives a smoother model.",
              balance.population().steps(),
              balance.population().effective(),
              Annealer.CHAINS));
    }
    if (!balance.settled() || error > tolerance) {
      return new Ending(
          Status.NOT_CONVERGED,
          balance.settled()
              ? String.format(
                  Locale.ROOT,
                  "Not converged: the modes have their right shares, but setting them leaves an error of about %.2g standard errors, above the tolerance of %s.",
                  error,
                  tolerance)
              : "Not converged: tempered chains keep finding other shares for the modes than the data have. A larger --ridge gives a smoother model.");
    }
    return new Ending(Status.CONVERGED, Verdicts.converged(false, error, tolerance, true));
  }

  private double logLikelihood(PottsParameters model, double logPartition) {
    return -Vectors.dot(weights, model.energies(alignment.states()))
        - data.effective() * logPartition;
  }

  private PottsGradient gradient(Moments moments) {
    return new PottsGradient(data, moments, run.backend().workers(), !run.settings().isScheduled());
  }

  private BlockSolution solve(PottsGradient gradient, double share) {
    if (data.effective() < LEAST_DEPTH * data.sites()) {
      run.monitor()
          .warn(
              String.format(
                  Locale.ROOT,
                  "There are only %.1f effective sequences for %d sites, so expect few of the contacts to be right. A deeper alignment helps.",
                  data.effective(),
                  data.sites()));
    }
    return BlockSolver.solve(
        run.context(),
        gradient,
        prox,
        run.backend().workers(),
        new BlockSolver.Aim(share * run.spec().tolerance(), defaults));
  }

  private Result result(
      BlockSolution solution,
      PottsParameters model,
      PairCorrelations correlations,
      @Nullable LogLikelihood height,
      @Nullable Profiles profiles) {
    RunSummary summary =
        run.summarize(
            solution.ending(),
            prox.lambda(),
            height != null && profiles == null,
            height,
            List.of(),
            List.of());
    return new Result(summary, model, solution.error(), correlations, profiles);
  }
}

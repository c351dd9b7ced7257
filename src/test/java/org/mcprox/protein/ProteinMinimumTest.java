package org.mcprox.protein;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.DenseChains;
import org.mcprox.backend.internal.TestBackends;
import org.mcprox.fit.FitSummary;
import org.mcprox.fit.GradientMethod;
import org.mcprox.protein.internal.data.Frequencies;
import org.mcprox.protein.internal.files.ProteinFiles;
import org.mcprox.protein.internal.likelihood.Moments;
import org.mcprox.protein.internal.likelihood.PottsGradient;
import org.mcprox.protein.internal.likelihood.SampledMoments;
import org.mcprox.solver.Schedule;
import org.mcprox.solver.Status;
import org.mcprox.solver.internal.SolverContext;
import org.mcprox.solver.internal.SolverSettings;
import org.mcprox.solver.internal.blocks.BlockProx;
import org.mcprox.solver.internal.blocks.BlockSolution;
import org.mcprox.solver.internal.blocks.BlockSolver;

/** Holds fits to the exact minimum of a family that can be enumerated. */
class ProteinMinimumTest {
  private static final double LAMBDA = 0.03;
  private static final double RIDGE = 0.005;
  private static final SmallFamily FAMILY = new SmallFamily(300, 0.7);
  private static final double[] MINIMUM = FAMILY.minimum(LAMBDA, RIDGE);

  /**
   * The limit is four times the solver's own target; a false alarm takes a chi-squared of 10 or
   * more degrees at four times its mean, about 1 run in 10,000.
   */
  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void sampledFitReachesTheMinimum(Backend backend) {
    Alignment alignment = Alignment.of(SmallFamily.ALPHABET, FAMILY.all);
    Frequencies data = Frequencies.of(alignment.coded(), FAMILY.weights, backend.workers());
    SolverContext context = SolverContext.of(SolverSettings.automatic(0.1, 1));
    try (DenseChains chains =
        backend.denseChains(new DenseChains.Shape(SmallFamily.SITES, SmallFamily.STATES, 256))) {
      Moments moments =
          new SampledMoments(
              chains, SampledMoments.spread(alignment.coded(), FAMILY.weights, 256), () -> {});
      PottsGradient gradient = new PottsGradient(data, moments, backend.workers(), true);
      BlockSolution solution =
          BlockSolver.solve(
              context,
              gradient,
              new BlockProx(LAMBDA, RIDGE),
              backend.workers(),
              new BlockSolver.Aim(context.settings().tolerance(), false));
      assertThat(solution.ending().status()).isEqualTo(Status.CONVERGED);
      ProteinModel model =
          new ProteinModel(
              new ProteinFiles(
                  SmallFamily.ALPHABET,
                  alignment.coded().sites(),
                  gradient.model(solution.theta()),
                  "",
                  "",
                  null));

      assertThat(summedGap(model)).isBetween(0.0, limit(0.1));
      assertThat(model.potts().coupledPairs()).isLessThan(SmallFamily.PAIRS);
    }
  }

  @Test
  void theDefaultToleranceIsMet() {
    ProteinFit fit =
        FAMILY.estimator().lambda(LAMBDA).ridge(RIDGE).gradient(GradientMethod.MCMC).fit();
    assertThat(fit.summary().converged()).isTrue();
    assertThat(summedGap(fit.model())).isBetween(0.0, limit(0.03));
  }

  @Test
  void exactFitIsTheMinimumWithItsLikelihood() {
    ProteinFit fit = FAMILY.estimator().lambda(LAMBDA).ridge(RIDGE).fit();
    double[] theta = SmallFamily.parameters(fit.model());
    assertThat(fit.summary().gradient()).isEqualTo(GradientMethod.EXACT);
    assertThat(fit.summary().converged()).isTrue();
    assertThat(summedGap(fit.model())).isBetween(-1e-7, 1e-4);
    assertThat(support(theta)).isEqualTo(support(MINIMUM)).hasSizeBetween(2, SmallFamily.PAIRS - 2);
    assertThat(fit.summary().logLikelihood().orElseThrow().value())
        .isCloseTo(-FAMILY.effective() * FAMILY.objective(theta, 0, 0), within(1e-4));
  }

  @Test
  void aLargeLambdaLeavesIndependentSites() {
    ProteinFit fit =
        FAMILY.estimator().lambda(1).gradient(GradientMethod.MCMC).tolerance(0.1).fit();
    assertThat(fit.summary().converged()).isTrue();
    assertThat(support(SmallFamily.parameters(fit.model()))).isEmpty();
    assertThat(fit.model().score(0, 1)).isZero();
  }

  @Test
  void schedulesFollowThePapersRecursionFromZero() {
    Schedule steps = Schedule.power(0.5, -0.3);
    double[] theta = new double[SmallFamily.DIMENSION];
    double[] average = theta.clone();
    for (int n = 1; n <= 30; n++) {
      theta = FAMILY.step(theta, steps.at(n), LAMBDA, RIDGE);
      for (int at = 0; at < theta.length; at++) {
        average[at] += n * theta[at] / (30 * 31 / 2);
      }
    }
    Protein estimator = FAMILY.estimator().lambda(LAMBDA).ridge(RIDGE).step(steps).iterations(30);
    assertThat(SmallFamily.parameters(estimator.fit().model()))
        .containsExactly(theta, within(1e-5));
    ProteinFit averaged = estimator.average(Schedule.power(1, 1)).fit();
    assertThat(averaged.summary().status()).isEqualTo(Status.SCHEDULE_COMPLETED);
    assertThat(SmallFamily.parameters(averaged.model())).containsExactly(average, within(1e-5));
    // The noise in each coordinate has a standard deviation under 0.008: no false alarm in 1e6.
    ProteinFit sampled =
        estimator.gradient(GradientMethod.MCMC).batch(Schedule.constant(8000)).fit();
    assertThat(sampled.summary().samples()).isBetween(30 * 8000L, 30 * 8300L);
    assertThat(SmallFamily.parameters(sampled.model())).containsExactly(average, within(0.05));
  }

  @Test
  void tooLargeAStepIsCalledDiverged() {
    for (double step : new double[] {30, 1e9}) {
      FitSummary summary =
          FAMILY.estimator().step(Schedule.constant(step)).iterations(100).fit().summary();
      assertThat(summary.status()).isEqualTo(Status.DIVERGED);
      assertThat(summary.verdict()).contains("too large");
    }
  }

  /** Each count may be five standard deviations out, and 3 more: a false alarm 1 time in 5000. */
  @Test
  void samplesFollowTheModel() {
    ProteinModel model = FAMILY.estimator().lambda(LAMBDA).fit().model();
    ProteinSample sample = model.sampler().threads(1).draw(10_000);
    assertThat(sample.mixed()).isTrue();
    double[] chances = FAMILY.probabilities(SmallFamily.parameters(model));
    Map<String, Long> counts =
        sample.sequences().stream()
            .collect(Collectors.groupingBy(text -> text, Collectors.counting()));
    double[] energies = model.energies(Alignment.of(SmallFamily.ALPHABET, FAMILY.all)).values();
    for (int code = 0; code < chances.length; code++) {
      double expected = 10_000 * chances[code];
      assertThat((double) counts.getOrDefault(FAMILY.all.get(code), 0L))
          .isCloseTo(expected, within(5 * Math.sqrt(expected) + 3));
      assertThat(energies[code] - energies[0])
          .isCloseTo(Math.log(chances[0] / chances[code]), within(1e-6));
    }
    assertThat(model.sampler().threads(2).draw(1500).sequences())
        .isEqualTo(sample.sequences().subList(0, 1500));
  }

  private static double limit(double tolerance) {
    double parameters =
        support(MINIMUM).size() * SmallFamily.BLOCK + SmallFamily.SITES * SmallFamily.STATES;
    return 4 * tolerance * tolerance / 2 * parameters;
  }

  private static double summedGap(ProteinModel model) {
    return FAMILY.effective()
        * (FAMILY.objective(SmallFamily.parameters(model), LAMBDA, RIDGE)
            - FAMILY.objective(MINIMUM, LAMBDA, RIDGE));
  }

  private static List<Integer> support(double[] theta) {
    return IntStream.range(0, SmallFamily.PAIRS)
        .filter(pair -> SmallFamily.norm(theta, pair) > 0)
        .boxed()
        .toList();
  }
}

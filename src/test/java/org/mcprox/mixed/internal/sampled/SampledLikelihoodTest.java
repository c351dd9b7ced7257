package org.mcprox.mixed.internal.sampled;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.MixedChains;
import org.mcprox.backend.internal.cpu.CpuBackend;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.MixedLikelihood;
import org.mcprox.mixed.internal.MixedLikelihood.Marginal;
import org.mcprox.mixed.internal.RandomTerm;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/**
 * Every estimate against brute-force integration. Means over 16 replicates may be off by six
 * standard errors, a false-alarm rate of 2e-5 each; all checks together stay under 1%.
 */
class SampledLikelihoodTest {
  private static final String MODELS = "org.mcprox.mixed.internal.sampled.TestModel#all";

  @AutoClose private final Backend backend = CpuBackend.scalar(2);

  @ParameterizedTest
  @MethodSource(MODELS)
  void gradientsAreUnbiased(TestModel model) {
    double[] exact = model.exact().gradient(model.theta());
    SparseVector theta = SparseVector.dense(model.theta());
    SampledLikelihood likelihood = model.sampled(backend);
    likelihood.begin(theta, 1);
    assertUnbiased(likelihood.estimate(theta, 8000, 2).replicates(), exact);
    assertUnbiased(likelihood.estimateAfresh(theta, 2000, 3).replicates(), exact);
    double[][] plain = new double[16][];
    Arrays.setAll(plain, batch -> likelihood.gradient(theta, 500, 10 + batch).values());
    assertUnbiased(plain, exact);
  }

  @Test
  void controlVariatesRemoveMostOfTheNoise() {
    TestModel model = TestModel.slopes(true, -0.4, 0.6, 1.1, -0.5, 0.6);
    SparseVector theta = SparseVector.dense(model.theta());
    SampledLikelihood likelihood = model.sampled(backend);
    likelihood.begin(theta, 1);
    double[][] controlled = likelihood.estimate(theta, 16 * 512, 2).replicates();
    double[][] plain = new double[16][];
    Arrays.setAll(plain, batch -> likelihood.gradient(theta, 512, 10 + batch).values());
    for (int j = 0; j < theta.size(); j++) {
      assertThat(standardError(controlled, j)).isLessThan(standardError(plain, j) / 2);
    }
  }

  /** The estimate aims at 2% on each entry, so 8% is four of its standard errors. */
  @ParameterizedTest
  @MethodSource(MODELS)
  void informationIsTheHessian(TestModel model) {
    double[][] exact = model.exact().information(model.theta());
    double[][] sampled =
        model.sampled(backend).information(model.theta(), Vectors.range(exact.length), 4);
    for (int i = 0; i < exact.length; i++) {
      for (int j = 0; j < exact.length; j++) {
        double scale = Math.sqrt(Math.abs(exact[i][i] * exact[j][j]));
        assertThat(sampled[i][j]).as("%d, %d", i, j).isCloseTo(exact[i][j], within(0.08 * scale));
      }
    }
  }

  @ParameterizedTest
  @MethodSource(MODELS)
  void effectsHaveTheirPosteriorMoments(TestModel model) {
    BruteForce exact = model.exact();
    exact.logLikelihood(model.theta());
    MixedLikelihood.Effects effects = model.sampled(backend).effects(model.theta(), 5);
    for (int term = 0; term < exact.means.length; term++) {
      for (int at = 0; at < exact.means[term].length; at++) {
        double mean = exact.means[term][at];
        double sd = Math.sqrt(exact.squares[term][at] - mean * mean);
        assertThat(effects.means()[term][at]).isCloseTo(mean, within(0.12 * sd));
        assertThat(effects.sds()[term][at]).isCloseTo(sd, within(0.12 * sd));
      }
    }
  }

  /** The root mean square of 60 standard normals is outside these bounds once in 10,000 times. */
  @ParameterizedTest
  @MethodSource(MODELS)
  void theLogLikelihoodsStandardErrorIsHonest(TestModel model) {
    double exact = model.exact().logLikelihood(model.theta());
    SampledLikelihood likelihood = model.sampled(backend);
    double sum = 0;
    double squares = 0;
    for (int seed = 0; seed < 60; seed++) {
      Marginal marginal = likelihood.logLikelihood(model.theta(), 0.05, seed);
      assertThat(marginal.standardError()).isBetween(1e-9, 0.05);
      double z = (marginal.value() - exact) / marginal.standardError();
      sum += z;
      squares += z * z;
    }
    assertThat(sum / 60).isBetween(-0.6, 0.6);
    assertThat(Math.sqrt(squares / 60)).isBetween(0.65, 1.5);
  }

  @Test
  void pathSamplingIsHonestToo() {
    TestModel model = TestModel.nested(12);
    double exact =
        model.exact().logLikelihood(model.theta()) - model.data().constant().apply(0).value();
    Sampler sampler = new Sampler(model.data(), backend, TestModel.monitor());
    double sum = 0;
    double squares = 0;
    for (int seed = 0; seed < 60; seed++) {
      sampler.fitAnew(model.theta());
      Marginal marginal = ScalePath.estimate(sampler, model.theta(), 0.1, seed);
      double z = (marginal.value() - exact) / marginal.standardError();
      sum += z;
      squares += z * z;
    }
    assertThat(sum / 60).isBetween(-0.6, 0.6);
    assertThat(Math.sqrt(squares / 60)).isBetween(0.65, 1.5);
  }

  /** Too many crossed levels to factorize together, but with one sd at zero the answer is known. */
  @Test
  void largeCrossedTermsAreSolvedByIterationAndIntegratedAlongThePath() {
    RandomTerm.Grouped first = TestModel.grouped(1500, row -> row / 3);
    RandomTerm.Grouped second = TestModel.grouped(1500, row -> row * 7 % 449);
    TestModel model =
        TestModel.simulate("", 1500, 1500, 1, List.of(first, second), 0.2, 0.5, 1, 0.8);
    Sampler sampler = new Sampler(model.data(), backend, TestModel.monitor());
    assertThat(sampler.coupling.whole).isFalse();
    GaussianFit fit = sampler.fitAnew(model.theta());
    double[] u = new SplittableRandom(1).doubles(fit.mean.length).toArray();
    double[] image = fit.point.gather(fit.absorbed(u));
    Vectors.add(image, 1, u);
    assertThat(fit.precision.solve(image)).containsExactly(u, within(1e-4));

    MixedData data = model.data();
    MixedData single =
        new MixedData(
            data.columns(), data.successes(), data.trials(), data.offset(), List.of(first));
    double exact = new BruteForce(single, 3).logLikelihood(new double[] {0.2, 0.5, 1});
    Marginal marginal = model.sampled(backend).logLikelihood(new double[] {0.2, 0.5, 1, 0}, 0.1, 1);
    assertThat(marginal.standardError()).isLessThan(0.2);
    assertThat(marginal.value()).isCloseTo(exact, within(5 * marginal.standardError()));
  }

  @Test
  void shiftsOfNestedTermsLeaveThePredictorAlone() {
    RandomTerm.Grouped plain = TestModel.grouped(400, row -> row / 100);
    double[][] loadings = {new SplittableRandom(1).doubles(400).toArray(), plain.loadings()[0]};
    List<RandomTerm> terms =
        List.of(
            new RandomTerm.Grouped(plain.level(), 4, loadings, true),
            TestModel.grouped(400, row -> row / 25));
    TestModel model = TestModel.simulate("", 400, 100, 1, terms, 0.2, 0.5, 0.7, 0.4, 1.1, -0.9);
    Blocks blocks = new Blocks(model.data());
    Point point = new Point(model.data(), blocks, model.theta());
    MixedChains.Shifts shifts = new ShiftPlan(blocks).at(point.factors);
    assertThat(shifts.count()).isEqualTo(4);
    for (int shift = 0; shift < shifts.count(); shift++) {
      double[] direction = new double[blocks.effects()];
      for (int at = shifts.start()[shift]; at < shifts.start()[shift + 1]; at++) {
        direction[shifts.effect()[at]] = shifts.weight()[at];
      }
      assertThat(Vectors.dot(direction, direction)).isCloseTo(1, within(1e-12));
      assertThat(Vectors.largest(point.spread(direction))).isLessThan(1e-12);
    }
  }

  private static void assertUnbiased(double[][] replicates, double[] exact) {
    double[] mean = Vectors.mean(replicates);
    for (int j = 0; j < exact.length; j++) {
      assertThat(standardError(replicates, j)).isLessThan(0.3);
      assertThat(mean[j]).isCloseTo(exact[j], within(6 * standardError(replicates, j) + 1e-4));
    }
  }

  private static double standardError(double[][] replicates, int j) {
    double mean = Vectors.mean(replicates)[j];
    double squares = Arrays.stream(replicates).mapToDouble(r -> Math.pow(r[j] - mean, 2)).sum();
    return Math.sqrt(squares / replicates.length / (replicates.length - 1));
  }
}

package org.mcprox.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.backend.internal.cpu.CpuBackend;
import org.mcprox.fit.GradientMethod;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.PathPoint;
import org.mcprox.fit.Selection;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.likelihood.LikelihoodIntegral;
import org.mcprox.network.internal.likelihood.SampledObjective;
import org.mcprox.network.internal.model.Family;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.SolverSettings;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/** Standard errors, estimated log-likelihoods and selection. */
class InferenceTest {
  /** The sampled information is good to about 1%, so 6% is missed less than once in 10,000. */
  @ParameterizedTest
  @CsvSource({"EXACT, 0", "MCMC, 0", "MCMC, 0.2"})
  void standardErrorsMatchTheObservedInformation(GradientMethod method, double missing) {
    Random random = new Random(1);
    BruteForce twin = BruteForce.ising(5);
    int[][] rows = twin.draw(twin.randomTheta(random, 0.6), 1000, missing, random);
    twin.observe(rows, row -> 1);
    NetworkFit fit = Network.ising(BruteForce.table(rows)).lambda(0).gradient(method).fit();
    double[] theta = twin.thetaOf(fit.model());
    double[][] hessian = new double[theta.length][];
    for (int j = 0; j < theta.length; j++) {
      double[] moved = theta.clone();
      moved[j] += 1e-6;
      hessian[j] = Vectors.minus(twin.gradient(moved), twin.gradient(theta));
    }
    RealMatrix covariance =
        MatrixUtils.inverse(
            MatrixUtils.createRealMatrix(hessian).scalarMultiply(1e6 * rows.length));
    for (int k = 1, at = 0; k < 5; k++) {
      for (int j = 0; j < k; j++, at++) {
        assertThat(fit.standardError("v" + j, "v" + k).orElseThrow())
            .isCloseTo(Math.sqrt(covariance.getEntry(at, at)), withinPercentage(6));
      }
    }
  }

  /**
   * An honest estimate is within one standard error 67% of the time. Of 120, fewer than 62 or more
   * than 98 come by chance less than once in a thousand.
   */
  @Test
  void theEstimatedLogLikelihoodHasAnHonestStandardError() {
    int within = 0;
    try (Backend backend = CpuBackend.vector(2)) {
      for (int seed = 0; seed < 120; seed++) {
        Random random = new Random(seed);
        BruteForce twin = BruteForce.ising(7);
        double[] truth = twin.randomTheta(random, 1.2);
        int[][] rows = twin.draw(new double[truth.length], 100, seed % 2 * 0.1, random);
        twin.observe(rows, row -> 1);
        NetworkData data = NetworkData.of(BruteForce.table(rows), true, null);
        Observations observations = new Observations(backend, Interaction.ising(), data, 1);
        Layout layout =
            new Layout(
                new Family("ising", Interaction.ising(), new double[] {0, 1}, false),
                data.names(),
                observations.frequencies);
        Monitor monitor = new Monitor(SolverSettings.automatic(1, seed));
        try (SampledObjective problem =
            new SampledObjective(layout, observations, backend, monitor)) {
          LogLikelihood change =
              LikelihoodIntegral.between(
                  problem, layout.independent(), SparseVector.dense(truth), 8, 100_000, seed);
          double error =
              change.value()
                  - (twin.logLikelihood(truth) - twin.logLikelihood(new double[truth.length]));
          within += Math.abs(error) < change.standardError() ? 1 : 0;
        }
      }
    }
    assertThat(within).isBetween(62, 98);
  }

  @ParameterizedTest
  @CsvSource({"EBIC, MCMC", "BIC, EXACT", "CV, EXACT"})
  void selectionFindsARingAndReportsItsRefit(Selection selection, GradientMethod method) {
    BruteForce twin = BruteForce.ising(7);
    double[] truth = new double[28];
    for (int site = 0; site < 7; site++) {
      truth[site == 0 ? Pairs.index(0, 6) : Pairs.index(site - 1, site)] = 1.2;
      truth[21 + site] = -1.2;
    }
    int[][] rows = twin.draw(truth, 1500, 0, new Random(2));
    twin.observe(rows, row -> 1);
    NetworkFit fit = Network.ising(BruteForce.table(rows)).select(selection).gradient(method).fit();
    List<PathPoint> path = fit.summary().path();
    assertThat(fit.summary().converged()).isTrue();
    assertThat(path.get(0).nonZeros()).isZero();
    assertThat(path.get(1).nonZeros()).isPositive();
    assertThat(path.stream().min(Comparator.comparingDouble(PathPoint::criterion)).orElseThrow())
        .matches(
            point ->
                point.selected()
                    && point.lambda() == fit.summary().lambda()
                    && point.nonZeros() == fit.edges().size());
    assertThat(fit.edges().size()).isBetween(7, 8);
    double[] theta = twin.thetaOf(fit.model());
    double[] gradient = twin.gradient(theta);
    double[] penalized = twin.thetaOf(fit.penalizedModel().orElseThrow());
    for (int j = 0; j < twin.pairs; j++) {
      if (truth[j] != 0) {
        assertThat(gradient[j]).isCloseTo(0, within(2e-3));
        assertThat(penalized[j]).isStrictlyBetween(0.0, theta[j]);
      }
    }
    assertThat(fit.describe()).contains("unpenalized refit", "understate");
  }

  @Test
  void aWeakRidgeHoldsASeparatedRefit() {
    Random random = new Random(3);
    int[][] rows = new int[300][];
    Arrays.setAll(
        rows, row -> new int[] {row % 3 == 0 ? 1 : 0, row % 3 == 1 ? 1 : 0, random.nextInt(2)});
    NetworkFit fit = Network.ising(BruteForce.table(rows)).fit();
    assertThat(fit.summary().converged()).isTrue();
    assertThat(fit.model().weight("v0", "v1")).isBetween(-9.0, -3.0);
    assertThat(fit.describe()).contains("weak ridge");
    assertThat(Network.ising(BruteForce.table(rows)).lambda(0).fit().summary().warnings())
        .singleElement()
        .asString()
        .contains("separation", "'v0' and 'v1'");
  }

  @Test
  void aStateThatAColumnNeverTakesGetsAFiniteField() {
    Random random = new Random(4);
    int[][] rows = new int[200][];
    Arrays.setAll(
        rows,
        row ->
            new int[] {1 + random.nextInt(2), row == 0 ? 2 : random.nextInt(2), random.nextInt(3)});
    NetworkFit fit =
        Network.potts(BruteForce.table(rows))
            .select(Selection.CV)
            .gradient(GradientMethod.MCMC)
            .fit();
    assertThat(fit.summary().converged()).isTrue();
    assertThat(fit.model().fields("v0")[0]).isEqualTo(-20);
  }
}

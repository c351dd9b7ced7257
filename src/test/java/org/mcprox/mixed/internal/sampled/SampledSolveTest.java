package org.mcprox.mixed.internal.sampled;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.MatrixFeatures_DDRM;
import org.junit.jupiter.api.Test;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.cpu.CpuBackend;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.Status;
import org.mcprox.solver.internal.CurvedProblem;
import org.mcprox.solver.internal.Goal;
import org.mcprox.solver.internal.Solution;
import org.mcprox.solver.internal.SolverContext;
import org.mcprox.solver.internal.SolverSettings;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Stage;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.newton.NewtonSolver;

/**
 * The automatic solver on the sampled likelihood. It aims at a gap of 0.00045 a parameter; twelve
 * times that has a false-alarm rate below 1e-4.
 */
class SampledSolveTest {
  private static Solution solve(TestModel model, Backend backend, double... start) {
    SolverContext context = SolverContext.of(SolverSettings.automatic(0.03, 7));
    try (SampledLikelihood likelihood = model.sampled(backend, context.monitor())) {
      return NewtonSolver.solve(
          context,
          likelihood,
          CoordinatePenalty.NONE,
          SparseVector.dense(start),
          Goal.answer(Stage.FIT, context));
    }
  }

  private static double[] assertReachesMinimum(TestModel model, double... start) {
    Solution solution;
    try (Backend backend = CpuBackend.scalar(2)) {
      solution = solve(model, backend, start);
    }
    assertThat(solution.status()).isEqualTo(Status.CONVERGED);
    double[] theta = solution.theta().toDense();
    DMatrixRMaj gradient = new DMatrixRMaj(model.exact().gradient(theta));
    DMatrixRMaj information = new DMatrixRMaj(model.exact().information(theta));
    DMatrixRMaj step = new DMatrixRMaj(theta.length, 1);
    assertThat(MatrixFeatures_DDRM.isPositiveDefinite(information)).isTrue();
    CommonOps_DDRM.solve(information, gradient, step);
    assertThat(CommonOps_DDRM.dot(gradient, step) / 2).isLessThan(12 * 0.00045 * theta.length);
    return theta;
  }

  @Test
  void reachesTheMinimumWithALargeSigmaSlopesAndNesting() {
    assertReachesMinimum(TestModel.intercepts(100, 4), 0, 0, 1);
    assertReachesMinimum(TestModel.slopes(true, -0.4, 0.6, 1.1, -0.5, 0.6), 0, 0, 1, 0, 1);
    assertReachesMinimum(TestModel.nested(20), 0, 0, 1, 1);
  }

  @Test
  void leavesASigmaOfZeroThatIsOnlyASaddle() {
    assertThat(Math.abs(assertReachesMinimum(TestModel.intercepts(60, 1.5), 0, 0, 0)[2]))
        .isGreaterThan(0.7);
  }

  @Test
  void findsASigmaOfZeroThatIsTheAnswer() {
    TestModel model = TestModel.intercepts(60, 0);
    Arrays.setAll(model.data().successes(), row -> row % 5 / 3);
    assertThat(assertReachesMinimum(model, 0, 0, 1)[2]).isCloseTo(0, within(0.01));
  }

  @Test
  void recoversFromAWildStart() {
    assertReachesMinimum(TestModel.intercepts(60, 1.5), 8, -6, 15);
  }

  @Test
  void theAnswerIsTheSameWhateverTheThreads() {
    TestModel model = TestModel.nested(20);
    try (Backend one = CpuBackend.scalar(1);
        Backend three = CpuBackend.vector(3)) {
      assertThat(solve(model, three, 0, 0, 1, 1).theta().values())
          .isEqualTo(solve(model, one, 0, 0, 1, 1).theta().values());
      assertThat(model.sampled(three).logLikelihood(model.theta(), 0.05, 1))
          .isEqualTo(model.sampled(one).logLikelihood(model.theta(), 0.05, 1));
    }
  }

  @Test
  void aRestoredStateGoesOnAsTheOriginalDoes() {
    TestModel model = TestModel.nested(20);
    SparseVector start = SparseVector.dense(new double[] {0, 0, 1, 1});
    SparseVector theta = SparseVector.dense(model.theta());
    SparseVector near = theta.with(new double[] {0.31, -0.7, 1.11, 0.9});
    try (Backend backend = CpuBackend.scalar(2)) {
      SampledLikelihood straight = model.sampled(backend);
      straight.begin(start, 1);
      straight.estimate(theta, 64, 2);
      State saved = straight.save();
      CurvedProblem.Estimate expected = straight.estimate(near, 64, 3);
      SampledLikelihood resumed = model.sampled(backend);
      resumed.begin(start, 1);
      resumed.restore(saved);
      CurvedProblem.Estimate actual = resumed.estimate(near, 64, 3);
      assertThat(actual.replicates()).isDeepEqualTo(expected.replicates());
      assertThat(actual.metric().diagonal()).isEqualTo(expected.metric().diagonal());
      assertThat(actual.mismatch()).isEqualTo(expected.mismatch());
    }
  }
}

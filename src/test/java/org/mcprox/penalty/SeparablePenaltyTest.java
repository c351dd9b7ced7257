package org.mcprox.penalty;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.mcprox.fit.GradientMethod;
import org.mcprox.io.Table;
import org.mcprox.mixed.Coefficient;
import org.mcprox.mixed.Mixed;
import org.mcprox.mixed.MixedFit;
import org.mcprox.solver.GradientOracle;
import org.mcprox.solver.ProximalGradient;
import org.mcprox.solver.Result;

/** A user's own separable penalty, in the solver and in a mixed model. */
class SeparablePenaltyTest {
  /** No built-in penalty: below |x| when x is negative, above x when not, and cubic |x|^3 / 3. */
  private record Lopsided(double below, double above, double cubic) implements SeparablePenalty {
    @Override
    public double value(int coordinate, double x) {
      return (x < 0 ? -below : above) * x + cubic * Math.abs(x * x * x) / 3;
    }

    @Override
    public double prox(int coordinate, double x, double step) {
      double excess = Math.max(0, Math.abs(x) - step * (x < 0 ? below : above));
      return Math.signum(x) * 2 * excess / (1 + Math.sqrt(1 + 4 * step * cubic * excess));
    }
  }

  /** Half of 100 |x - centre|^2, whose penalized minimum is one proximal step from the centre. */
  private static final class Bowl implements GradientOracle {
    final double[] centre;
    int calls;

    Bowl(int dimension) {
      centre = new Random(1).doubles(dimension, -0.1, 0.1).toArray();
      System.arraycopy(new double[] {2, -3, 0.3, -0.3}, 0, centre, 0, 4);
    }

    @Override
    public void gradient(double[] theta, int samples, RandomGenerator random, double[] gradient) {
      calls++;
      Arrays.setAll(gradient, j -> 100 * (theta[j] - centre[j]));
    }

    @Override
    public Sampling sampling() {
      return Sampling.EXACT;
    }

    void assertMinimizedWith(Penalty penalty) {
      Result result =
          ProximalGradient.of(this, penalty).tolerance(1e-4).minimize(new double[centre.length]);
      double[] expected = centre.clone();
      penalty.prox(expected, 0.01);
      assertThat(result.converged()).isTrue();
      assertThat(result.estimate()).containsExactly(expected, within(1e-4));
    }
  }

  /** Differencing the curvature takes a call for each coordinate that is worked on. */
  @Test
  void theSolverWorksOnlyOnTheCoordinatesThatMayLeaveZero() {
    Bowl bowl = new Bowl(2000);
    bowl.assertMinimizedWith(new Lopsided(40, 20, 5));
    assertThat(bowl.calls).isLessThan(200);
  }

  @Test
  void aPenaltyWithNoKinkIsNotTakenForNone() {
    new Bowl(6).assertMinimizedWith(new Lopsided(0, 0, 50));
    new Bowl(6).assertMinimizedWith(new Lopsided(40, 0, 0));
  }

  /** A plain Penalty goes by another way: scaled columns, one step size and no working set. */
  @ParameterizedTest
  @EnumSource(names = {"EXACT", "MCMC"})
  void aMixedModelHasTheSameMinimumAsWithThePenaltyTakenWhole(GradientMethod gradient) {
    SeparablePenalty own = new Lopsided(4, 12, 3);
    Penalty whole =
        new Penalty() {
          @Override
          public double value(double[] theta) {
            return own.value(theta);
          }

          @Override
          public void prox(double[] theta, double step) {
            own.prox(theta, step);
          }
        };
    Table table = Table.read(Path.of("examples/mixed.csv"));
    Mixed model = Mixed.formula(table, "y ~ I(3 * x1) + I(x2 / 4) + x3 + x4 + x5 + x6 + (1|group)");
    double[] expected = estimates(model.penalty(whole).gradient(GradientMethod.EXACT).fit());
    assertThat(expected).contains(0);
    // The tolerance leaves an error near 0.005, so a false alarm is rarer than 1 in 10,000.
    assertThat(estimates(model.penalty(own).gradient(gradient).fit()))
        .containsExactly(expected, within(0.03));
  }

  @Test
  void theBuiltInPenaltiesSurviveSerialization() throws Exception {
    double[] weights = {1, 0, 2};
    for (Penalty penalty :
        List.of(
            Lasso.of(1),
            Lasso.of(1, weights),
            ElasticNet.of(1, 0.5, weights),
            GroupLasso.of(1, new int[] {0, 0, 1}),
            FusedLasso.of(1, 2),
            Box.of(-1, 1),
            Box.of(-1, 1).around(Lasso.of(2)))) {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
        out.writeObject(penalty);
      }
      Penalty copy =
          (Penalty)
              new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
      double[] expected = {3, -2, 0.5};
      double[] actual = expected.clone();
      penalty.prox(expected, 0.3);
      copy.prox(actual, 0.3);
      assertThat(actual).isEqualTo(expected);
    }
  }

  private static double[] estimates(MixedFit fit) {
    assertThat(fit.summary().converged()).isTrue();
    return fit.coefficients().stream().mapToDouble(Coefficient::estimate).toArray();
  }
}

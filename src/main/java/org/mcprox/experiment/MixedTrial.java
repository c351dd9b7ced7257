package org.mcprox.experiment;

import java.util.Arrays;
import java.util.List;
import org.mcprox.InputException;
import org.mcprox.fit.GradientMethod;
import org.mcprox.internal.Workers;
import org.mcprox.io.Table;
import org.mcprox.mixed.Coefficient;
import org.mcprox.mixed.Family;
import org.mcprox.mixed.Mixed;
import org.mcprox.mixed.MixedFit;
import org.mcprox.mixed.internal.design.FormulaDesign;
import org.mcprox.mixed.internal.exact.ExactLikelihood;
import org.mcprox.simulate.MixedSimulator;
import org.mcprox.simulate.SimulatedMixed;
import org.mcprox.solver.Schedule;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.SolverSettings;
import org.mcprox.solver.internal.SparseVector;

/** The paper's section 5: Algos 1 to 5, held against adaptive quadrature. */
final class MixedTrial implements Trial {
  static final String FORMULA = "y ~ 0 + . + (1|group)";

  private static final int ROWS = 500;
  private static final double LAMBDA = 30;
  private static final int ITERATIONS = 150;

  private final double[] truth;
  private final Table table;
  private final ExactLikelihood likelihood;
  private final SparseVector minimum;

  MixedTrial(int size, long seed) {
    SimulatedMixed data = MixedSimulator.logistic(size).seed(seed).draw(ROWS);
    truth = data.coefficients();
    table = data.table();
    Monitor unwatched = new Monitor(SolverSettings.automatic(1, seed));
    likelihood =
        new ExactLikelihood(
            FormulaDesign.build(table, FORMULA, Family.BINOMIAL, null).data(),
            new Workers(1),
            unwatched,
            j -> "x" + j);
    MixedFit exact = estimator().gradient(GradientMethod.EXACT).tolerance(1e-3).fit();
    if (!exact.summary().converged()) {
      throw new InputException("No minimum to compare with. " + exact.summary().verdict());
    }
    double[] theta = new double[size + 1];
    List<Coefficient> coefficients = exact.coefficients();
    Arrays.setAll(
        theta, j -> j < size ? coefficients.get(j).estimate() : exact.random().get(0).sd(0));
    minimum = SparseVector.dense(theta);
  }

  double[] truth() {
    return truth;
  }

  @Override
  public List<Solver> solvers() {
    Schedule fixed = Schedule.constant(275);
    Schedule growing = new Schedule(200, 1, 1);
    return List.of(
        new Solver("Algo 1", Schedule.power(0.01, -0.5), fixed, ITERATIONS),
        new Solver("Algo 2", Schedule.power(0.5, -1), fixed, ITERATIONS),
        new Solver("Algo 3", Schedule.constant(0.005), growing, ITERATIONS),
        new Solver("Algo 4", Schedule.constant(0.001), growing, ITERATIONS),
        new Solver("Algo 5", Schedule.power(0.05, -0.5), new Schedule(270, 1, 0.5), ITERATIONS),
        Solver.AUTOMATIC);
  }

  @Override
  public Mixed estimator() {
    return Mixed.formula(table, FORMULA).standardize(false).lambda(LAMBDA);
  }

  @Override
  public SparseVector minimum() {
    return minimum;
  }

  @Override
  public double objective(SparseVector theta) {
    return LAMBDA * Arrays.stream(penalized(theta)).map(Math::abs).sum()
        - likelihood.logLikelihood(theta.toDense(), 0, 0).value();
  }

  @Override
  public double[] penalized(SparseVector theta) {
    return Arrays.copyOf(theta.toDense(), truth.length);
  }
}

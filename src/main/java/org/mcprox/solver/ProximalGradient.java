package org.mcprox.solver;

import java.util.List;
import org.mcprox.InputException;
import org.mcprox.penalty.Penalty;
import org.mcprox.penalty.internal.UsersPenalty;
import org.mcprox.solver.internal.Goal;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.Solution;
import org.mcprox.solver.internal.SolverContext;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Stage;
import org.mcprox.solver.internal.Vectors;
import org.mcprox.solver.internal.newton.NewtonSolver;
import org.mcprox.solver.internal.newton.OracleProblem;
import org.mcprox.solver.internal.scheduled.ScheduledSolver;

/** Minimizes f + g by perturbed proximal gradient steps, given f's gradient oracle and g. */
public final class ProximalGradient extends SolverOptions<ProximalGradient> {
  private final GradientOracle oracle;
  private final Penalty penalty;

  private ProximalGradient(GradientOracle oracle, Penalty penalty) {
    this.oracle = oracle;
    this.penalty = UsersPenalty.adapt(penalty);
  }

  public static ProximalGradient of(GradientOracle oracle, Penalty penalty) {
    return new ProximalGradient(oracle, penalty);
  }

  /** Runs from this point, which is left unchanged. */
  public Result minimize(double[] start) {
    if (start.length == 0 || !Vectors.isFinite(start)) {
      throw new InputException("the starting point must have coordinates, all of them finite");
    }
    double[] feasible = start.clone();
    if (penalty.value(feasible) == Double.POSITIVE_INFINITY) {
      penalty.prox(feasible, Double.MIN_NORMAL);
    }
    SolverContext context = SolverContext.of(solverSettings());
    OracleProblem problem = new OracleProblem(oracle, penalty, start.length, context.monitor());
    SparseVector from = SparseVector.dense(feasible);
    Solution solution =
        context.settings().schedules() == null
            ? NewtonSolver.solve(context, problem, penalty, from, Goal.answer(Stage.FIT, context))
            : ScheduledSolver.solve(context, problem, penalty, from);
    Monitor monitor = context.monitor();
    return new Finished(
        solution,
        monitor.trace().size(),
        monitor.samples(),
        monitor.seconds(),
        monitor.trace(),
        monitor.warnings());
  }

  private record Finished(
      Solution solution,
      int iterations,
      long samples,
      double seconds,
      List<Progress> trace,
      List<String> warnings)
      implements Result {
    @Override
    public double[] estimate() {
      return solution.theta().toDense();
    }

    @Override
    public Status status() {
      return solution.status();
    }

    @Override
    public String verdict() {
      return solution.verdict();
    }
  }
}

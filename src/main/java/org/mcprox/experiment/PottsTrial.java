package org.mcprox.experiment;

import java.util.List;
import java.util.stream.IntStream;
import org.mcprox.InputException;
import org.mcprox.fit.Estimator;
import org.mcprox.io.Table;
import org.mcprox.network.Fields;
import org.mcprox.network.Network;
import org.mcprox.simulate.NetworkSimulator;
import org.mcprox.simulate.SimulatedNetwork;
import org.mcprox.solver.Schedule;
import org.mcprox.solver.internal.SparseVector;

/** The paper's section 4: Solvers 1 and 2 with no fields, held against the exact minimum. */
final class PottsTrial implements Trial {
  static final int STATES = 20;
  static final int ROWS = 250;

  /** Past this, the exact minimum takes longer than the experiment. */
  private static final int LARGEST = 1000;

  private final int size;
  private final Table table;
  private final ExactPotts exact;
  private final SparseVector minimum;

  PottsTrial(int size, long seed) {
    if (size < 10 || size > LARGEST) {
      throw new InputException("p must be from 10 to " + LARGEST + ", not " + size);
    }
    this.size = size;
    SimulatedNetwork data = NetworkSimulator.potts(size, STATES).seed(seed).draw(ROWS);
    table = data.table();
    exact = new ExactPotts(data, STATES, lambda(size, ROWS));
    minimum = SparseVector.dense(exact.minimum());
  }

  static double lambda(int size, int rows) {
    return 2.5 * Math.sqrt(Math.log(size) / rows);
  }

  static Solver second(int size) {
    return new Solver(
        "Solver 2",
        Schedule.constant(25 / (size * Math.sqrt(50))),
        new Schedule(500, 1, 1.2),
        5 * size);
  }

  /** Solver 1 runs until it has drawn as many samples as Solver 2. */
  @Override
  public List<Solver> solvers() {
    Solver second = second(size);
    double samples =
        IntStream.rangeClosed(1, second.iterations())
            .mapToDouble(n -> Math.ceil(second.batch().at(n)))
            .sum();
    Schedule step = Schedule.power(25.0 / size, -0.7);
    Solver first =
        new Solver("Solver 1", step, Schedule.constant(500), (int) Math.round(samples / 500));
    return List.of(first, second, Solver.AUTOMATIC);
  }

  @Override
  public Estimator<?> estimator() {
    return Network.potts(table).fields(Fields.NONE).lambda(lambda(size, ROWS));
  }

  @Override
  public SparseVector minimum() {
    return minimum;
  }

  @Override
  public double objective(SparseVector theta) {
    return exact.objective(penalized(theta));
  }

  /** With no fields, the parameters are the pairs. */
  @Override
  public double[] penalized(SparseVector theta) {
    return theta.toDense();
  }
}

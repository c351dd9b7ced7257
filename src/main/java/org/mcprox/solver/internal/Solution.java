package org.mcprox.solver.internal;

import org.mcprox.solver.Status;

/**
 * The end of one minimization.
 *
 * @param exact whether its gradients were exact
 * @param shortfall the expected excess of the objective over its minimum that noise has left
 * @param curvatures the metric's diagonal on theta's working set; empty if there was no metric
 * @param strain its samples, as a multiple of those that its tolerance usually takes
 */
public record Solution(
    SparseVector theta,
    Ending ending,
    boolean exact,
    double shortfall,
    double[] curvatures,
    double strain) {
  /** An estimate with nothing known of its error. */
  public Solution(SparseVector theta, Ending ending, boolean exact) {
    this(theta, ending, exact, 0, new double[0], 0);
  }

  public Status status() {
    return ending.status();
  }

  public String verdict() {
    return ending.verdict();
  }

  public boolean converged() {
    return status() == Status.CONVERGED;
  }

  /** The same end, at other values on the same working set. */
  public Solution at(double[] dense) {
    return new Solution(
        SparseVector.dense(dense).on(theta.indices()),
        ending,
        exact,
        shortfall,
        curvatures,
        strain);
  }

  public Solution endedBy(Ending other) {
    return new Solution(theta, other, exact, shortfall, curvatures, strain);
  }

  public State save() {
    return ending
        .save()
        .put("theta", theta.save())
        .put("exact", exact)
        .put("shortfall", shortfall)
        .put("curvatures", curvatures)
        .put("strain", strain);
  }

  public static Solution restore(State state) {
    return new Solution(
        SparseVector.restore(state.child("theta")),
        Ending.restore(state),
        state.flag("exact"),
        state.number("shortfall"),
        state.doubles("curvatures"),
        state.number("strain"));
  }
}

package org.mcprox.fit;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.mcprox.solver.Outcome;

/** How a model was fitted, and how that went. */
public interface FitSummary extends Outcome {
  /** The lambda that was given or selected; NaN if the penalty has none. */
  double lambda();

  /** {@code cpu} or {@code cuda:N}. */
  String device();

  /**
   * The GPU or the kernels that drew the samples, in words; "none" for exact gradients. A CPU
   * changes from scalar kernels to their vector twins once the JVM has compiled those, so this may
   * vary between runs whose results are the same.
   */
  String kernels();

  /** {@code MCMC} or {@code EXACT}. */
  GradientMethod gradient();

  long seed();

  /** At the reported estimate, where it is known or estimated. */
  Optional<LogLikelihood> logLikelihood();

  /** How lambda was chosen, unless it was given. */
  Optional<Selection> selection();

  /** The path in falling order of lambda; empty if lambda was given. */
  List<PathPoint> path();

  /** The terms that selection could hardly decide, the closest first; none if lambda was given. */
  default List<CloseCall> closeCalls() {
    return List.of();
  }

  /** EBIC's gamma, if EBIC made the selection. */
  default OptionalDouble gamma() {
    return OptionalDouble.empty();
  }

  /** The SHA-256 of the input, in hexadecimal. */
  String inputHash();
}

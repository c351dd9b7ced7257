package org.mcprox.fit.internal;

import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.backend.Device;
import org.mcprox.fit.GradientMethod;
import org.mcprox.fit.Selection;
import org.mcprox.solver.internal.SolverSettings;

/**
 * A fit's options.
 *
 * @param lambda NaN if none was given
 */
public record FitSettings(
    SolverSettings solver,
    double lambda,
    Selection selection,
    double gamma,
    Device device,
    GradientMethod gradient,
    int threads,
    @Nullable Path checkpointFolder,
    boolean resume) {
  /** Chen and Chen's gamma that keeps selection consistent with about as many terms as rows. */
  public static final double DEFAULT_GAMMA = 0.5;

  public FitSpec spec(String inputHash, Map<String, String> model) {
    return new FitSpec(
        inputHash,
        model,
        lambda,
        selection,
        gamma,
        gradient,
        solver.tolerance(),
        solver.seed(),
        solver.schedules());
  }

  public boolean hasLambda() {
    return !Double.isNaN(lambda);
  }

  /** Whether the paper's algorithm runs, and not the automatic solver. */
  public boolean isScheduled() {
    return solver.schedules() != null;
  }

  /** For models that would otherwise fit a path. */
  public void requireLambdaIfScheduled() {
    if (isScheduled() && !hasLambda()) {
      throw new InputException(
          "schedules fit one penalty: give --lambda, or leave out --step to select one");
    }
  }
}

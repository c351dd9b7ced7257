package org.mcprox.fit;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.backend.Device;
import org.mcprox.fit.internal.FitSettings;
import org.mcprox.internal.Workers;
import org.mcprox.solver.SolverOptions;

/**
 * The options that every model takes.
 *
 * @param <S> the builder that each option returns
 */
public abstract class Estimator<S extends Estimator<S>> extends SolverOptions<S> {
  private double lambda = Double.NaN;
  private @Nullable Selection selection;
  private double gamma = Double.NaN;
  private Device device = Device.AUTO;
  private GradientMethod gradient = GradientMethod.AUTO;
  private int threads = Runtime.getRuntime().availableProcessors();
  private @Nullable Path checkpointFolder;
  private boolean resume;

  protected Estimator() {}

  /** Fits the model. The options may be changed and used again afterwards. */
  public abstract Fit fit();

  /** Fits this one penalty. Without it, a network or a mixed model selects from a path. */
  public final S lambda(double value) {
    if (!(value >= 0 && value < Double.POSITIVE_INFINITY)) {
      throw new InputException("--lambda must be a finite number, 0 or more, not " + value);
    }
    lambda = value;
    return self();
  }

  /** How to choose from the path. The default is EBIC. */
  public final S select(Selection criterion) {
    checkSelects("--select");
    selection = criterion;
    return self();
  }

  /** How much EBIC charges for the number of models of each size: 0 is BIC. The default is 0.5. */
  public final S gamma(double value) {
    checkSelects("--gamma");
    if (!(value >= 0 && value < Double.POSITIVE_INFINITY)) {
      throw new InputException("gamma must be a finite number, 0 or more, not " + value);
    }
    gamma = value;
    return self();
  }

  public final S device(Device where) {
    device = where;
    return self();
  }

  public final S gradient(GradientMethod method) {
    gradient = method;
    return self();
  }

  /** The default is all processors. The result does not depend on it. */
  public final S threads(int count) {
    threads = Workers.checkCount(count);
    return self();
  }

  /** Saves progress to checkpoint.bin in this folder. Saving the finished fit removes that file. */
  public final S checkpoint(Path folder) {
    checkpointFolder = folder;
    resume = false;
    return self();
  }

  /**
   * As {@link #checkpoint}, going on from the folder's checkpoint if there is one. The result is
   * that of an uninterrupted run. A checkpoint of other data or options is refused.
   */
  public final S resume(Path folder) {
    checkpointFolder = folder;
    resume = true;
    return self();
  }

  /** A model that selects nothing overrides this to refuse the option. Not for users. */
  protected void checkSelects(String option) {}

  /** The options as they stand, checked against each other. Not for users. */
  protected final FitSettings settings() {
    if (selection != null && !Double.isNaN(lambda)) {
      throw new InputException(
          "give either a lambda or a way to select one (--lambda or --select), not both");
    }
    if (!Double.isNaN(gamma)
        && (!Double.isNaN(lambda) || (selection != null && selection != Selection.EBIC))) {
      throw new InputException(
          "gamma belongs to selection by EBIC: leave out --gamma, or else --lambda and --select");
    }
    return new FitSettings(
        solverSettings(),
        lambda,
        selection == null ? Selection.EBIC : selection,
        Double.isNaN(gamma) ? FitSettings.DEFAULT_GAMMA : gamma,
        device,
        gradient,
        threads,
        checkpointFolder,
        resume);
  }
}

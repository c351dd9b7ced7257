package org.mcprox.fit.internal;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.KernelsUsed;
import org.mcprox.fit.CloseCall;
import org.mcprox.fit.FitSummary;
import org.mcprox.fit.GradientMethod;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.PathPoint;
import org.mcprox.fit.Selection;
import org.mcprox.solver.Progress;
import org.mcprox.solver.Status;

/**
 * A finished run.
 *
 * @param spentCheckpoint a checkpoint that is no longer needed once the result is saved
 */
public record RunSummary(
    Status status,
    String verdict,
    long samples,
    double seconds,
    List<Progress> trace,
    List<String> warnings,
    double lambda,
    String device,
    KernelsUsed kernelsUsed,
    GradientMethod gradient,
    long seed,
    Optional<LogLikelihood> logLikelihood,
    Optional<Selection> selection,
    List<PathPoint> path,
    List<CloseCall> closeCalls,
    OptionalDouble gamma,
    String inputHash,
    @Nullable CheckpointFile spentCheckpoint)
    implements FitSummary {
  @Override
  public String kernels() {
    return kernelsUsed.ran();
  }

  @Override
  public int iterations() {
    return trace.size();
  }

  /** The verdict if the run fell short, and else empty. */
  public String failure() {
    return status.isComplete() ? "" : verdict;
  }
}

package org.mcprox.cli;

import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.fit.TaskRunner;
import picocli.CommandLine.Option;

/** The options of resampling that networks and mixed models share. */
final class ReplicateOptions {
  @Option(
      names = "--bootstrap",
      paramLabel = "B",
      description = "Repeat the whole fit, selection included, on B resamples, for intervals.")
  @Nullable Integer bootstrap;

  @Option(
      names = "--spark",
      paramLabel = "MASTER",
      description = "Run the replicates on Apache Spark.")
  @Nullable String spark;

  /** Null for this machine. */
  @Nullable TaskRunner runner(boolean otherReplicates) {
    if (spark != null && bootstrap == null && !otherReplicates) {
      throw new InputException(
          "--spark runs replicates, and none are asked for: add --bootstrap, or leave it out.");
    }
    return spark == null ? null : new SparkSubmit(spark);
  }
}

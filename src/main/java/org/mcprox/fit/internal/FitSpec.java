package org.mcprox.fit.internal;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.mcprox.fit.GradientMethod;
import org.mcprox.fit.Selection;
import org.mcprox.io.internal.Labels;
import org.mcprox.solver.internal.Schedules;

/**
 * All that a fit's result depends on, and nothing of where or how it runs.
 *
 * @param model each of the model's own options, by a name that completes "it was made with other
 *     ...", such as "columns"
 * @param lambda NaN if none was given
 * @param schedules null for the automatic solver
 */
public record FitSpec(
    String inputHash,
    Map<String, String> model,
    double lambda,
    Selection selection,
    double gamma,
    GradientMethod gradient,
    double tolerance,
    long seed,
    @Nullable Schedules schedules)
    implements Serializable {
  public FitSpec {
    model = Map.copyOf(model);
  }

  /** What a checkpoint must agree on, named as the user knows it. */
  Map<String, String> identity() {
    Map<String, String> identity = new LinkedHashMap<>();
    identity.put("data", inputHash);
    identity.putAll(new TreeMap<>(model));
    identity.put("--lambda", Double.isNaN(lambda) ? "none" : Labels.spell(lambda));
    identity.put("--select", selection.name());
    identity.put("--gamma", Labels.spell(gamma));
    identity.put("--gradient", gradient.name());
    identity.put("--tol", Labels.spell(tolerance));
    identity.put("--seed", Long.toString(seed));
    identity.put("--step", schedules == null ? "none" : schedules.step().toString());
    if (schedules != null) {
      identity.put("--batch", String.valueOf(schedules.batch()));
      identity.put("--average", String.valueOf(schedules.average()));
      identity.put("--iterations", Integer.toString(schedules.iterations()));
    }
    return identity;
  }
}

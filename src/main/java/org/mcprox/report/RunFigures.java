package org.mcprox.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.mcprox.fit.FitSummary;
import org.mcprox.fit.GradientMethod;
import org.mcprox.fit.PathPoint;
import org.mcprox.fit.Selection;
import org.mcprox.solver.Progress;

/** What the pages of all fits share: the verdict, the lambda path and the convergence trace. */
final class RunFigures {
  private static final int POINTS = 1000;
  private static final String LAMBDA = "\u03bb";

  private RunFigures() {}

  /** Adds nothing that depends on the clock or the thread count, so that a page repeats. */
  static void add(Page page, FitSummary summary) {
    page.banner(
        summary.converged() ? "good" : summary.status().isComplete() ? "note" : "bad",
        summary.verdict());
    for (String warning : summary.warnings()) {
      page.banner("note", "Warning: " + warning);
    }
    String criterion =
        summary.selection().map(s -> s == Selection.CV ? "cross-validation" : s.name()).orElse("");
    if (!Double.isNaN(summary.lambda())) {
      page.fact(
          criterion.isEmpty() ? LAMBDA : LAMBDA + ", by " + criterion,
          Page.number(summary.lambda()));
    }
    summary
        .logLikelihood()
        .ifPresent(
            fit ->
                page.fact(
                    "Log-likelihood",
                    Page.number(fit.value())
                        + (fit.isExact() ? "" : " \u00b1 " + Page.number(fit.standardError()))));
    page.fact("Iterations", Integer.toString(summary.iterations()));
    if (summary.gradient() == GradientMethod.EXACT) {
      page.fact("Gradients", "exact");
    } else {
      page.fact("Monte Carlo samples", String.format(Locale.ROOT, "%,d", summary.samples()));
    }
    page.footer(
        "Seed "
            + summary.seed()
            + ", device "
            + summary.device()
            + ". Input SHA-256 "
            + summary.inputHash()
            + ".");
    if (!summary.path().isEmpty()) {
      page.add(path(summary.path(), criterion));
    }
    if (!summary.trace().isEmpty()) {
      page.add(trace(summary.trace(), !summary.path().isEmpty()));
    }
  }

  private static Figure path(List<PathPoint> path, String criterion) {
    String name = criterion.equals("cross-validation") ? "held-out deviance" : criterion;
    Map<String, Object> lambda =
        Map.of("name", LAMBDA, "log", true, "option", Map.of("inverse", true));
    var curves =
        new ArrayList<>(
            List.of(
                Figure.curve(name, "solid", path, POINTS, PathPoint::lambda, PathPoint::criterion),
                Figure.curve(
                    "non-zeros", "right", path, POINTS, PathPoint::lambda, PathPoint::nonZeros)));
    if (path.stream().anyMatch(point -> point.unprunedCriterion() != point.criterion())) {
      curves.add(
          1,
          Figure.curve(
              "before the search",
              "dashed",
              path,
              POINTS,
              PathPoint::lambda,
              PathPoint::unprunedCriterion));
    }
    Figure figure =
        Figure.lines(
            "The " + LAMBDA + " path",
            "The penalty weakens from left to right, and the lowest " + name + " wins.",
            lambda,
            Figure.axis(name),
            curves);
    for (PathPoint point : path) {
      if (point.selected()) {
        figure.with("mark", Map.of("name", "chosen", "x", point.lambda()));
      }
    }
    return figure.with("right", Figure.axis("non-zeros"));
  }

  /** Exact gradients can take the gap down to rounding error, which would flatten the rest. */
  private static double gap(Progress row) {
    return row.target() > 0 ? Math.max(row.gap(), 1e-6 * row.target()) : row.gap();
  }

  private static Figure trace(List<Progress> trace, boolean path) {
    boolean gaps = false;
    for (Progress row : trace) {
      gaps |= row.gap() > 0;
    }
    List<Map<String, Object>> curves = new ArrayList<>();
    String name = gaps ? "distance to the minimum" : "length of the step";
    curves.add(
        Figure.curve(
            name,
            "solid",
            trace,
            POINTS,
            Progress::iteration,
            gaps ? RunFigures::gap : Progress::change));
    if (gaps) {
      curves.add(
          Figure.curve("target", "dashed", trace, POINTS, Progress::iteration, Progress::target));
    }
    curves.add(
        Figure.curve(
            "non-zero parameters",
            "right",
            trace,
            POINTS,
            Progress::iteration,
            Progress::nonZeros));
    String caption =
        !gaps
            ? "Steps should shrink as the estimates settle."
            : "The solver stops when its estimate of the distance falls to the target."
                + (path ? " Each " + LAMBDA + " and refit starts a new descent." : "");
    Map<String, Object> iteration =
        Map.of("name", "iteration", "option", Map.of("minInterval", 1, "max", "dataMax"));
    return Figure.lines("Convergence", caption, iteration, Figure.logAxis(name), curves)
        .with("right", Figure.axis("non-zero parameters"));
  }
}

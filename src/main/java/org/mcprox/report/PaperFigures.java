package org.mcprox.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.mcprox.experiment.Agreement;
import org.mcprox.experiment.Curve;
import org.mcprox.experiment.Reproduction;

/** The figures of Atchadé, Fort and Moulines, drawn from a reproduction of their experiments. */
final class PaperFigures {
  private static final int POINTS = 400;
  private static final String TO_LAST = "Against each run's last iterate, as in the paper.";
  private static final String TO_MINIMUM = "Against the exact minimum.";

  /** A quantity that is measured against both references. */
  private record Measure(String name, boolean log, ToDoubleFunction<Agreement> value) {}

  private static final Measure ERROR = new Measure("Relative error", true, Agreement::error);
  private static final Measure SCORE = new Measure("F-score", false, Agreement::score);
  private static final Measure SENSITIVITY =
      new Measure("Sensitivity", false, Agreement::sensitivity);
  private static final Measure PRECISION = new Measure("Precision", false, Agreement::precision);

  private PaperFigures() {}

  static Page page(Reproduction result) {
    boolean potts = result.name().equals("potts");
    Page page =
        new Page(
            potts ? "The paper's Potts experiment" : "The paper's mixed-model experiment",
            "The solvers of Atchad\u00e9, Fort and Moulines, with the automatic solver beside them.");
    page.fact(
        "Repeats",
        Integer.toString(result.runs().stream().mapToInt(Curve::repeat).max().orElse(0)));
    page.footer("The curves are in the CSV files beside this page.");
    page.add(endings(result.means()));
    if (potts) {
      addPotts(page, result.means());
    } else {
      addMixed(page, result);
    }
    return page;
  }

  private static Figure endings(List<Curve> means) {
    List<List<?>> rows = new ArrayList<>();
    for (Curve curve : means) {
      Curve.Point end = curve.end();
      rows.add(
          List.of(
              curve.solver(),
              curve.size(),
              end.seconds(),
              end.samples(),
              end.toMinimum().error(),
              end.toMinimum().score(),
              end.gap()));
    }
    return Figure.table(
            "Where each solver ends",
            "Means over the repeats, against the exact minimum.",
            List.of(
                "Solver",
                "p",
                "Seconds",
                "Samples",
                "Relative error",
                "F-score",
                "F above its minimum"),
            rows)
        .with("width", "whole");
  }

  private static void addPotts(Page page, List<Curve> means) {
    Map<Integer, List<Curve>> sizes =
        means.stream()
            .collect(Collectors.groupingBy(Curve::size, TreeMap::new, Collectors.toList()));
    String width = sizes.size() % 3 == 0 ? "third" : "half";
    for (Measure measure : List.of(ERROR, SCORE)) {
      for (boolean toLast : new boolean[] {true, false}) {
        sizes.forEach(
            (size, curves) ->
                page.add(
                    measured(
                            measure,
                            ", p = " + size,
                            toLast,
                            curves,
                            "seconds",
                            Curve.Point::seconds)
                        .with("width", width)));
      }
    }
  }

  private static void addMixed(Page page, Reproduction result) {
    page.add(
        new Figure(
                "supports",
                "Supports",
                "The covariates with a non-zero coefficient at the end of each solver's first run.")
            .with("names", result.supports().keySet())
            .with("ticks", result.supports().values())
            .with("x", "covariate")
            .with("width", "whole"));
    List<Curve> first = result.runs().stream().filter(curve -> curve.repeat() == 1).toList();
    for (boolean toLast : new boolean[] {true, false}) {
      for (Measure measure : List.of(ERROR, SENSITIVITY, PRECISION)) {
        page.add(
            measured(measure, " of the first run", toLast, first, "samples", Curve.Point::samples)
                .with("width", "third"));
      }
    }
    List<Curve> few = result.runs().stream().filter(curve -> curve.repeat() <= 10).toList();
    page.add(
        Figure.lines(
                "The objective, run by run",
                "F at each iterate of up to ten runs.",
                Figure.axis("iteration"),
                Figure.logAxis("F"),
                curves(few, Curve.Point::iteration, Curve.Point::objective))
            .with("width", "third"));
    page.add(
        Figure.lines(
                "The mean objective",
                "The mean of F over the repeats.",
                Figure.logAxis("samples"),
                Figure.logAxis("F"),
                curves(result.means(), Curve.Point::samples, Curve.Point::objective))
            .with("width", "third"));
    page.add(
        Figure.lines(
                "The mean excess",
                "The mean of F, less its exact minimum.",
                Figure.logAxis("samples"),
                Figure.logAxis("F above its minimum"),
                curves(result.means(), Curve.Point::samples, Curve.Point::gap))
            .with("width", "third"));
  }

  private static Figure measured(
      Measure measure,
      String suffix,
      boolean toLast,
      List<Curve> curves,
      String unit,
      ToDoubleFunction<Curve.Point> x) {
    return Figure.lines(
        measure.name + suffix,
        toLast ? TO_LAST : TO_MINIMUM,
        Figure.logAxis(unit),
        measure.log
            ? Figure.logAxis(measure.name)
            : Map.of("name", measure.name, "option", Map.of("min", 0, "max", 1)),
        curves(
            curves,
            x,
            point -> measure.value.applyAsDouble(toLast ? point.toLast() : point.toMinimum())));
  }

  private static List<Map<String, Object>> curves(
      List<Curve> curves, ToDoubleFunction<Curve.Point> x, ToDoubleFunction<Curve.Point> y) {
    return curves.stream()
        .map(curve -> Figure.curve(curve.solver(), "solid", curve.points(), POINTS, x, y))
        .toList();
  }
}

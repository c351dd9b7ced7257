package org.mcprox.experiment;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.CsvFiles;

/** Averages curves, and lays them out as tables. */
final class Curves {
  private static final List<String> HEADER =
      List.of(
          ("p,solver,repeat,iteration,samples,seconds,objective,gap,"
                  + "error_last,sen_last,prec_last,fscore_last,"
                  + "error_minimum,sen_minimum,prec_minimum,fscore_minimum")
              .split(",", -1));

  private Curves() {}

  /** The mean point by point. A run that ended sooner stays at its last point. */
  static Curve mean(List<Curve> runs) {
    Curve longest = Collections.max(runs, Comparator.comparingInt(run -> run.points().size()));
    List<Curve.Point> means = new ArrayList<>();
    for (int at = 0; at < longest.points().size(); at++) {
      List<Curve.Point> points = new ArrayList<>();
      for (Curve run : runs) {
        points.add(at < run.points().size() ? run.points().get(at) : run.end());
      }
      means.add(
          new Curve.Point(
              longest.points().get(at).iteration(),
              mean(points, Curve.Point::samples),
              mean(points, Curve.Point::seconds),
              mean(points, Curve.Point::objective),
              mean(points, Curve.Point::gap),
              meanAgreement(points.stream().map(Curve.Point::toLast).toList()),
              meanAgreement(points.stream().map(Curve.Point::toMinimum).toList())));
    }
    return new Curve(longest.size(), longest.solver(), 0, means);
  }

  private static Agreement meanAgreement(List<Agreement> all) {
    return new Agreement(
        mean(all, Agreement::error),
        mean(all, Agreement::sensitivity),
        mean(all, Agreement::precision),
        mean(all, Agreement::score));
  }

  private static <T> double mean(List<T> items, ToDoubleFunction<T> figure) {
    return items.stream().mapToDouble(figure).average().orElseThrow();
  }

  static OutputFile file(String name, List<Curve> curves) {
    return CsvFiles.streamed(
        name,
        HEADER,
        () -> curves.stream().flatMap(curve -> curve.points().stream().map(at -> row(curve, at))));
  }

  private static List<?> row(Curve curve, Curve.Point point) {
    List<Object> row = new ArrayList<>(List.of(curve.size(), curve.solver(), curve.repeat()));
    row.addAll(List.of(point.iteration(), point.samples(), (float) point.seconds()));
    row.addAll(List.of(point.objective(), (float) point.gap()));
    for (Agreement to : List.of(point.toLast(), point.toMinimum())) {
      row.addAll(List.of((float) to.error(), (float) to.sensitivity()));
      row.addAll(List.of((float) to.precision(), (float) to.score()));
    }
    return row;
  }

  /** Where each curve ends, against the minimum. */
  static String table(List<Curve> means) {
    StringBuilder text =
        new StringBuilder(
            "    p  Solver        Samples  Seconds   Error    Sen   Prec  F-score  F - min F\n");
    for (Curve curve : means) {
      Curve.Point end = curve.end();
      Agreement to = end.toMinimum();
      text.append(
          String.format(
              Locale.ROOT,
              "%5d  %-9s %,11.0f %8.2f %6.2f%% %6.3f %6.3f %8.3f %10.2e\n",
              curve.size(),
              curve.solver(),
              end.samples(),
              end.seconds(),
              100 * to.error(),
              to.sensitivity(),
              to.precision(),
              to.score(),
              end.gap()));
    }
    return text.toString();
  }
}

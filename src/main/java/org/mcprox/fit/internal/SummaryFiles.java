package org.mcprox.fit.internal;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.mcprox.fit.FitSummary;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.PathPoint;
import org.mcprox.internal.Version;
import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.CsvFiles;
import org.mcprox.io.internal.Json;
import org.mcprox.solver.Progress;

/** The files that every fit writes: summary.json, trace.csv, and those of its selection. */
public final class SummaryFiles {
  private SummaryFiles() {}

  public static List<OutputFile> of(RunSummary summary, Map<String, Object> modelFields) {
    List<OutputFile> files =
        new ArrayList<>(List.of(json(summary, modelFields), trace(summary), path(summary)));
    if (summary.selection().isPresent()) {
      files.add(
          CsvFiles.streamed(
              "close-calls.csv",
              List.of("term", "selected", "margin"),
              () ->
                  summary.closeCalls().stream()
                      .map(call -> List.of(call.term(), call.selected(), call.margin()))));
    }
    return files;
  }

  static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  private static OutputFile json(RunSummary summary, Map<String, Object> modelFields) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("converged", summary.converged());
    fields.put("status", word(summary.status()));
    fields.put("verdict", summary.verdict());
    fields.put("lambda", summary.lambda());
    summary.selection().ifPresent(selection -> fields.put("selection", word(selection)));
    summary.gamma().ifPresent(gamma -> fields.put("gamma", gamma));
    summary
        .selection()
        .ifPresent(selection -> fields.put("closeCalls", summary.closeCalls().size()));
    summary
        .logLikelihood()
        .ifPresent(
            logLikelihood -> {
              fields.put("logLik", logLikelihood.value());
              fields.put("logLikSe", logLikelihood.standardError());
            });
    fields.put("iterations", summary.iterations());
    fields.put("samples", summary.samples());
    fields.put("seconds", Math.round(summary.seconds() * 1e3) / 1e3);
    fields.put("device", summary.device());
    fields.put("kernels", summary.kernelsUsed().repeatable());
    fields.put("gradient", word(summary.gradient()));
    fields.put("seed", summary.seed());
    fields.putAll(modelFields);
    fields.put("warnings", summary.warnings());
    fields.put("version", Version.NUMBER);
    fields.put("inputSha256", summary.inputHash());
    return Json.file("summary.json", fields);
  }

  private static OutputFile trace(FitSummary summary) {
    List<List<?>> rows = new ArrayList<>();
    for (Progress row : summary.trace()) {
      rows.add(
          List.of(
              row.iteration(),
              row.stage(),
              row.samples(),
              row.nonZeros(),
              row.objective(),
              row.gap(),
              row.target(),
              row.change()));
    }
    return CsvFiles.of(
        "trace.csv",
        List.of(
            "iteration", "stage", "samples", "nonzeros", "objective", "gap", "target", "change"),
        rows);
  }

  private static OutputFile path(FitSummary summary) {
    List<List<?>> rows = new ArrayList<>();
    for (PathPoint point : summary.path()) {
      LogLikelihood fit = point.logLikelihood();
      rows.add(
          List.of(
              point.lambda(),
              point.nonZeros(),
              fit.value(),
              fit.standardError(),
              point.criterion(),
              point.selected(),
              point.unprunedCriterion()));
    }
    if (rows.isEmpty()) {
      LogLikelihood fit = summary.logLikelihood().orElse(new LogLikelihood(Double.NaN, Double.NaN));
      rows.add(
          CsvFiles.row(summary.lambda(), null, fit.value(), fit.standardError(), null, true, null));
    }
    return CsvFiles.of(
        "path.csv",
        List.of(
            "lambda",
            "nonzeros",
            "logLik",
            "logLikSe",
            "criterion",
            "selected",
            "unprunedCriterion"),
        rows);
  }
}

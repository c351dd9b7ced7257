package org.mcprox.mixed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.CsvFiles;

/** A mixed fit's own files. */
final class MixedFiles {
  private MixedFiles() {}

  static List<OutputFile> of(MixedFit fit) {
    List<List<?>> spreads = new ArrayList<>();
    List<List<?>> correlations = new ArrayList<>();
    for (int at = 0; at < fit.random().size(); at++) {
      RandomEffects random = fit.random().get(at);
      List<String> terms = random.terms();
      for (int a = 0; a < terms.size(); a++) {
        Interval ends = fit.sdInterval(at, a);
        spreads.add(
            List.of(random.group(), terms.get(a), random.sd(a), ends.lower(), ends.upper()));
        for (int b = 0; b < a && random.isCorrelated(); b++) {
          correlations.add(
              List.of(random.group(), terms.get(b), terms.get(a), random.correlation(a, b)));
        }
      }
    }
    List<OutputFile> files = new ArrayList<>();
    files.add(
        CsvFiles.streamed(
            "coefficients.csv",
            List.of("term", "estimate", "se", "lower", "upper", "penalized", "z", "p"),
            () ->
                fit.coefficients().stream()
                    .map(
                        c ->
                            List.of(
                                c.term(),
                                c.estimate(),
                                c.standardError(),
                                c.lower(),
                                c.upper(),
                                c.penalized(),
                                c.z(),
                                c.pValue()))));
    files.add(CsvFiles.of("random.csv", List.of("group", "term", "sd", "lower", "upper"), spreads));
    if (!fit.estimated().isEmpty()) {
      files.add(covariance(fit));
    }
    if (!correlations.isEmpty()) {
      files.add(
          CsvFiles.of(
              "correlations.csv", List.of("group", "term", "other", "correlation"), correlations));
    }
    files.add(
        CsvFiles.streamed(
            "effects.csv",
            List.of("group", "level", "term", "mean", "sd"),
            () -> fit.random().stream().flatMap(MixedFiles::effects)));
    files.add(StoredModel.file(fit.model()));
    return files;
  }

  private static Stream<List<?>> effects(RandomEffects random) {
    List<String> levels = random.levels();
    List<String> terms = random.terms();
    return IntStream.range(0, levels.size() * terms.size())
        .mapToObj(
            at -> {
              int level = at / terms.size();
              int term = at % terms.size();
              return List.of(
                  random.group(),
                  levels.get(level),
                  terms.get(term),
                  random.conditionalMean(level, term),
                  random.conditionalSd(level, term));
            });
  }

  private static OutputFile covariance(MixedFit fit) {
    List<String> terms = fit.estimated();
    return CsvFiles.streamed(
        "covariance.csv",
        Stream.concat(Stream.of("term"), terms.stream()).toList(),
        () -> {
          double[][] matrix = fit.covariance();
          return IntStream.range(0, matrix.length)
              .mapToObj(
                  row ->
                      Stream.<Object>concat(
                              Stream.of(terms.get(row)), Arrays.stream(matrix[row]).boxed())
                          .toList());
        });
  }
}

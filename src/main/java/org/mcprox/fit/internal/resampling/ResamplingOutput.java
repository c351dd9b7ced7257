package org.mcprox.fit.internal.resampling;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.mcprox.fit.Resampling;
import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.CsvFiles;
import org.mcprox.io.internal.Messages;

/** The files, the summary's fields and the text of a fit's replicates. */
public final class ResamplingOutput {
  private ResamplingOutput() {}

  public static List<OutputFile> files(Resampling results) {
    List<OutputFile> files = new ArrayList<>();
    if (!results.bootstrap().isEmpty()) {
      List<String> header =
          new ArrayList<>(
              results.bootstrap().get(0).names().size() == 2
                  ? List.of("from", "to")
                  : List.of("term"));
      header.addAll(List.of("estimate", "selected", "lower", "upper"));
      files.add(
          CsvFiles.streamed(
              "bootstrap.csv",
              header,
              () ->
                  results.bootstrap().stream()
                      .map(
                          row ->
                              Stream.<Object>concat(
                                      row.names().stream(),
                                      Stream.of(
                                          row.estimate(), row.selected(), row.lower(), row.upper()))
                                  .toList())));
    }
    if (!results.stability().isEmpty()) {
      files.add(
          CsvFiles.streamed(
              "stability.csv",
              List.of("measure", "dropped", "correlation"),
              () ->
                  results.stability().stream()
                      .map(row -> List.of(row.measure(), row.dropped(), row.correlation()))));
    }
    results
        .groups()
        .ifPresent(
            groups ->
                files.add(
                    CsvFiles.streamed(
                        "differences.csv",
                        List.of("from", "to", "difference", "p", "pAdjusted", "first", "second"),
                        () ->
                            groups.edges().stream()
                                .map(
                                    row ->
                                        List.of(
                                            row.from(),
                                            row.to(),
                                            row.first() - row.second(),
                                            row.p(),
                                            row.pAdjusted(),
                                            row.first(),
                                            row.second())))));
    return files;
  }

  public static Map<String, Object> fields(Resampling results) {
    Map<String, Object> fields = new LinkedHashMap<>();
    if (!results.tallies().isEmpty()) {
      fields.put(
          "replicates",
          results.tallies().stream()
              .collect(
                  Collectors.toMap(
                      Resampling.Tally::kind,
                      tally ->
                          Map.of(
                              "wanted",
                              tally.wanted(),
                              "finished",
                              tally.finished(),
                              "constantColumn",
                              tally.constantColumn(),
                              "weakRidge",
                              tally.weakRidge(),
                              "notConverged",
                              tally.notConverged(),
                              "failed",
                              tally.failed()))));
    }
    if (!results.csCoefficients().isEmpty()) {
      fields.put("cs", results.csCoefficients());
    }
    results
        .groups()
        .ifPresent(
            groups ->
                fields.put(
                    "comparison",
                    Map.of(
                        "first",
                        groups.first(),
                        "second",
                        groups.second(),
                        "structure",
                        groups.structure(),
                        "structureP",
                        groups.structureP(),
                        "strength",
                        groups.strength(),
                        "strengthP",
                        groups.strengthP())));
    return fields;
  }

  public static String text(Resampling results) {
    StringBuilder text = new StringBuilder();
    results
        .tallies()
        .forEach(
            tally ->
                text.append(
                    String.format(
                        Locale.ROOT,
                        "Replicates (%s): %,d of %,d\n",
                        tally.kind(),
                        tally.finished(),
                        tally.wanted())));
    if (!results.bootstrap().isEmpty()) {
      List<Resampling.Estimate> kept =
          results.bootstrap().stream().filter(row -> row.estimate() != 0).toList();
      text.append(
          String.format(
              Locale.ROOT,
              "Bootstrap: of %,d estimates that are not zero, %,d have a 95%% interval that excludes zero; see bootstrap.csv\n",
              kept.size(),
              kept.stream().filter(row -> row.lower() > 0 || row.upper() < 0).count()));
    }
    if (!results.csCoefficients().isEmpty()) {
      text.append(
          results.csCoefficients().entrySet().stream()
              .map(cs -> String.format(Locale.ROOT, "%s %.2f", cs.getKey(), cs.getValue()))
              .collect(
                  Collectors.joining(
                      ", ", "CS coefficients, of which 0.5 or more is stable: ", "\n")));
    }
    results
        .groups()
        .ifPresent(
            groups ->
                text.append(
                    String.format(
                        Locale.ROOT,
                        "Groups %s and %s: largest difference in an edge %.3f (p = %.3g), difference in total strength %.3f (p = %.3g)\nEdges that differ at 5%%, allowing for their number: %d; see differences.csv\n",
                        Messages.quote(groups.first()),
                        Messages.quote(groups.second()),
                        groups.structure(),
                        groups.structureP(),
                        groups.strength(),
                        groups.strengthP(),
                        groups.edges().stream().filter(edge -> edge.pAdjusted() <= 0.05).count())));
    return text.isEmpty() ? "" : text + "\n";
  }
}

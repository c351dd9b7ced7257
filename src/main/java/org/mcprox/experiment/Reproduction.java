package org.mcprox.experiment;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.CsvFiles;
import org.mcprox.io.internal.Messages;
import org.mcprox.io.internal.ResultFolder;

/**
 * What one of the paper's experiments gave.
 *
 * @param name "potts" or "mixed"
 * @param runs a curve for each size, solver and repeat
 * @param means a curve for each size and solver: the mean of its runs
 * @param supports for "mixed", the covariates, counted from 1, with a non-zero coefficient: in the
 *     truth, at the minimum, and at the end of each solver's first run
 */
public record Reproduction(
    String name, List<Curve> runs, List<Curve> means, Map<String, List<Integer>> supports) {
  /** A table of where each solver ends, on average, against the exact minimum. */
  public String describe() {
    return "The last iterate against the exact minimum, as the mean of "
        + Messages.count(runs.size() / means.size(), "run")
        + ":\n\n"
        + Curves.table(means);
  }

  /** Writes runs.csv, means.csv, any supports.csv, and any more files such as a report. */
  public void save(Path folder, OutputFile... more) {
    List<OutputFile> files = new ArrayList<>(List.of(more));
    files.add(Curves.file("runs.csv", runs));
    files.add(Curves.file("means.csv", means));
    List<List<?>> rows = new ArrayList<>();
    supports.forEach((source, terms) -> terms.forEach(j -> rows.add(List.of(source, "x" + j))));
    if (!supports.isEmpty()) {
      files.add(CsvFiles.of("supports.csv", List.of("solver", "term"), rows));
    }
    ResultFolder.write(folder, files);
  }
}

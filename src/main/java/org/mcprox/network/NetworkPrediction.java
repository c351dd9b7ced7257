package org.mcprox.network;

import java.nio.file.Path;
import java.util.List;
import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.CsvFiles;
import org.mcprox.io.internal.ResultFolder;

/** The distribution of each missing cell of a table, given the observed cells of its row. */
public final class NetworkPrediction {
  /**
   * One state of one missing cell.
   *
   * @param row counted from 0
   * @param standardError of the Monte Carlo estimate; 0 if the probability is exact
   */
  public record Entry(
      int row, String node, String state, double probability, double standardError) {}

  private final List<Entry> entries;

  NetworkPrediction(List<Entry> entries) {
    this.entries = List.copyOf(entries);
  }

  /** By row, then node, then state. Empty if no cell is missing. */
  public List<Entry> entries() {
    return entries;
  }

  /** Writes CSV with the columns row (counted from 1), node, state, probability and se. */
  public void save(Path file) {
    OutputFile csv =
        CsvFiles.streamed(
            "predictions.csv",
            List.of("row", "node", "state", "probability", "se"),
            () ->
                entries.stream()
                    .map(
                        entry ->
                            List.of(
                                entry.row() + 1,
                                entry.node(),
                                entry.state(),
                                entry.probability(),
                                entry.standardError())));
    ResultFolder.writeFile(file, csv.content());
  }
}

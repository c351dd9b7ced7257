package org.mcprox.network;

import java.nio.file.Path;
import java.util.stream.IntStream;
import org.mcprox.io.OutputFile;
import org.mcprox.io.Table;
import org.mcprox.io.internal.CsvFiles;
import org.mcprox.io.internal.ResultFolder;
import org.mcprox.network.internal.data.StateCoding;
import org.mcprox.network.internal.sampling.NetworkSampler;

/** Rows drawn from a network, with the verdict of the mixing check. */
public final class NetworkSample {
  private final StateCoding coding;
  private final byte[][] cells;
  private final boolean mixed;
  private final int sweeps;

  NetworkSample(StateCoding coding, NetworkSampler.Draws draws) {
    this.coding = coding;
    cells = draws.cells();
    mixed = draws.mixed();
    sweeps = draws.sweeps();
  }

  /** With states spelled as in the data that was fitted. */
  public Table table() {
    Table.Builder table = Table.builder();
    for (int site = 0; site < cells.length; site++) {
      String[] labels = new String[cells[site].length];
      for (int row = 0; row < labels.length; row++) {
        labels[row] = label(site, row);
      }
      table.add(coding.names().get(site), labels);
    }
    return table.build();
  }

  /** Whether chains from opposite starts came to agree. If not, the rows are not to be trusted. */
  public boolean mixed() {
    return mixed;
  }

  /** The mixing check in plain words. */
  public String verdict() {
    return mixed
        ? "Mixed: chains from opposite starts agreed within "
            + sweeps
            + " sweeps, and a chain's rows are that far apart."
        : "Not mixed: chains from opposite starts still disagree after "
            + sweeps
            + " sweeps, so these rows may give the model's modes the wrong shares.";
  }

  /** Writes the rows as CSV. */
  public void save(Path file) {
    OutputFile csv =
        CsvFiles.streamed(
            "sample.csv",
            coding.names(),
            () ->
                IntStream.range(0, cells[0].length)
                    .mapToObj(
                        row ->
                            IntStream.range(0, cells.length)
                                .mapToObj(site -> label(site, row))
                                .toList()));
    ResultFolder.writeFile(file, csv.content());
  }

  private String label(int site, int row) {
    return coding.label(site, cells[site][row] & 0xff);
  }
}

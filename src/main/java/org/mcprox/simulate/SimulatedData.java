package org.mcprox.simulate;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import org.mcprox.io.Table;
import org.mcprox.io.internal.ResultFolder;

/** A table drawn from a model, with the parameters that made it. */
public interface SimulatedData {
  /** The table, as if read back from its file. */
  Table table();

  /**
   * Writes the table to a file such as {@code data.csv}, and the truth to {@code data.truth.csv}.
   *
   * @return the truth's file
   */
  default Path save(Path file) {
    String name = String.valueOf(file.getFileName());
    Path truth = file.resolveSibling(name.replaceFirst("(?i)(\\.csv)?$", ".truth.csv"));
    ResultFolder.checkWritableFile(truth);
    ResultFolder.writeFile(file, this::writeData);
    ResultFolder.writeFile(truth, this::writeTruth);
    return truth;
  }

  /** Writes the table as CSV with a header, and leaves the stream open. */
  void writeData(OutputStream out) throws IOException;

  /** Writes the model's non-zero parameters as CSV, and leaves the stream open. */
  void writeTruth(OutputStream out) throws IOException;
}

package org.mcprox.protein;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.CsvFiles;
import org.mcprox.io.internal.ResultFolder;

/** The energies of sequences under a model. Only their differences have a meaning. */
public final class Energies implements OutputFile.Content {
  private final List<String> names;
  private final double[] values;

  Energies(List<String> names, double[] values) {
    this.names = names;
    this.values = values;
  }

  /** In the order of the sequences. */
  public double[] values() {
    return values.clone();
  }

  /** Writes CSV: {@code name,energy}. */
  @Override
  public void writeTo(OutputStream out) throws IOException {
    List<List<Object>> rows =
        IntStream.range(0, values.length)
            .mapToObj(at -> List.<Object>of(names.get(at), values[at]))
            .toList();
    CsvFiles.of("energies.csv", List.of("name", "energy"), rows).content().writeTo(out);
  }

  public void save(Path file) {
    ResultFolder.writeFile(file, this);
  }
}

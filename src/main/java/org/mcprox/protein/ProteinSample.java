package org.mcprox.protein;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.ResultFolder;

/** Sequences drawn from a model, with the verdict of the mixing check. */
public final class ProteinSample implements OutputFile.Content {
  private final byte[] letters;
  private final int length;
  private final int sweeps;
  private final boolean mixed;
  private final List<String> warnings;

  ProteinSample(byte[] letters, int length, int sweeps, boolean mixed, List<String> warnings) {
    this.letters = letters;
    this.length = length;
    this.sweeps = sweeps;
    this.mixed = mixed;
    this.warnings = warnings;
  }

  public List<String> sequences() {
    return IntStream.range(0, letters.length / length)
        .mapToObj(index -> new String(letters, index * length, length, StandardCharsets.US_ASCII))
        .toList();
  }

  /** The least number of sweeps that a chain made. */
  public int sweeps() {
    return sweeps;
  }

  /**
   * Whether the chains forget their past in that many sweeps. If not, a warning says what to do.
   */
  public boolean mixed() {
    return mixed;
  }

  public List<String> warnings() {
    return warnings;
  }

  /** Writes FASTA, with the names sample1, sample2 and so on. */
  @Override
  public void writeTo(OutputStream stream) throws IOException {
    OutputStream out = new BufferedOutputStream(stream);
    for (int index = 0; index < letters.length / length; index++) {
      out.write((">sample" + (index + 1) + "\n").getBytes(StandardCharsets.US_ASCII));
      out.write(letters, index * length, length);
      out.write('\n');
    }
    out.flush();
  }

  public void save(Path file) {
    ResultFolder.writeFile(file, this);
  }
}

package org.mcprox.protein.internal.files;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Workers;
import org.mcprox.io.OutputFile;
import org.mcprox.protein.internal.alignment.CodedAlignment;
import org.mcprox.protein.internal.data.Frequencies;
import org.mcprox.protein.internal.fitting.Penalties;
import org.mcprox.protein.internal.model.PottsParameters;

/** A model in the binary format of plmc's {@code -o}: little-endian, with floats of 32 bits. */
@SuppressWarnings("ArrayRecordComponent")
public record PlmcParameters(
    CodedAlignment alignment,
    PottsParameters model,
    String wildType,
    double[] weights,
    double identity,
    Penalties penalties,
    int iterations) {
  /** Readers take a negative penalty on the fields for the mark of a mean-field model. */
  private static final float FIELD_PENALTY = 0;

  public OutputFile file() {
    return new OutputFile("model.params", this::write);
  }

  private void write(OutputStream out) throws IOException {
    int sites = model.sites();
    int q = model.states();
    Frequencies data;
    try (Workers alone = new Workers(1)) {
      data = Frequencies.of(alignment, weights, alone);
    }
    ByteBuffer head = buffer(40 + q + 4 * weights.length + 5 * sites + 8 * sites * q);
    head.putInt(sites).putInt(q).putInt(weights.length).putInt(0).putInt(iterations);
    // plmc's penalties are on the summed log-likelihood, and its ridge has no half.
    head.putFloat((float) (1 - identity))
        .putFloat(FIELD_PENALTY)
        .putFloat((float) (penalties.ridge() * data.effective() / 2))
        .putFloat((float) (penalties.lambda() * data.effective()))
        .putFloat((float) data.effective());
    head.put(alignment.alphabet().letters().getBytes(StandardCharsets.US_ASCII));
    Arrays.stream(weights).forEach(weight -> head.putFloat((float) weight));
    wildType
        .chars()
        .forEach(
            letter ->
                head.put(
                    (byte) (alignment.alphabet().letters().indexOf(letter) < 0 ? '-' : letter)));
    Arrays.stream(alignment.sites().numbers()).forEach(head::putInt);
    head.asFloatBuffer().put(data.singles()).put(model.fields());
    out.write(head.array(), head.arrayOffset(), head.capacity());
    ByteBuffer block = buffer(4 * q * q);
    for (float[] values : List.of(data.pairs(), model.couplings())) {
      for (int low = 0; low < sites; low++) {
        for (int high = low + 1; high < sites; high++) {
          block.asFloatBuffer().put(values, Pairs.index(low, high) * q * q, q * q);
          out.write(block.array(), block.arrayOffset(), block.capacity());
        }
      }
    }
  }

  private static ByteBuffer buffer(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}

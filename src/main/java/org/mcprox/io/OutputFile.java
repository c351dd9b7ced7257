package org.mcprox.io;

import java.io.IOException;
import java.io.OutputStream;

/**
 * A result file that has not been written yet.
 *
 * @param name its name in the result folder
 * @param content what writes its bytes
 */
public record OutputFile(String name, Content content) {
  /** Writes a file's bytes, and leaves the stream open. */
  @FunctionalInterface
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }
}

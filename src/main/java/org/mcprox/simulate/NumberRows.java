package org.mcprox.simulate;

import java.io.IOException;
import java.io.OutputStream;

/** Writes rows of whole and fixed-point numbers as CSV, without making a string for each cell. */
final class NumberRows {
  private static final int LONGEST_CELL = 24;

  private final OutputStream out;
  private final byte[] buffer = new byte[1 << 16];
  private int size;
  private boolean rowStarted;

  NumberRows(OutputStream out) {
    this.out = out;
  }

  /** A cell of ASCII that needs no quotes, followed by a number, such as {@code x12}. */
  void name(String prefix, int number) throws IOException {
    text(prefix);
    digits(number, 1);
  }

  void text(String text) throws IOException {
    startCell();
    for (int at = 0; at < text.length(); at++) {
      buffer[size++] = (byte) text.charAt(at);
    }
  }

  void whole(int number) throws IOException {
    startCell();
    digits(number, 1);
  }

  /** A number with three or four decimals. */
  void fixed(double number, int decimals) throws IOException {
    startCell();
    int scale = decimals == 3 ? 1000 : 10000;
    long scaled = Math.round(Math.abs(number) * scale);
    if (number < 0 && scaled > 0) {
      buffer[size++] = '-';
    }
    digits((int) (scaled / scale), 1);
    buffer[size++] = '.';
    digits((int) (scaled % scale), decimals);
  }

  void endRow() {
    buffer[size++] = '\n';
    rowStarted = false;
  }

  void flush() throws IOException {
    out.write(buffer, 0, size);
    size = 0;
  }

  private void startCell() throws IOException {
    if (size > buffer.length - 2 * LONGEST_CELL) {
      flush();
    }
    if (rowStarted) {
      buffer[size++] = ',';
    }
    rowStarted = true;
  }

  private void digits(int number, int least) {
    int count = 1;
    for (int rest = number; rest >= 10; rest /= 10) {
      count++;
    }
    count = Math.max(count, least);
    for (int at = size + count - 1, rest = number; at >= size; at--, rest /= 10) {
      buffer[at] = (byte) ('0' + rest % 10);
    }
    size += count;
  }
}

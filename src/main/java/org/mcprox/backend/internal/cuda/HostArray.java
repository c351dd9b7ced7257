package org.mcprox.backend.internal.cuda;

import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.util.Objects;
import java.util.function.ObjLongConsumer;

/**
 * The first so many bytes of a Java array, which is copied in pieces.
 *
 * @param into fills a buffer from the array, starting at a byte
 * @param from the reverse
 */
record HostArray(long bytes, ObjLongConsumer<ByteBuffer> into, ObjLongConsumer<ByteBuffer> from) {
  static HostArray of(byte[] values) {
    return new HostArray(
        values.length,
        (piece, at) -> piece.put(values, (int) at, piece.remaining()),
        (piece, at) -> piece.get(values, (int) at, piece.remaining()));
  }

  static HostArray of(int[] values) {
    return new HostArray(
        4L * values.length,
        (piece, at) -> piece.asIntBuffer().put(values, (int) (at / 4), piece.remaining() / 4),
        (piece, at) -> piece.asIntBuffer().get(values, (int) (at / 4), piece.remaining() / 4));
  }

  static HostArray of(long[] values) {
    return new HostArray(
        8L * values.length,
        (piece, at) -> piece.asLongBuffer().put(values, (int) (at / 8), piece.remaining() / 8),
        (piece, at) -> piece.asLongBuffer().get(values, (int) (at / 8), piece.remaining() / 8));
  }

  static HostArray of(float[] values) {
    return of(values, values.length);
  }

  static HostArray of(float[] values, int count) {
    Objects.checkFromIndexSize(0, count, values.length);
    return new HostArray(
        4L * count,
        (piece, at) -> piece.asFloatBuffer().put(values, (int) (at / 4), piece.remaining() / 4),
        (piece, at) -> piece.asFloatBuffer().get(values, (int) (at / 4), piece.remaining() / 4));
  }

  static HostArray of(double[] values) {
    return of(new double[][] {values});
  }

  /** Rows of one length, one after another. */
  static HostArray of(double[][] rows) {
    return new HostArray(
        rows.length == 0 ? 0 : 8L * rows.length * rows[0].length,
        (piece, at) -> copy(rows, at / 8, piece.asDoubleBuffer(), true),
        (piece, at) -> copy(rows, at / 8, piece.asDoubleBuffer(), false));
  }

  private static void copy(double[][] rows, long first, DoubleBuffer piece, boolean into) {
    int length = rows[0].length;
    while (piece.hasRemaining()) {
      long at = first + piece.position();
      int column = (int) (at % length);
      int count = Math.min(piece.remaining(), length - column);
      if (into) {
        piece.put(rows[(int) (at / length)], column, count);
      } else {
        piece.get(rows[(int) (at / length)], column, count);
      }
    }
  }
}

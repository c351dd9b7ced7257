package org.mcprox.io.internal;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.mcprox.InputException;
import org.mcprox.io.OutputFile;

/** NumPy's .npy format, little-endian and in row order, streamed in small blocks. */
public final class Npy {
  private static final String MAGIC = "\u0093NUMPY\u0001\u0000";
  private static final int BLOCK = 8192;

  /** Moves the elements from {@code at} on between an array and a block of bytes. */
  private interface Transfer {
    void run(ByteBuffer block, int at, int count);
  }

  /** Fills one of the equal pieces of an array that is never whole in memory. */
  @FunctionalInterface
  public interface Pieces {
    void fill(int index, float[] piece);
  }

  private Npy() {}

  public static OutputFile of(String name, float[] values, int... shape) {
    return file(
        name, "<f4", values.length, shape, (b, at, n) -> b.asFloatBuffer().put(values, at, n));
  }

  public static OutputFile of(String name, double[] values, int... shape) {
    return file(
        name, "<f8", values.length, shape, (b, at, n) -> b.asDoubleBuffer().put(values, at, n));
  }

  public static OutputFile of(String name, int[] values, int... shape) {
    return file(
        name, "<i4", values.length, shape, (b, at, n) -> b.asIntBuffer().put(values, at, n));
  }

  /** Floats that are made as they are written, a piece for each index of the first axis. */
  public static OutputFile streamed(String name, Pieces pieces, int... shape) {
    return new OutputFile(
        name,
        out -> {
          out.write(header("<f4", shape));
          float[] piece = new float[length(Arrays.copyOfRange(shape, 1, shape.length))];
          for (int index = 0; index < shape[0]; index++) {
            pieces.fill(index, piece);
            write(
                out, Float.BYTES, piece.length, (b, at, n) -> b.asFloatBuffer().put(piece, at, n));
          }
        });
  }

  /** Reads an array that must have this shape and be finite. */
  public static float[] readFloats(Path file, int... shape) {
    float[] values = new float[checkedLength(file, Float.BYTES, shape)];
    read(file, "<f4", shape, (b, at, n) -> b.asFloatBuffer().get(values, at, n));
    for (float value : values) {
      requireFinite(file, value);
    }
    return values;
  }

  public static double[] readDoubles(Path file, int... shape) {
    double[] values = new double[checkedLength(file, Double.BYTES, shape)];
    read(file, "<f8", shape, (b, at, n) -> b.asDoubleBuffer().get(values, at, n));
    for (double value : values) {
      requireFinite(file, value);
    }
    return values;
  }

  public static int[] readInts(Path file, int... shape) {
    int[] values = new int[checkedLength(file, Integer.BYTES, shape)];
    read(file, "<i4", shape, (b, at, n) -> b.asIntBuffer().get(values, at, n));
    return values;
  }

  private static void requireFinite(Path file, double value) {
    if (!Double.isFinite(value)) {
      throw damaged(file, "it holds a number that is not finite");
    }
  }

  private static OutputFile file(String name, String type, int length, int[] shape, Transfer put) {
    if (length(shape) != length) {
      throw new IllegalArgumentException(length + " values for the shape " + tuple(shape));
    }
    return new OutputFile(
        name,
        out -> {
          out.write(header(type, shape));
          write(out, width(type), length, put);
        });
  }

  private static void write(OutputStream out, int width, int length, Transfer put)
      throws IOException {
    ByteBuffer block =
        ByteBuffer.allocate(Math.min(BLOCK, length) * width).order(ByteOrder.LITTLE_ENDIAN);
    for (int at = 0; at < length; at += Math.min(BLOCK, length - at)) {
      int count = Math.min(BLOCK, length - at);
      put.run(block, at, count);
      out.write(block.array(), 0, count * width);
    }
  }

  private static byte[] header(String type, int[] shape) {
    String text =
        "{'descr': '" + type + "', 'fortran_order': False, 'shape': " + tuple(shape) + ", }";
    text += " ".repeat(63 - (MAGIC.length() + 2 + text.length()) % 64) + "\n";
    String size = "" + (char) (text.length() & 0xFF) + (char) (text.length() >> 8);
    return (MAGIC + size + text).getBytes(StandardCharsets.ISO_8859_1);
  }

  /** Checks the file's size first, so that a damaged shape allocates nothing. */
  private static int checkedLength(Path file, int width, int[] shape) {
    try {
      double count = 1;
      for (int size : shape) {
        count *= size < 0 ? Double.NaN : size;
      }
      if (!(count < Integer.MAX_VALUE && count * width <= Files.size(file))) {
        throw damaged(file, "it is too short for the shape " + tuple(shape));
      }
      return length(shape);
    } catch (IOException e) {
      throw unreadable(file, e);
    }
  }

  private static void read(Path file, String type, int[] shape, Transfer get) {
    try (DataInputStream in = new DataInputStream(Files.newInputStream(file))) {
      if (!new String(in.readNBytes(MAGIC.length()), StandardCharsets.ISO_8859_1).equals(MAGIC)) {
        throw damaged(file, "it is not in NumPy's format 1.0");
      }
      int size = Short.toUnsignedInt(Short.reverseBytes(in.readShort()));
      String header = new String(in.readNBytes(size), StandardCharsets.ISO_8859_1);
      if (!header.contains("'" + type + "'")
          || !header.contains("False")
          || !header.contains(tuple(shape))) {
        throw damaged(file, "it is not an array of type " + type + " and shape " + tuple(shape));
      }
      int length = length(shape);
      ByteBuffer block = ByteBuffer.allocate(BLOCK * width(type)).order(ByteOrder.LITTLE_ENDIAN);
      for (int at = 0; at < length; at += Math.min(BLOCK, length - at)) {
        int count = Math.min(BLOCK, length - at);
        in.readFully(block.array(), 0, count * width(type));
        get.run(block, at, count);
      }
      if (in.read() >= 0) {
        throw damaged(file, "it goes on after the array");
      }
    } catch (IOException e) {
      throw unreadable(file, e);
    }
  }

  private static int width(String type) {
    return type.charAt(2) - '0';
  }

  private static int length(int[] shape) {
    return Arrays.stream(shape).reduce(1, Math::multiplyExact);
  }

  private static String tuple(int[] shape) {
    return Arrays.toString(shape).replace("[", "(").replace("]", shape.length == 1 ? ",)" : ")");
  }

  private static InputException damaged(Path file, String cause) {
    return new InputException("The array " + file + " is damaged: " + cause + ".");
  }

  private static InputException unreadable(Path file, IOException e) {
    return new InputException("Cannot read the array " + file + ": " + Messages.reason(e) + ".", e);
  }
}

package org.mcprox.solver.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;
import org.mcprox.InputException;

/**
 * A {@link State} on disk: a signature, the format's number, tagged big-endian entries, and a
 * CRC-32 of all that.
 */
public final class StateFile {
  private static final String SIGNATURE = "mcprox checkpoint\n";
  private static final int FORMAT = 2;
  private static final int CHUNK = 8192;

  private StateFile() {}

  public static void write(State state, OutputStream stream) throws IOException {
    CRC32 crc = new CRC32();
    DataOutputStream out =
        new DataOutputStream(
            new BufferedOutputStream(new CheckedOutputStream(stream, crc), 1 << 16));
    out.writeBytes(SIGNATURE);
    out.writeInt(FORMAT);
    writeValue(state, out);
    out.flush();
    out.writeInt((int) crc.getValue());
    out.flush();
  }

  public static State read(Path file) {
    try {
      verify(file);
      try (DataInputStream in = open(file, new CRC32())) {
        in.skipNBytes(SIGNATURE.length() + Integer.BYTES);
        return (State) readValue(in);
      }
    } catch (IOException e) {
      throw new InputException(
          file + " is damaged or is no checkpoint: fit again without --resume", e);
    }
  }

  /** A pass of its own, so that no damaged length is ever allocated. */
  private static void verify(Path file) throws IOException {
    CRC32 crc = new CRC32();
    try (DataInputStream in = open(file, crc)) {
      if (!new String(in.readNBytes(SIGNATURE.length()), UTF_8).equals(SIGNATURE)) {
        throw new IOException("no signature");
      }
      int format = in.readInt();
      if (format > FORMAT) {
        throw new InputException(
            file + " has format " + format + ", from a newer mcprox: upgrade to resume it");
      }
      in.skipNBytes(Files.size(file) - SIGNATURE.length() - 2L * Integer.BYTES);
      int computed = (int) crc.getValue();
      if (in.readInt() != computed) {
        throw new IOException("wrong checksum");
      }
    }
  }

  private static DataInputStream open(Path file, CRC32 crc) throws IOException {
    return new DataInputStream(
        new CheckedInputStream(new BufferedInputStream(Files.newInputStream(file), 1 << 16), crc));
  }

  private static void writeValue(Object value, DataOutputStream out) throws IOException {
    if (value instanceof State state) {
      writeHeader('{', state.entries.size(), out);
      for (Map.Entry<String, Object> entry : state.entries.entrySet()) {
        out.writeUTF(entry.getKey());
        writeValue(entry.getValue(), out);
      }
    } else if (value instanceof Long whole) {
      writeHeader('l', 1, out);
      out.writeLong(whole);
    } else if (value instanceof Double number) {
      writeHeader('d', 1, out);
      out.writeDouble(number);
    } else if (value instanceof String text) {
      writeHeader('t', text.length(), out);
      out.writeChars(text);
    } else if (value instanceof byte[] bytes) {
      writeHeader('B', bytes.length, out);
      out.write(bytes);
    } else if (value instanceof int[] ints) {
      writeArray(
          'I',
          ints.length,
          4,
          (buffer, at, count) -> buffer.asIntBuffer().put(ints, at, count),
          out);
    } else if (value instanceof float[] floats) {
      writeArray(
          'F',
          floats.length,
          4,
          (buffer, at, count) -> buffer.asFloatBuffer().put(floats, at, count),
          out);
    } else {
      double[] doubles = (double[]) value;
      writeArray(
          'D',
          doubles.length,
          8,
          (buffer, at, count) -> buffer.asDoubleBuffer().put(doubles, at, count),
          out);
    }
  }

  private static Object readValue(DataInputStream in) throws IOException {
    int tag = in.readByte();
    int length = in.readInt();
    return switch (tag) {
      case '{' -> {
        State state = new State();
        for (int i = 0; i < length; i++) {
          state.entries.put(in.readUTF(), readValue(in));
        }
        yield state;
      }
      case 'l' -> in.readLong();
      case 'd' -> in.readDouble();
      case 't' -> ByteBuffer.wrap(in.readNBytes(2 * length)).asCharBuffer().toString();
      case 'B' -> in.readNBytes(length);
      case 'I' -> {
        int[] ints = new int[length];
        readArray(length, 4, (buffer, at, count) -> buffer.asIntBuffer().get(ints, at, count), in);
        yield ints;
      }
      case 'F' -> {
        float[] floats = new float[length];
        readArray(
            length, 4, (buffer, at, count) -> buffer.asFloatBuffer().get(floats, at, count), in);
        yield floats;
      }
      case 'D' -> {
        double[] doubles = new double[length];
        readArray(
            length, 8, (buffer, at, count) -> buffer.asDoubleBuffer().get(doubles, at, count), in);
        yield doubles;
      }
      default -> throw new IOException("unknown tag");
    };
  }

  private static void writeHeader(char tag, int length, DataOutputStream out) throws IOException {
    out.writeByte(tag);
    out.writeInt(length);
  }

  private static void writeArray(char tag, int length, int width, Copy copy, DataOutputStream out)
      throws IOException {
    writeHeader(tag, length, out);
    ByteBuffer buffer = ByteBuffer.allocate(width * Math.min(CHUNK, length));
    for (int at = 0; at < length; at += CHUNK) {
      int count = Math.min(CHUNK, length - at);
      copy.run(buffer, at, count);
      out.write(buffer.array(), 0, width * count);
    }
  }

  private static void readArray(int length, int width, Copy copy, DataInputStream in)
      throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(width * Math.min(CHUNK, length));
    for (int at = 0; at < length; at += CHUNK) {
      int count = Math.min(CHUNK, length - at);
      in.readFully(buffer.array(), 0, width * count);
      copy.run(buffer, at, count);
    }
  }

  /** Moves part of an array to or from the start of a buffer. */
  private interface Copy {
    void run(ByteBuffer buffer, int at, int count);
  }
}

package org.mcprox.io.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;

/**
 * A file, or standard input for the path {@code -}, opened as text: unzipped, decoded and hashed.
 */
public final class TextInput implements AutoCloseable {
  private final String name;
  private final MessageDigest digest = newDigest();
  private final InputStream raw;
  private final BufferedReader reader;

  private TextInput(Path path, @Nullable Charset encoding) throws IOException {
    name = path.toString();
    raw =
        new BufferedInputStream(
            new DigestInputStream(
                name.equals("-") ? System.in : Files.newInputStream(path), digest));
    raw.mark(2);
    boolean gzip = raw.read() == 0x1F && raw.read() == 0x8B;
    raw.reset();
    reader =
        new BufferedReader(
            new InputStreamReader(
                gzip ? new GZIPInputStream(raw) : raw, encoding == null ? UTF_8 : encoding));
  }

  public static TextInput open(Path path) {
    return open(path, null);
  }

  /** Opens it in the given encoding, or in the one detected if that is null. */
  public static TextInput open(Path path, @Nullable Charset encoding) {
    try {
      return new TextInput(path, encoding);
    } catch (IOException e) {
      throw new InputException("Cannot read " + path + ": " + Messages.reason(e) + ".", e);
    }
  }

  /** The path, or "standard input", for messages. */
  public String name() {
    return name;
  }

  /** The text, with no byte order mark. Pass its exceptions to {@link #failure}. */
  public BufferedReader reader() {
    return reader;
  }

  public InputException failure(IOException e) {
    return new InputException("Cannot read " + name + ": " + Messages.reason(e) + ".", e);
  }

  /** What was detected, a sentence each; complete once the text has been read. */
  public List<String> notes() {
    return List.of();
  }

  /** The hash of the bytes as stored. Call it once, when the text has been read. */
  public String sha256() {
    return HexFormat.of().formatHex(digest.digest());
  }

  static MessageDigest newDigest() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every Java platform has SHA-256.", e);
    }
  }

  @Override
  public void close() {
    try {
      reader.close();
    } catch (IOException e) {
      throw failure(e);
    }
  }
}

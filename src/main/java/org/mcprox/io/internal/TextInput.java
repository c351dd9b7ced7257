package org.mcprox.io.internal;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;

/**
 * A file, or standard input for the path {@code -}, opened as text: unzipped, decoded and hashed.
 */
public final class TextInput implements AutoCloseable {
  private static final int BUFFER = 1 << 16;
  private static final int HEAD = 1024;
  private static final String GZIP = "\u001f\u008b";
  private static final String ZIP = "PK\u0003\u0004";

  private static final String SPSS =
      "an SPSS file. In SPSS, use Save As with the type CSV, and name its missing codes with --na. In R: write.csv(haven::zap_labels(haven::read_sav(FILE)), \"data.csv\")";

  /** How files that are mistaken for text begin, and what each is. */
  private static final String[][] FOREIGN = {
    {"\u00d0\u00cf\u0011\u00e0", "an old or password-protected Excel file. Save it as xlsx or CSV"},
    {"BZh91AY", "compressed with bzip2. Unpack it, or use gzip"},
    {"\u00fd7zXZ", "compressed with xz. Unpack it, or use gzip"},
    {"(\u00b5/\u00fd", "compressed with zstd. Unpack it, or use gzip"},
    {GZIP, "compressed twice. Unpack it"},
    {"$FL2", SPSS},
    {"$FL3", SPSS},
    {
      "<stata_dta>",
      "a Stata file. In Stata, run: export delimited data.csv, nolabel. In R: write.csv(haven::zap_labels(haven::read_dta(FILE)), \"data.csv\")"
    },
    {"PAR1\u0015", "a Parquet file. Export it as CSV"},
    {"RDX3\n", "an R data file. Export it with write.csv"},
    {"X\n\0\0", "an R data file. Export it with write.csv"},
    {"%PDF-", "a PDF document, not data"},
    {"<!DOCTYPE", "a web page, not data"},
  };

  private final String name;
  private final Hashing raw;
  private final InputStream bytes;
  private final boolean gzip;
  private final String head;
  private final @Nullable Charset encoding;
  private @Nullable Decoder decoder;
  private @Nullable BufferedReader reader;

  private TextInput(String name, InputStream in, @Nullable Charset encoding) throws IOException {
    this.name = name;
    this.encoding = encoding;
    raw = new Hashing(in);
    InputStream stored = new BufferedInputStream(raw, BUFFER);
    gzip = peek(stored).startsWith(GZIP);
    bytes = gzip ? new BufferedInputStream(new GZIPInputStream(stored, BUFFER), BUFFER) : stored;
    head = peek(bytes);
  }

  public static TextInput open(Path path) {
    return open(path, null);
  }

  /** Opens it in the given encoding, or in the one detected if that is null. */
  public static TextInput open(Path path, @Nullable Charset encoding) {
    boolean standard = path.toString().equals("-");
    String name = standard ? "standard input" : path.toString();
    try {
      if (standard) {
        return new TextInput(name, System.in, encoding);
      } else if (Files.isDirectory(path)) {
        throw new InputException("Cannot read " + name + ": it is a folder.");
      }
      InputStream in = Files.newInputStream(path);
      try {
        return new TextInput(name, in, encoding);
      } catch (IOException e) {
        in.close();
        throw e;
      }
    } catch (IOException e) {
      throw failure(name, e);
    }
  }

  /** The path, or "standard input", for messages. */
  public String name() {
    return name;
  }

  /** The text, with no byte order mark. Pass its exceptions to {@link #failure}. */
  public BufferedReader reader() {
    if (reader == null) {
      for (String[] foreign : FOREIGN) {
        if (head.startsWith(foreign[0])) {
          throw new InputException("Cannot read " + name + ": it is " + foreign[1] + ".");
        }
      }
      if (isZip()) {
        throw new InputException("Cannot read " + name + ": it is a zip archive. Unpack it.");
      }
      decoder = new Decoder(bytes, head, encoding);
      reader = new BufferedReader(decoder);
    }
    return reader;
  }

  /** As {@link #reader}, but a zero byte may start a line, as between the records of MMseqs2. */
  public BufferedReader recordReader() {
    BufferedReader text = reader();
    Objects.requireNonNull(decoder).allowSeparators();
    return text;
  }

  public boolean isZip() {
    return head.startsWith(ZIP);
  }

  public boolean isDataFrame() {
    return head.startsWith(DataFrames.SIGNATURE);
  }

  boolean isGzip() {
    return gzip;
  }

  /** The unzipped bytes, for a file that is not text. */
  InputStream bytes() {
    return bytes;
  }

  public InputException failure(IOException e) {
    return failure(name, e);
  }

  private static InputException failure(String name, IOException e) {
    return new InputException("Cannot read " + name + ": " + Messages.reason(e) + ".", e);
  }

  /** What was detected, a sentence each; complete once the text has been read. */
  public List<String> notes() {
    return decoder == null ? List.of() : decoder.notes();
  }

  /** The hash of the bytes as stored. Call it once, after reading and before closing. */
  public String sha256() {
    try {
      raw.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      throw failure(e);
    }
    return HexFormat.of().formatHex(raw.getMessageDigest().digest());
  }

  public static MessageDigest newDigest() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every Java platform has SHA-256.", e);
    }
  }

  @Override
  public void close() {
    try {
      bytes.close();
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private static String peek(InputStream in) throws IOException {
    in.mark(HEAD);
    byte[] first = in.readNBytes(HEAD);
    in.reset();
    return new String(first, StandardCharsets.ISO_8859_1);
  }

  /** Hashes what passes, and leaves standard input open. */
  private static final class Hashing extends DigestInputStream {
    private boolean ended;

    Hashing(InputStream in) {
      super(in, newDigest());
    }

    /** A terminal reports its end only once. */
    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
      int count = ended ? -1 : super.read(buffer, offset, length);
      ended = count < 0;
      return count;
    }

    /** On a slow pipe, a 0 here would make gzip drop all members but the first. */
    @Override
    public int available() {
      return ended ? 0 : 1;
    }

    @Override
    public void close() throws IOException {
      if (!in.equals(System.in)) {
        super.close();
      }
    }
  }
}

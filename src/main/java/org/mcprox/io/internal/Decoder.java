package org.mcprox.io.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Decodes text strictly. With no encoding given, it goes by the byte order mark or the zero bytes
 * of UTF-16, then takes UTF-8, and turns to Windows-1252 if the first accents are not UTF-8.
 */
final class Decoder extends Reader {
  private static final int BUFFER = 1 << 16;

  private final InputStream in;
  private final boolean given;
  private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER).limit(0);
  private final CharBuffer chars = CharBuffer.allocate(BUFFER).limit(0);
  private CharsetDecoder decoder;
  private boolean asciiSoFar;
  private boolean windows;
  private boolean started;
  private boolean ended;
  private boolean separators;
  private char previous;
  private long position;

  /** The head is the first bytes of the stream, a character each. */
  Decoder(InputStream in, String head, @Nullable Charset encoding) {
    this.in = in;
    given = encoding != null;
    Charset detected = detect(head);
    boolean orderUnsaid = StandardCharsets.UTF_16.equals(encoding) && !detected.equals(UTF_8);
    decoder = (encoding == null || orderUnsaid ? detected : encoding).newDecoder();
    asciiSoFar = !given && detected.equals(UTF_8) && !head.startsWith("\u00ef\u00bb\u00bf");
  }

  private static Charset detect(String head) {
    if (head.startsWith("\u00ff\u00fe\0\0") || head.startsWith("\0\0\u00fe\u00ff")) {
      return Charset.forName("UTF-32");
    }
    int[] zeros = new int[2];
    for (int i = 0; i < head.length(); i++) {
      zeros[i % 2] += head.charAt(i) == 0 ? 1 : 0;
    }
    // A few zero bytes may only end the records, as in HH-suite's files.
    int many = Math.max(3, head.length() / 16);
    if (head.startsWith("\u00ff\u00fe") || zeros[1] > many + 8 * zeros[0]) {
      return StandardCharsets.UTF_16LE;
    }
    return head.startsWith("\u00fe\u00ff") || zeros[0] > many + 8 * zeros[1]
        ? StandardCharsets.UTF_16BE
        : UTF_8;
  }

  List<String> notes() {
    if (windows) {
      return List.of(
          "The text is not UTF-8, and was read as Windows-1252."
              + " If names look wrong, give the --encoding.");
    }
    return given || decoder.charset().equals(UTF_8)
        ? List.of()
        : List.of("The text is " + decoder.charset() + ".");
  }

  @Override
  public int read(char[] buffer, int offset, int length) throws IOException {
    while (!chars.hasRemaining()) {
      if (ended) {
        return -1;
      }
      fill();
    }
    int count = Math.min(length, chars.remaining());
    chars.get(buffer, offset, count);
    return count;
  }

  private void fill() throws IOException {
    bytes.compact();
    int wanted = bytes.remaining();
    int count = in.readNBytes(bytes.array(), bytes.position(), wanted);
    bytes.limit(bytes.position() + count).position(0);
    boolean last = count < wanted;
    CoderResult result = decoder.decode(bytes, chars.clear(), last);
    if (result.isError() && asciiSoFar) {
      windows = true;
      asciiSoFar = false;
      decoder = StandardCharsets.ISO_8859_1.newDecoder();
      result = decoder.decode(bytes.position(0), chars.clear(), last);
    }
    chars.flip();
    int end = chars.limit();
    if (last && end > 1 && chars.get(end - 1) == 0 && chars.get(end - 2) == '\n') {
      // MMseqs2 ends its alignments with one zero byte.
      chars.limit(end - 1);
    }
    requireText();
    if (result.isError()) {
      throw new IOException(
          "byte "
              + (position + bytes.position() + 1)
              + " is not "
              + decoder.charset()
              + " text. Save the file as UTF-8, or give its --encoding");
    }
    if (windows) {
      toWindows();
    }
    asciiSoFar &= chars.limit() == bytes.position();
    position += bytes.position();
    ended = last && !bytes.hasRemaining();
    if (!started && chars.hasRemaining() && chars.get(0) == '\ufeff') {
      chars.position(1);
    }
    started = true;
  }

  void allowSeparators() {
    separators = true;
  }

  private void requireText() throws IOException {
    char[] text = chars.array();
    for (int i = 0, end = chars.limit(); i < end; i++) {
      if (text[i] == 0) {
        boolean between = separators && (i > 0 ? text[i - 1] : previous) == '\n';
        if (!between) {
          throw new IOException("it holds a zero byte, so it is damaged or is not text");
        }
        text[i] = ' ';
      }
    }
    previous = chars.limit() > 0 ? text[chars.limit() - 1] : previous;
  }

  /** The five bytes that Windows-1252 leaves out stay as they are, so labels stay distinct. */
  private void toWindows() {
    char[] text = chars.array();
    Charset page = Charset.forName("windows-1252");
    for (int i = 0; i < chars.limit(); i++) {
      if (text[i] >= 0x80 && text[i] < 0xA0) {
        char mapped = new String(new byte[] {(byte) text[i]}, page).charAt(0);
        text[i] = mapped == '\ufffd' ? text[i] : mapped;
      }
    }
  }

  @Override
  public void close() {
    // The stream belongs to TextInput, which may have yet to finish its hash.
  }
}

package org.mcprox.io.internal;

import java.io.IOException;
import java.io.Reader;
import org.jspecify.annotations.Nullable;

/**
 * Makes loosely spaced text strict for the CSV parser: it drops spaces around quotes, turns each
 * run of spaces into one where they delimit, and refuses quotes that do not pair up.
 */
final class QuoteFilter extends Reader {
  /** A fault in the record that the parser has reached. */
  static final class BadQuote extends IOException {
    private static final long serialVersionUID = 1L;

    BadQuote(String message) {
      super(message);
    }
  }

  /** Where in a cell the last character was. */
  private enum State {
    START,
    BARE,
    QUOTED,
    CLOSED,
    AFTER
  }

  private static final String UNCLOSED = "a quote is opened and never closed";

  private final Reader in;
  private final char delimiter;
  private State state = State.START;
  private int quotedLength;
  private @Nullable String fault;

  QuoteFilter(Reader in, char delimiter) {
    this.in = in;
    this.delimiter = delimiter;
  }

  @Override
  public int read(char[] buffer, int offset, int length) throws IOException {
    // A fault waits until the text before it has been parsed, so that its line is known.
    while (fault == null) {
      int count = in.read(buffer, offset, length);
      if (count < 0 && state == State.QUOTED) {
        throw new BadQuote(UNCLOSED);
      } else if (count <= 0) {
        return count;
      }
      int end = offset + count;
      int kept = isPlain(buffer, offset, end) ? end : filter(buffer, offset, end);
      if (kept > offset) {
        return kept - offset;
      }
    }
    throw new BadQuote(fault);
  }

  /** Whether the text can pass as it is. If so, the state moves to its end. */
  private boolean isPlain(char[] text, int from, int to) {
    if (delimiter == ' '
        || (state != State.START && state != State.BARE)
        || isSpace(text[to - 1])) {
      return false;
    }
    for (int at = from; at < to; at++) {
      if (text[at] == '"') {
        return false;
      }
    }
    state = endsCell(text[to - 1]) ? State.START : State.BARE;
    return true;
  }

  private int filter(char[] text, int from, int to) {
    int kept = from;
    for (int at = from; at < to && fault == null; at++) {
      char c = text[at];
      if (state == State.QUOTED) {
        state = c == '"' ? State.CLOSED : state;
        fault = ++quotedLength > TableReader.MAX_CELL_LENGTH ? UNCLOSED : null;
      } else if (isSpace(c) && state != State.START && delimiter == ' ') {
        c = ' ';
        state = State.START;
      } else if (isSpace(c) && state != State.BARE) {
        state = state == State.CLOSED ? State.AFTER : state;
        continue;
      } else if (endsCell(c)) {
        state = State.START;
        quotedLength = 0;
      } else if (c == '"' && (state == State.START || state == State.CLOSED)) {
        state = State.QUOTED;
      } else if (state == State.CLOSED || state == State.AFTER) {
        fault = "text follows a closing quote. Close every quote, and double a quote inside quotes";
        break;
      } else {
        state = State.BARE;
      }
      text[kept++] = c;
    }
    return kept;
  }

  private boolean isSpace(char c) {
    return c == ' ' || (c == '\t' && delimiter != '\t');
  }

  private boolean endsCell(char c) {
    return c == delimiter || c == '\n' || c == '\r';
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}

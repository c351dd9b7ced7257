package org.mcprox.io.internal;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.RecordWrapper;
import java.io.IOException;
import java.io.PushbackReader;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Passes the cells of delimited text to a {@link TableAssembler}, with no string for each. */
final class DelimitedText extends AbstractBaseCsvCallbackHandler<Boolean> {
  private static final int SAMPLE_LINES = 120;
  private static final int SAMPLE_LENGTH = 1 << 16;
  private static final int LONGEST_SAMPLE = 1 << 23;

  private final TableAssembler table;
  private final boolean spaced;

  private DelimitedText(TableAssembler table, char delimiter) {
    this.table = table;
    spaced = delimiter == ' ';
  }

  /** Returns the delimiter, which is detected unless it is given. */
  static char read(Reader text, @Nullable Character given, TableAssembler table)
      throws IOException {
    StringBuilder start = new StringBuilder();
    int whole = sample(text, start);
    char delimiter = given != null ? given : Delimiters.detect(start.substring(0, whole));
    PushbackReader again = new PushbackReader(text, start.length() + 1);
    again.unread(start.toString().toCharArray());
    parse(again, delimiter, table);
    return delimiter;
  }

  /** Reads the first lines, fewer of them if they are long, and returns where the last one ends. */
  private static int sample(Reader text, StringBuilder sample) throws IOException {
    char[] block = new char[4096];
    int lines = 0;
    int lineStart = 0;
    for (int count; sample.length() < LONGEST_SAMPLE && (count = text.read(block)) > 0; ) {
      int offset = sample.length();
      sample.append(block, 0, count);
      for (int i = 0; i < count; i++) {
        if (block[i] == '\n' || block[i] == '\r') {
          lines += offset + i > lineStart ? 1 : 0;
          lineStart = offset + i + 1;
          if (lines >= SAMPLE_LINES || (lines >= 8 && lineStart > SAMPLE_LENGTH)) {
            return lineStart;
          }
        }
      }
    }
    return sample.length();
  }

  private static void parse(Reader text, char delimiter, TableAssembler table) throws IOException {
    DelimitedText handler = new DelimitedText(table, delimiter);
    try (CsvReader<Boolean> records =
        CsvReader.builder()
            .fieldSeparator(delimiter)
            .commentCharacter('\0')
            .skipEmptyLines(false)
            .build(handler, new QuoteFilter(text, delimiter))) {
      Iterator<Boolean> iterator = records.iterator();
      while (iterator.hasNext()) {
        iterator.next();
      }
    } catch (UncheckedIOException e) {
      if (e.getCause() instanceof QuoteFilter.BadQuote fault) {
        throw table.error(handler.getStartingLineNumber(), Messages.reason(fault));
      }
      throw Objects.requireNonNull(e.getCause());
    } catch (CsvParseException e) {
      if (e.getCause() instanceof CsvParseException || e.getCause() == null) {
        throw table.error(handler.getStartingLineNumber(), TableReader.CELL_TOO_LONG);
      } else if (e.getCause() instanceof RuntimeException cause) {
        throw cause;
      } else if (e.getCause() instanceof Error cause) {
        throw cause;
      }
      throw e;
    }
  }

  @Override
  protected void handleBegin(long line) {
    table.beginRow(line);
  }

  @Override
  protected void handleField(int index, char[] chars, int offset, int length, boolean quoted) {
    if (length > 0 || quoted || !spaced) {
      table.addCell(chars, offset, offset + length);
    }
  }

  @Override
  protected RecordWrapper<Boolean> buildRecord() {
    table.endRow();
    return wrapRecord(true);
  }
}

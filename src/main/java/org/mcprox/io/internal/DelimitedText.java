package org.mcprox.io.internal;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.RecordWrapper;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.Iterator;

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

  /** The first whole lines, which stay unread. Wide tables give fewer. */
  static String sample(BufferedReader text) throws IOException {
    text.mark(LONGEST_SAMPLE);
    StringBuilder sample = new StringBuilder();
    char[] block = new char[4096];
    int lines = 0;
    int lineStart = 0;
    boolean enough = false;
    for (int count; !enough && (count = text.read(block)) > 0; ) {
      for (int i = 0; i < count && !enough; i++) {
        if (block[i] == '\n' || block[i] == '\r') {
          int end = sample.length() + i;
          lines += end > lineStart ? 1 : 0;
          enough = lines >= SAMPLE_LINES || (lines >= 8 && end > SAMPLE_LENGTH);
          lineStart = end + 1;
        }
      }
      sample.append(block, 0, count);
      enough |= sample.length() + 2 * block.length > LONGEST_SAMPLE;
    }
    text.reset();
    // Lets go of the mark, or the reader would keep buffering for it.
    text.mark(0);
    return enough && lines > 0 ? sample.substring(0, lineStart) : sample.toString();
  }

  static void read(Reader text, char delimiter, TableAssembler table) throws IOException {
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
      throw e.getCause();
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

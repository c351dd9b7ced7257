package org.mcprox.io.internal;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.zip.ZipException;

/** Pieces of messages that quote users' text, kept short and on one line. */
public final class Messages {
  private static final int LONGEST = 60;

  private Messages() {}

  /** The text in single quotes, cut short, with no control characters. */
  public static String quote(String text) {
    StringBuilder out = new StringBuilder("'");
    for (int i = 0; i < Math.min(text.length(), LONGEST); i++) {
      char c = text.charAt(i);
      out.append(Character.isISOControl(c) ? ' ' : c);
    }
    return out.append(text.length() > LONGEST ? "...'" : "'").toString();
  }

  /** The first few items, quoted, and the count of the rest. */
  public static String some(List<String> items, int most) {
    StringJoiner out = new StringJoiner(", ");
    for (String item : items.subList(0, Math.min(most, items.size()))) {
      out.add(quote(item));
    }
    return items.size() > most ? out + " and " + (items.size() - most) + " more" : out.toString();
  }

  /** As "1 row" or "3 rows". */
  public static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }

  public static String unknownColumn(String name, List<String> names) {
    String nearest = null;
    int least = Math.min(3, 1 + name.length() / 3);
    for (String candidate : names) {
      if (name.length() <= LONGEST && Math.abs(candidate.length() - name.length()) < least) {
        int edits = edits(name.toLowerCase(Locale.ROOT), candidate.toLowerCase(Locale.ROOT));
        if (edits < least) {
          least = edits;
          nearest = candidate;
        }
      }
    }
    return "There is no column "
        + quote(name)
        + "."
        + (nearest == null ? "" : " Did you mean " + quote(nearest) + "?")
        + " The columns are "
        + some(names, 12)
        + ".";
  }

  /** The cause of a failed read or write, in plain words. */
  public static String reason(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such file or folder";
    } else if (e instanceof AccessDeniedException) {
      return "permission denied";
    } else if (e instanceof FileAlreadyExistsException || e instanceof NotDirectoryException) {
      return "a file is in the way";
    } else if (e instanceof EOFException) {
      return "the file is cut short";
    } else if (e instanceof ZipException) {
      return "the compressed data is damaged";
    }
    String reason = e instanceof FileSystemException system ? system.getReason() : e.getMessage();
    return reason == null ? e.getClass().getSimpleName() : reason;
  }

  /** Levenshtein's distance. */
  private static int edits(String a, String b) {
    int[] costs = new int[b.length() + 1];
    Arrays.setAll(costs, j -> j);
    for (int i = 1; i <= a.length(); i++) {
      int diagonal = costs[0];
      costs[0] = i;
      for (int j = 1; j <= b.length(); j++) {
        int change = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        diagonal = costs[j];
        costs[j] = Math.min(change, 1 + Math.min(costs[j], costs[j - 1]));
      }
    }
    return costs[b.length()];
  }
}

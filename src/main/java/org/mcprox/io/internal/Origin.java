package org.mcprox.io.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where a table and each of its rows came from. */
public final class Origin {
  private final @Nullable String sha256;
  private final List<String> notes;
  private final String unit;
  private final int[] lines;

  Origin(@Nullable String sha256, List<String> notes, String unit, int[] lines) {
    this.sha256 = sha256;
    this.notes = List.copyOf(notes);
    this.unit = unit;
    this.lines = lines;
  }

  public static Origin memory() {
    return new Origin(null, List.of(), "row", new int[0]);
  }

  public @Nullable String sha256() {
    return sha256;
  }

  public List<String> notes() {
    return notes;
  }

  public String place(int row) {
    return unit + " " + (row < lines.length ? lines[row] : row + 1);
  }
}

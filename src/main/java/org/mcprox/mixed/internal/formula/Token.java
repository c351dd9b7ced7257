package org.mcprox.mixed.internal.formula;

import java.io.Serializable;

/** A word of a formula, and where it starts, from 0. */
public record Token(Kind kind, String text, int position) implements Serializable {
  /** What sort of word it is. */
  public enum Kind {
    NAME,
    QUOTED_NAME,
    NUMBER,
    TEXT,
    SYMBOL,
    END
  }

  /** Whether this is the given operator or bracket. */
  public boolean is(String symbol) {
    return kind == Kind.SYMBOL && text.equals(symbol);
  }
}

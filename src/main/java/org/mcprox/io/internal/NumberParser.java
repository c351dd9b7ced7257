package org.mcprox.io.internal;

import com.fasterxml.jackson.core.io.NumberInput;

/** Parses decimal numbers from characters, correctly rounded, and remembers the marks it met. */
final class NumberParser {
  static final int POINT = 1;
  static final int COMMA = 2;

  /** A comma that cannot be a separator of thousands. */
  static final int SURE_COMMA = 4;

  /** An integer whose spelling a double would lose, as 007 or one of twenty digits. */
  static final int IDENTIFIER = 8;

  private static final double[] POWERS = {
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22
  };
  private static final int EXACT_DIGITS = 15;

  private final boolean point;
  private final boolean comma;
  private int traits;

  NumberParser(boolean point, boolean comma) {
    this.point = point;
    this.comma = comma;
  }

  /** What the last number showed, as a sum of this class's flags. */
  int traits() {
    return traits;
  }

  double parse(String text) {
    return parse(text.toCharArray(), 0, text.length());
  }

  /** The value, or NaN for anything but a finite number. */
  @SuppressWarnings("ShortCircuitBoolean") // Signs are random, so a branch on them mispredicts.
  double parse(char[] chars, int from, int to) {
    traits = 0;
    if (from == to) {
      return Double.NaN;
    }
    char sign = chars[from];
    boolean negative = sign == '-' | sign == '\u2212';
    int first = from + (negative | sign == '+' ? 1 : 0);
    int at = first;
    long mantissa = 0;
    for (int digit; at < to && (digit = chars[at] - '0') >= 0 && digit <= 9; at++) {
      mantissa = mantissa * 10 + digit;
    }
    int whole = at - first;
    int decimals = 0;
    int found = 0;
    if (at < to && (chars[at] == '.' ? point : chars[at] == ',' && comma)) {
      int mark = at++;
      for (int digit; at < to && (digit = chars[at] - '0') >= 0 && digit <= 9; at++) {
        mantissa = mantissa * 10 + digit;
      }
      decimals = at - mark - 1;
      if (chars[mark] == '.') {
        found = POINT;
      } else if (decimals == 0) {
        return Double.NaN;
      } else {
        boolean grouped = decimals == 3 && whole >= 1 && whole <= 3 && chars[first] != '0';
        found = grouped && at == to ? COMMA : COMMA | SURE_COMMA;
      }
    } else if (at == to && (whole > EXACT_DIGITS || (whole > 1 && chars[first] == '0'))) {
      found = IDENTIFIER;
    }
    int digits = whole + decimals;
    int exponent = at == to ? 0 : exponent(chars, at, to);
    if (digits == 0 || exponent == Integer.MIN_VALUE) {
      return Double.NaN;
    }
    int scale = exponent - decimals;
    double value;
    if (digits <= EXACT_DIGITS && Math.abs(scale) < POWERS.length) {
      // Both operands are exact, so the one rounding is the right one (Clinger, 1990).
      value = scale < 0 ? mantissa / POWERS[-scale] : mantissa * POWERS[scale];
    } else {
      value = LongNumbers.parse(chars, first, to, (found & COMMA) != 0);
      if (Double.isInfinite(value)) {
        return Double.NaN;
      }
    }
    traits = found;
    return (negative ? -value : value) + 0.0;
  }

  private static int exponent(char[] chars, int from, int to) {
    int at = from + 1;
    if ((chars[from] != 'e' && chars[from] != 'E') || at == to) {
      return Integer.MIN_VALUE;
    }
    boolean negative = chars[at] == '-';
    if ((negative || chars[at] == '+') && ++at == to) {
      return Integer.MIN_VALUE;
    }
    int value = 0;
    for (; at < to; at++) {
      if (chars[at] < '0' || chars[at] > '9') {
        return Integer.MIN_VALUE;
      }
      value = Math.min(100_000_000, value * 10 + chars[at] - '0');
    }
    return negative ? -value : value;
  }

  /** Jackson's Eisel-Lemire parser, loaded only for a file that has such numbers. */
  private static final class LongNumbers {
    static double parse(char[] chars, int from, int to, boolean comma) {
      return comma
          ? NumberInput.parseDouble(new String(chars, from, to - from).replace(',', '.'), true)
          : NumberInput.parseDouble(chars, from, to - from, true);
    }
  }
}

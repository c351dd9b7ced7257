package org.mcprox.mixed.internal.formula;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts a formula into tokens, and names the parts of R's syntax that have no meaning here. */
final class Lexer {
  private static final Pattern NUMBER =
      Pattern.compile("(\\d++\\.?+\\d*+|\\.\\d++)([eE][+-]?\\d++)?");
  private static final Pattern OTHER_OPERATOR = Pattern.compile("%[^%\\s]{0,20}%|[\\[$@{]");
  private static final Pattern SYMBOL = Pattern.compile("%in%|[<>=!]=?|\\|\\|?|&&?|[-~+*/:^(),]");

  private final String text;
  private int at;

  Lexer(String text) {
    this.text = text;
  }

  /** Whether the name can be written without back-quotes. */
  static boolean isPlainName(String name) {
    return !name.isEmpty()
        && !name.equals(".")
        && startsName(name, 0)
        && name.codePoints().allMatch(Lexer::continuesName);
  }

  Token next() {
    while (at < text.length()
        && (Character.isWhitespace(text.charAt(at)) || Character.isSpaceChar(text.charAt(at)))) {
      at++;
    }
    int start = at;
    if (at == text.length()) {
      return new Token(Token.Kind.END, "", start);
    }
    char first = text.charAt(at);
    if (first == '`' || first == '"' || first == '\'') {
      return quoted(first);
    }
    if (startsName(text, at)) {
      while (at < text.length() && continuesName(text.codePointAt(at))) {
        at += Character.charCount(text.codePointAt(at));
      }
      String name = text.substring(start, at);
      return new Token(name.equals(".") ? Token.Kind.SYMBOL : Token.Kind.NAME, name, start);
    }
    Matcher number = NUMBER.matcher(text).region(at, text.length());
    if (number.lookingAt()) {
      at = number.end();
      if (at < text.length() && continuesName(text.codePointAt(at))) {
        throw Formula.refusal(start, "a column name that starts with a digit needs `back-quotes`");
      }
      return new Token(Token.Kind.NUMBER, number.group(), start);
    }
    Matcher symbol = SYMBOL.matcher(text).region(at, text.length());
    if (symbol.lookingAt()) {
      at = symbol.end();
      return new Token(Token.Kind.SYMBOL, text.substring(start, at), start);
    }
    throw Formula.refusal(start, unsupported());
  }

  private String unsupported() {
    Matcher operator = OTHER_OPERATOR.matcher(text).region(at, text.length());
    if (!operator.lookingAt()) {
      return "the character '"
          + Character.toString(text.codePointAt(at))
          + "' is not supported; put an unusual column name in `back-quotes`";
    }
    return "the operator '" + operator.group() + "' is not supported";
  }

  private Token quoted(char mark) {
    int start = at++;
    StringBuilder content = new StringBuilder();
    while (at < text.length() && text.charAt(at) != mark) {
      if (text.startsWith("\\" + mark, at) || text.startsWith("\\\\", at)) {
        at++;
      }
      content.append(text.charAt(at++));
    }
    if (at == text.length()) {
      throw Formula.refusal(
          start, "this " + (mark == '`' ? "back-" : "") + "quote is never closed");
    }
    at++;
    return new Token(
        mark == '`' ? Token.Kind.QUOTED_NAME : Token.Kind.TEXT, content.toString(), start);
  }

  private static boolean startsName(String text, int at) {
    int first = text.codePointAt(at);
    boolean digitFollows = at + 1 < text.length() && Character.isDigit(text.charAt(at + 1));
    return Character.isLetter(first) || first == '_' || (first == '.' && !digitFollows);
  }

  private static boolean continuesName(int point) {
    return Character.isLetterOrDigit(point)
        || point == '.'
        || point == '_'
        || Character.getType(point) == Character.NON_SPACING_MARK
        || Character.getType(point) == Character.COMBINING_SPACING_MARK;
  }
}

package org.mcprox.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.mcprox.internal.Version;
import org.mcprox.io.internal.Json;

/** One self-contained HTML page: a heading and a verdict as plain text, then the figures. */
final class Page {
  private static final String[] SCRIPTS = {"echarts.min.js", "layout.js", "charts.js", "report.js"};

  private final String title;
  private final String subtitle;
  private final StringBuilder banners = new StringBuilder();
  private final Set<String> said = new HashSet<>();
  private final StringBuilder facts = new StringBuilder();
  private final List<Map<String, Object>> figures = new ArrayList<>();
  private String footer = "";

  Page(String title, String subtitle) {
    this.title = title;
    this.subtitle = subtitle;
  }

  /** The tone is "good", "note" or "bad". */
  void banner(String tone, String text) {
    if (!said.add(text)) {
      return;
    }
    banners
        .append("<p class=\"banner ")
        .append(tone)
        .append("\">")
        .append(escape(text))
        .append("</p>\n");
  }

  void fact(String name, String value) {
    facts
        .append("<div><dt>")
        .append(escape(name))
        .append("</dt><dd>")
        .append(escape(value))
        .append("</dd></div>\n");
  }

  void add(Figure figure) {
    figures.add(figure.fields());
  }

  void footer(String text) {
    footer = text;
  }

  /** Three significant digits, or the whole part if that is longer. */
  static String number(double value) {
    if (!Double.isFinite(value)) {
      return "not known";
    }
    BigDecimal exact = new BigDecimal(value);
    BigDecimal rounded =
        Math.abs(value) >= 100
            ? exact.setScale(1, RoundingMode.HALF_EVEN)
            : exact.round(new MathContext(3));
    return rounded.stripTrailingZeros().toPlainString().replace('-', '\u2212');
  }

  void writeTo(OutputStream out) throws IOException {
    write(
        out,
        """
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; \
        script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
        <link rel="icon" href="data:,">
        """);
    write(out, "<title>" + escape(title) + "</title>\n<style>\n");
    copy("report.css", out);
    write(out, "</style>\n</head>\n<body>\n<header>\n<h1>" + escape(title) + "</h1>\n");
    write(out, "<p class=\"subtitle\">" + escape(subtitle) + "</p>\n" + banners);
    write(out, "<dl>\n" + facts + "</dl>\n<noscript>The figures need JavaScript.</noscript>\n");
    write(
        out, "</header>\n<main></main>\n<footer>mcprox " + Version.NUMBER + ". " + escape(footer));
    write(
        out,
        " Drawn with Apache ECharts.</footer>\n<script type=\"application/json\" id=\"figures\">");
    // In JSON a '<' occurs only inside a string, and without one no text can end the element.
    write(out, Json.text(figures, false).replace("<", "\\u003c") + "</script>\n");
    for (String script : SCRIPTS) {
      write(out, "<script>\n");
      copy(script, out);
      write(out, "\n</script>\n");
    }
    write(out, "</body>\n</html>\n");
  }

  private static void write(OutputStream out, String text) throws IOException {
    out.write(text.getBytes(UTF_8));
  }

  private static void copy(String resource, OutputStream out) throws IOException {
    try (InputStream in = Page.class.getResourceAsStream(resource)) {
      if (in == null) {
        throw new IOException("this build of mcprox lacks " + resource);
      }
      in.transferTo(out);
    }
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }
}

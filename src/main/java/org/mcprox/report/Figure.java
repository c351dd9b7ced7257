package org.mcprox.report;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** The data of one section of the page. Its type names the function of charts.js that draws it. */
final class Figure {
  private final Map<String, Object> fields = new LinkedHashMap<>();

  Figure(String type, String title, String caption) {
    with("type", type).with("title", title).with("caption", caption).with("width", "half");
  }

  /** Cells past the end of the header are not shown. */
  static Figure table(
      String title, String caption, List<String> header, List<? extends List<?>> rows) {
    return new Figure("table", title, caption).with("header", header).with("rows", rows);
  }

  static Figure lines(
      String title,
      String caption,
      Map<String, Object> x,
      Map<String, Object> y,
      List<Map<String, Object>> curves) {
    return new Figure("lines", title, caption).with("x", x).with("y", y).with("curves", curves);
  }

  static Map<String, Object> axis(String name) {
    return Map.of("name", name);
  }

  static Map<String, Object> logAxis(String name) {
    return Map.of("name", name, "log", true);
  }

  /**
   * A curve through at most {@code most} of the items, evenly picked and ending with the last.
   *
   * @param style "solid", "dashed", or "right" for the second axis
   */
  static <T> Map<String, Object> curve(
      String name,
      String style,
      List<T> items,
      int most,
      ToDoubleFunction<T> x,
      ToDoubleFunction<T> y) {
    double[][] points = new double[Math.min(most, items.size())][];
    for (int i = 0; i < points.length; i++) {
      T item = items.get(pick(i, points.length, items.size()));
      points[i] = new double[] {x.applyAsDouble(item), y.applyAsDouble(item)};
    }
    return Map.of("name", name, style, true, "points", points);
  }

  /**
   * The index of pick {@code i} of {@code picks}, spread evenly from the first item to the last.
   */
  static int pick(int i, int picks, int items) {
    return (int) ((long) i * (items - 1) / Math.max(1, picks - 1));
  }

  Figure with(String key, Object value) {
    fields.put(key, value);
    return this;
  }

  Map<String, Object> fields() {
    return fields;
  }
}

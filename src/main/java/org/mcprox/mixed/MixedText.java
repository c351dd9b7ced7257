package org.mcprox.mixed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.mcprox.io.internal.Messages;
import org.mcprox.mixed.internal.fitting.Estimates;

/** A mixed fit's summary, for reading. */
final class MixedText {
  private static final int MOST_ROWS = 60;
  private static final int LONGEST_NAME = 50;
  private static final String CAVEAT =
      " Standard errors take the selected model as given: they ignore the selection, so intervals are too narrow, and for that reason there are no p-values.";

  private MixedText() {}

  static String explanation(Estimates.Kind kind, boolean converged) {
    if (!converged && kind != Estimates.Kind.PENALIZED) {
      return "Unpenalized estimates. They are not known to be at the maximum, so they have no standard errors.";
    }
    return switch (kind) {
      case UNPENALIZED ->
          "Maximum likelihood estimates, with standard errors from the observed information.";
      case PENALIZED ->
          "Penalized estimates: they are shrunk towards zero, and have no standard errors.";
      case REFIT ->
          "Estimates are the unpenalized refit on the selected terms, beside the penalized ones."
              + CAVEAT;
      case RIDGE_REFIT ->
          "Estimates are the refit on the selected terms, beside the penalized ones. Separation or aliasing leaves it no finite, unique answer, so a weak ridge holds it;"
              + " where an estimate rests on the ridge, it has no standard error."
              + CAVEAT;
    };
  }

  static String of(MixedFit fit) {
    String formula = fit.model().formula().replaceAll("\\s+", " ");
    StringBuilder text = new StringBuilder(fit.model().distribution.title() + " mixed model: ");
    text.append(formula.length() > 300 ? formula.substring(0, 300) + "..." : formula).append('\n');
    text.append("Data: ").append(Messages.count(fit.rows(), "row"));
    if (fit.droppedRows() > 0) {
      text.append(" (").append(fit.droppedRows()).append(" dropped for missing values)");
    }
    text.append(fit.model().distribution.isCount() ? ". Counts: " : ". Success: ")
        .append(name(fit.model().recipe.success()))
        .append("\n\n");
    return text.append(fixed(fit))
        .append(wrap(fit.explanation()))
        .append('\n')
        .append(random(fit))
        .append(closing(fit))
        .toString();
  }

  private static String closing(MixedFit fit) {
    StringBuilder text = new StringBuilder();
    if (fit.model().distribution.hasDispersion()) {
      String ends = range(fit.dispersionInterval());
      text.append("\nDispersion r, in the variance m + m^2 / r: ")
          .append(
              Double.isInfinite(fit.model().dispersion())
                  ? "infinite"
                  : number(fit.model().dispersion()))
          .append(ends.isEmpty() ? "" : " (" + ends + ")");
    }
    if (!Double.isNaN(fit.aic())) {
      text.append(
          String.format(
              Locale.ROOT,
              "\nAIC %.1f, BIC %.1f, with %s",
              fit.aic(),
              fit.bic(),
              Messages.count(fit.parameters(), "parameter")));
    }
    return text.toString();
  }

  private static String range(Interval ends) {
    return Double.isFinite(ends.upper() - ends.lower())
        ? number(ends.lower()) + " to " + number(ends.upper())
        : "";
  }

  static String pValue(double p) {
    return Double.isNaN(p) ? "" : p < 1e-16 ? "<1e-16" : String.format(Locale.ROOT, "%.2g", p);
  }

  private static String fixed(MixedFit fit) {
    List<Coefficient> kept =
        fit.coefficients().stream()
            .filter(c -> c.estimate() != 0 || !Double.isNaN(c.standardError()))
            .toList();
    boolean errors = kept.stream().anyMatch(c -> !Double.isNaN(c.standardError()));
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        List.of(
            "Term",
            "Estimate",
            errors ? "Std. error" : "",
            errors ? "z" : "",
            errors && !fit.isRefit() ? "p" : "",
            errors ? "95% interval" : "",
            fit.isRefit() ? "Penalized" : ""));
    for (Coefficient c : kept.subList(0, Math.min(MOST_ROWS, kept.size()))) {
      boolean known = !Double.isNaN(c.standardError());
      rows.add(
          List.of(
              name(c.term()),
              number(c.estimate()),
              number(c.standardError()),
              known ? String.format(Locale.ROOT, "%.2f", c.z()) : "",
              pValue(c.pValue()),
              known ? number(c.lower()) + " to " + number(c.upper()) : "",
              number(c.penalized())));
    }
    int all = fit.coefficients().size();
    return "Fixed effects ("
        + fit.model().distribution.scale()
        + ")"
        + (kept.size() < all ? ": " + kept.size() + " of " + all + " are not zero\n" : "\n")
        + (kept.isEmpty() ? "" : table(rows, 1))
        + (kept.size() > MOST_ROWS
            ? "  and " + (kept.size() - MOST_ROWS) + " more, in coefficients.csv\n"
            : "");
  }

  private static String random(MixedFit fit) {
    if (fit.random().isEmpty()) {
      return "There are no random effects: this is a plain regression.\n";
    }
    boolean correlated = fit.random().stream().anyMatch(RandomEffects::isCorrelated);
    List<List<String>> rows = new ArrayList<>();
    boolean intervals =
        IntStream.range(0, fit.random().size())
            .anyMatch(
                at ->
                    IntStream.range(0, fit.random().get(at).width())
                        .anyMatch(a -> !range(fit.sdInterval(at, a)).isEmpty()));
    rows.add(
        List.of(
            "Group",
            "Term",
            "Levels",
            "Std. dev.",
            !intervals ? "" : fit.isProfiled() ? "95% profile interval" : "95% Wald interval",
            correlated ? "Correlations" : ""));
    StringBuilder notes = new StringBuilder();
    for (int at = 0; at < fit.random().size(); at++) {
      RandomEffects random = fit.random().get(at);
      for (int a = 0; a < random.width(); a++) {
        StringJoiner correlations = new StringJoiner(" ");
        for (int b = 0; b < a && random.isCorrelated(); b++) {
          double correlation = random.correlation(a, b);
          correlations.add(
              Double.isNaN(correlation) ? "-" : String.format(Locale.ROOT, "%.2f", correlation));
        }
        rows.add(
            List.of(
                a == 0 ? name(random.group()) : "",
                name(random.terms().get(a)),
                a == 0 ? Integer.toString(random.grouping().levels().size()) : "",
                number(random.sd(a)),
                range(fit.sdInterval(at, a)),
                correlations.toString()));
      }
      if (random.isSingular()) {
        boolean zero = IntStream.range(0, random.width()).anyMatch(a -> random.sd(a) == 0);
        notes.append(
            wrap(
                "The estimate for "
                    + Messages.quote(random.group())
                    + " is on the boundary (a singular fit): "
                    + (zero
                        ? "a standard deviation of 0 means that the groups differ no more than chance explains."
                        : "its effects are perfectly correlated, so fewer of them would fit as well.")));
      }
    }
    return "Random effects\n" + table(rows, 2) + notes;
  }

  /** Four significant digits; empty for NaN. */
  private static String number(double value) {
    if (Double.isNaN(value) || value == 0) {
      return value == 0 ? "0" : "";
    }
    return String.format(Locale.ROOT, "%.4g", value);
  }

  private static String name(String text) {
    String plain = text.replaceAll("\\p{Cntrl}", " ");
    return plain.length() > LONGEST_NAME ? plain.substring(0, LONGEST_NAME) + "..." : plain;
  }

  /** The first columns are aligned left and the rest right; one with no heading is left out. */
  static String table(List<List<String>> rows, int left) {
    int[] widths = new int[rows.get(0).size()];
    Arrays.setAll(
        widths, column -> rows.stream().mapToInt(row -> row.get(column).length()).max().orElse(0));
    StringBuilder text = new StringBuilder();
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < widths.length; column++) {
        String cell = row.get(column);
        String gap = " ".repeat(widths[column] - cell.length());
        line.append(widths[column] == 0 ? "" : "  ")
            .append(column < left ? cell + gap : gap + cell);
      }
      text.append(line.toString().stripTrailing()).append('\n');
    }
    return text.toString();
  }

  static String wrap(String sentences) {
    return sentences.replaceAll("(.{1,96})(?: |$)", "$1\n");
  }
}

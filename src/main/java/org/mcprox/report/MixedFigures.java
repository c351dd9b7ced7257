package org.mcprox.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.mcprox.mixed.Coefficient;
import org.mcprox.mixed.MixedFit;
import org.mcprox.mixed.RandomEffects;
import org.mcprox.mixed.internal.family.Distribution;

/** A mixed model's coefficients and random effects. */
final class MixedFigures {
  private static final int COEFFICIENTS = 2000;
  private static final int GROUPS = 2000;
  private static final int EFFECT_FIGURES = 12;
  private static final double NORMAL_975 = 1.96;

  private MixedFigures() {}

  static Page page(MixedFit fit) {
    Distribution family = Distribution.of(fit.model().family());
    Page page = new Page(family.title() + " mixed model", fit.model().formula());
    List<Coefficient> kept = new ArrayList<>();
    for (Coefficient coefficient : fit.coefficients()) {
      if (coefficient.estimate() != 0) {
        kept.add(coefficient);
      }
    }
    page.fact(
        "Rows",
        fit.rows() + (fit.droppedRows() == 0 ? "" : " (" + fit.droppedRows() + " dropped)"));
    page.fact("Non-zero coefficients", kept.size() + " of " + fit.coefficients().size());
    if (!Double.isNaN(fit.aic())) {
      page.fact("AIC, BIC", String.format(Locale.ROOT, "%.1f, %.1f", fit.aic(), fit.bic()));
    }
    if (family.hasDispersion()) {
      page.fact(
          "Dispersion r",
          Double.isInfinite(fit.model().dispersion())
              ? "infinite"
              : Page.number(fit.model().dispersion()));
    }
    addCoefficients(
        page,
        family.scale(),
        kept.subList(0, Math.min(COEFFICIENTS, kept.size())),
        kept.size(),
        fit.explanation());
    int figures = 0;
    for (RandomEffects random : fit.random()) {
      for (int term = 0; term < random.terms().size() && figures++ < EFFECT_FIGURES; term++) {
        page.add(effects(random, term, family.scale()));
      }
    }
    if (!fit.random().isEmpty()) {
      page.add(spreads(fit, family.scale()));
    }
    ResamplingFigures.add(page, fit.resampling(), name -> false);
    RunFigures.add(page, fit.summary());
    return page;
  }

  private static void addCoefficients(
      Page page, String scale, List<Coefficient> shown, int count, String explanation) {
    if (shown.isEmpty()) {
      page.add(new Figure("text", "Coefficients", "Every coefficient is zero."));
      return;
    }
    List<String> names = new ArrayList<>();
    List<List<?>> rows = new ArrayList<>();
    double[] values = new double[shown.size()];
    double[] half = new double[shown.size()];
    boolean intervals = false;
    for (int i = 0; i < values.length; i++) {
      Coefficient each = shown.get(i);
      names.add(each.term());
      values[i] = each.estimate();
      half[i] = each.upper() - each.estimate();
      intervals |= !Double.isNaN(half[i]);
      rows.add(
          List.of(
              each.term(),
              each.estimate(),
              each.standardError(),
              each.lower(),
              each.upper(),
              Double.isNaN(each.penalized()) ? each.pValue() : each.penalized()));
    }
    String caption =
        (count > shown.size() ? "The first " + shown.size() + " of those" : "Those")
            + " that are not zero"
            + (intervals ? ", with 95% intervals." : ".");
    page.add(
        new Figure("intervals", "Coefficients", caption)
            .with("names", names)
            .with("values", values)
            .with("half", half)
            .with("unit", scale + " per unit"));
    boolean refit = !Double.isNaN(shown.get(0).penalized());
    List<String> header =
        List.of("Term", "Estimate", "SE", "2.5%", "97.5%", refit ? "Penalized" : "p");
    int columns = refit || intervals ? 6 : 2;
    page.add(Figure.table("Estimates", explanation, header.subList(0, columns), rows));
  }

  private static Figure effects(RandomEffects random, int term, String scale) {
    String title =
        "Random effects of "
            + random.group()
            + (random.terms().size() > 1 || !random.terms().get(0).equals("(Intercept)")
                ? ": " + random.terms().get(term)
                : "");
    List<String> levels = random.levels();
    if (Double.isNaN(random.conditionalMean(0, term))) {
      return new Figure("text", title, "The fit was stopped before these were known.");
    } else if (random.sd(term) == 0) {
      return new Figure(
          "text",
          title,
          "The standard deviation is estimated as zero, so every group's effect is zero.");
    }
    List<Integer> order = new ArrayList<>(IntStream.range(0, levels.size()).boxed().toList());
    order.sort(Comparator.comparingDouble(level -> random.conditionalMean(level, term)));
    int count = Math.min(GROUPS, order.size());
    String[] names = new String[count];
    float[] values = new float[count];
    float[] half = new float[count];
    for (int i = 0; i < count; i++) {
      int level = order.get(Figure.pick(i, count, order.size()));
      names[i] = levels.get(level);
      values[i] = (float) random.conditionalMean(level, term);
      half[i] = (float) (NORMAL_975 * random.conditionalSd(level, term));
    }
    String caption =
        "Each group's mean given the data, \u00b1 1.96 standard deviations, in order"
            + (count < order.size()
                ? ": " + count + " evenly picked of " + order.size() + "."
                : ".");
    return new Figure("intervals", title, caption)
        .with("names", names)
        .with("values", values)
        .with("half", half)
        .with("unit", scale);
  }

  private static Figure spreads(MixedFit fit, String scale) {
    List<List<?>> rows = new ArrayList<>();
    boolean correlated = false;
    for (int at = 0; at < fit.random().size(); at++) {
      RandomEffects random = fit.random().get(at);
      int groups = random.levels().size();
      for (int term = 0; term < random.terms().size(); term++) {
        StringJoiner correlations = new StringJoiner(", ");
        for (int other = 0; other < term && random.isCorrelated(); other++) {
          correlations.add(Page.number(random.correlation(term, other)));
          correlated = true;
        }
        rows.add(
            List.of(
                random.group(),
                random.terms().get(term),
                groups,
                random.sd(term),
                fit.sdInterval(at, term).lower(),
                fit.sdInterval(at, term).upper(),
                correlations.toString()));
      }
    }
    List<String> header = List.of("Group", "Term", "Levels", "SD", "2.5%", "97.5%", "Correlation");
    return Figure.table(
        "Variation between groups",
        "On the scale of the "
            + scale
            + "."
            + (correlated ? " Correlations are with the group's earlier terms." : ""),
        header.subList(0, correlated ? 7 : 6),
        rows);
  }
}

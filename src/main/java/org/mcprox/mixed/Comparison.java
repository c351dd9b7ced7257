package org.mcprox.mixed;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.commons.numbers.gamma.RegularizedGamma;
import org.mcprox.InputException;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.CsvFiles;
import org.mcprox.io.internal.Messages;
import org.mcprox.io.internal.ModelFile;

/** Likelihood-ratio tests, AIC and BIC of unpenalized mixed models of the same rows. */
public final class Comparison implements OutputFile.Content {
  /**
   * One fit, and its test against the row before. The test's figures are NaN where there is none.
   *
   * @param chiSquared twice the gain in log-likelihood
   * @param freedom the parameters that it adds
   */
  public record Row(
      String name,
      int parameters,
      double logLikelihood,
      double aic,
      double bic,
      double chiSquared,
      double freedom,
      double pValue) {}

  /** The response's hash is empty if the fit did not store one. */
  private record Entry(
      String name,
      MixedModel model,
      LogLikelihood fit,
      int rows,
      String response,
      boolean selected,
      int parameters) {}

  private final List<Row> rows = new ArrayList<>();
  private final Set<String> notes = new LinkedHashSet<>();

  private Comparison(List<Entry> entries) {
    if (entries.size() < 2) {
      throw new InputException("A comparison needs at least two fits.");
    }
    Entry before = null;
    for (Entry entry :
        entries.stream().sorted(Comparator.comparingInt(Entry::parameters)).toList()) {
      double deviance = -2 * entry.fit().value();
      boolean tested = before != null && isTestable(before, entry);
      double gain =
          before != null && tested
              ? Math.max(0, 2 * (entry.fit().value() - before.fit().value()))
              : Double.NaN;
      double freedom =
          before != null && tested ? entry.parameters() - before.parameters() : Double.NaN;
      rows.add(
          new Row(
              entry.name(),
              entry.parameters(),
              entry.fit().value(),
              deviance + 2.0 * entry.parameters(),
              deviance + entry.parameters() * StrictMath.log(entry.rows()),
              gain,
              freedom,
              tested ? RegularizedGamma.Q.value(freedom / 2, gain / 2) : Double.NaN));
      entry
          .model()
          .warning()
          .ifPresent(
              verdict ->
                  notes.add(entry.name() + " fell short, so its figures may be wrong. " + verdict));
      before = entry;
    }
    double error =
        entries.stream().mapToDouble(entry -> entry.fit().standardError()).max().orElse(0);
    if (error > 0) {
      notes.add(
          String.format(
              Locale.ROOT,
              "Log-likelihoods are estimated, with standard errors up to %.2g.",
              error));
    }
  }

  /** Of fits in memory, which are named by their formulas. */
  public static Comparison of(List<MixedFit> fits) {
    return new Comparison(
        fits.stream()
            .map(
                fit -> {
                  if (Double.isNaN(fit.aic())) {
                    throw unfit(fit.model().formula());
                  }
                  return new Entry(
                      fit.model().formula(),
                      fit.model(),
                      fit.summary().logLikelihood().orElseThrow(),
                      fit.rows(),
                      fit.response(),
                      fit.isRefit(),
                      fit.parameters());
                })
            .toList());
  }

  /** Of result folders. */
  public static Comparison load(List<Path> folders) {
    return new Comparison(folders.stream().map(Comparison::read).toList());
  }

  /** From the fewest parameters to the most. */
  public List<Row> rows() {
    return List.copyOf(rows);
  }

  /** What to keep in mind when reading the tests. */
  public List<String> notes() {
    return List.copyOf(notes);
  }

  /** The table and the notes. */
  public String describe() {
    List<List<String>> cells =
        new ArrayList<>(
            List.of(
                List.of("Fit", "Parameters", "logLik", "AIC", "BIC", "Chi-squared", "Df", "p")));
    for (Row row : rows) {
      cells.add(
          List.of(
              row.name(),
              Integer.toString(row.parameters()),
              fixed(row.logLikelihood(), 2),
              fixed(row.aic(), 1),
              fixed(row.bic(), 1),
              fixed(row.chiSquared(), 2),
              fixed(row.freedom(), 0),
              MixedText.pValue(row.pValue())));
    }
    return MixedText.table(cells, 1)
        + notes.stream().map(MixedText::wrap).collect(Collectors.joining());
  }

  /** Writes the rows as CSV. */
  @Override
  public void writeTo(OutputStream out) throws IOException {
    CsvFiles.streamed(
            "comparison.csv",
            List.of("fit", "parameters", "logLik", "aic", "bic", "chiSquared", "df", "p"),
            () ->
                rows.stream()
                    .map(
                        row ->
                            List.of(
                                row.name(),
                                row.parameters(),
                                row.logLikelihood(),
                                row.aic(),
                                row.bic(),
                                row.chiSquared(),
                                row.freedom(),
                                row.pValue())))
        .content()
        .writeTo(out);
  }

  private static String fixed(double value, int places) {
    return Double.isNaN(value) ? "" : String.format(Locale.ROOT, "%." + places + "f", value);
  }

  private static Entry read(Path folder) {
    MixedModel model = MixedModel.load(folder);
    ModelFile summary = ModelFile.read(folder).summary();
    String kind = summary.text("estimate");
    if (kind.equals("penalized") || !summary.has("logLik")) {
      throw unfit(folder.toString());
    }
    int parameters =
        summary.has("parameters")
            ? summary.integer("parameters")
            : summary.integer("nonZeros") + spreads(model);
    return new Entry(
        folder.toString(),
        model,
        new LogLikelihood(summary.number("logLik"), summary.number("logLikSe")),
        summary.integer("rows"),
        summary.has("responseHash") ? summary.text("responseHash") : "",
        kind.contains("refit"),
        parameters);
  }

  private static InputException unfit(String name) {
    return new InputException(
        "The fit "
            + Messages.quote(name)
            + " has no maximum of the likelihood to compare: fit it to the end, with --lambda 0.");
  }

  private static int spreads(MixedModel model) {
    return (model.distribution.hasDispersion() ? 1 : 0)
        + model.random().stream()
            .mapToInt(
                term -> term.isCorrelated() ? term.width() * (term.width() + 1) / 2 : term.width())
            .sum();
  }

  private boolean isTestable(Entry smaller, Entry larger) {
    boolean hashed = !smaller.response().isEmpty() && !larger.response().isEmpty();
    if (smaller.rows() != larger.rows()
        || (hashed
            ? !smaller.response().equals(larger.response())
            : !smaller.model().recipe.success().equals(larger.model().recipe.success()))) {
      throw new InputException(
          Messages.quote(smaller.name())
              + " and "
              + Messages.quote(larger.name())
              + " are not fits to the same data: they have "
              + (smaller.rows() == larger.rows()
                  ? "other responses."
                  : smaller.rows()
                      + " and "
                      + larger.rows()
                      + " rows. Drop the rows with missing values from both."));
    }
    if (smaller.selected() || larger.selected()) {
      notes.add(
          "A fit whose terms were selected gets no test, since the test would ignore the selection.");
      return false;
    }
    if (smaller.parameters() == larger.parameters()
        || smaller.model().distribution.isCount() != larger.model().distribution.isCount()
        || (smaller.model().distribution.hasDispersion()
            && !larger.model().distribution.hasDispersion())) {
      notes.add(
          "Neither of "
              + smaller.name()
              + " and "
              + larger.name()
              + " is a special case of the other: compare them by AIC or BIC.");
      return false;
    }
    if (!parts(larger.model()).containsAll(parts(smaller.model()))) {
      notes.add(
          larger.name()
              + " lacks some terms of "
              + smaller.name()
              + ". Their test holds only if the one is a special case of the other.");
    }
    if (spreads(smaller.model()) != spreads(larger.model())) {
      notes.add(
          "A test of a variance or a dispersion is on the boundary, where its p-value is about twice too large.");
    }
    return true;
  }

  private static Set<String> parts(MixedModel model) {
    Set<String> parts = new HashSet<>(model.coefficients().keySet());
    model
        .random()
        .forEach(random -> random.terms().forEach(term -> parts.add(term + "|" + random.group())));
    return parts;
  }
}

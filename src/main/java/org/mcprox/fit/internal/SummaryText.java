package org.mcprox.fit.internal;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import org.mcprox.fit.FitSummary;
import org.mcprox.fit.GradientMethod;
import org.mcprox.fit.Selection;
import org.mcprox.io.internal.Messages;

/** The closing lines of every fit's summary. */
public final class SummaryText {
  private SummaryText() {}

  public static String of(FitSummary summary) {
    StringBuilder text = new StringBuilder();
    if (!Double.isNaN(summary.lambda())) {
      text.append("Lambda: ")
          .append(
              new BigDecimal(summary.lambda())
                  .round(new MathContext(6))
                  .stripTrailingZeros()
                  .toPlainString());
      summary
          .selection()
          .ifPresent(
              selection ->
                  text.append(", selected by ")
                      .append(selection == Selection.CV ? "cross-validation" : selection.name())
                      .append(" from a path of ")
                      .append(summary.path().size()));
      text.append('\n');
    }
    summary
        .logLikelihood()
        .ifPresent(
            fit ->
                text.append(
                    fit.isExact()
                        ? String.format(Locale.ROOT, "Log-likelihood: %.3f (exact)\n", fit.value())
                        : String.format(
                            Locale.ROOT,
                            "Log-likelihood: %.2f (estimated, standard error %.2g)\n",
                            fit.value(),
                            fit.standardError())));
    String work =
        summary.gradient() == GradientMethod.EXACT
            ? "exact gradients"
            : String.format(
                Locale.ROOT,
                "%,d samples on %s (%s)",
                summary.samples(),
                summary.device(),
                summary.kernels());
    text.append(
        String.format(
            Locale.ROOT,
            "Solver: %s, %s, %.2f s\n",
            Messages.count(summary.iterations(), "iteration"),
            work,
            summary.seconds()));
    return text.append(summary.verdict()).append('\n').toString();
  }
}

package org.mcprox.fit.internal;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import org.mcprox.fit.CloseCall;
import org.mcprox.fit.FitSummary;
import org.mcprox.fit.GradientMethod;
import org.mcprox.fit.Selection;
import org.mcprox.io.internal.Labels;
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
                      .append(
                          summary.gamma().isPresent()
                              ? " (gamma " + Labels.spell(summary.gamma().getAsDouble()) + ")"
                              : "")
                      .append(" from a path of ")
                      .append(summary.path().size()));
      text.append('\n').append(closeCalls(summary.closeCalls()));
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

  private static String closeCalls(List<CloseCall> calls) {
    long selected = calls.stream().filter(CloseCall::selected).count();
    return calls.isEmpty()
        ? ""
        : String.format(
            Locale.ROOT,
            "Too close to call: %s (%,d in, %,d out), within 2 of the criterion: %s\n",
            Messages.count(calls.size(), "term"),
            selected,
            calls.size() - selected,
            Messages.some(calls.stream().map(CloseCall::term).toList(), 3));
  }
}

package org.mcprox.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.mcprox.mixed.Mixed;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Fits a logistic mixed model from a formula. */
@Command(
    name = "mixed",
    description = "Fit a logistic mixed model, selecting its fixed effects or not.",
    footer = {
      "%nExamples:",
      "  mcprox mixed examples/mixed.csv --formula 'y ~ . + (1|group)' --out fit",
      "  mcprox mixed examples/mixed.csv --formula 'y ~ x1 * x2 + (1 + x1|group)' \\",
      "      --lambda 0"
    })
final class MixedCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "DATA",
      description = "A table with a row for each observation; - is standard input.")
  Path data;

  @Option(
      names = "--formula",
      required = true,
      paramLabel = "TEXT",
      description =
          "The model as lme4 writes it, such as 'y ~ x + (1|group)'. With --lambda 0 it is fitted as it stands.")
  String formula;

  @Option(
      names = "--alpha",
      paramLabel = "A",
      description = "The lasso's share of the elastic net: 1, the default, down to 0 for a ridge.")
  double alpha = 1;

  @Option(
      names = "--no-standardize",
      description = "Penalize the coefficients as they are, not times their columns' sds.")
  boolean unstandardized;

  @Option(
      names = "--unpenalized",
      split = ",",
      paramLabel = "TERM",
      description = "Keep these terms or coefficients out of the penalty.")
  List<String> unpenalized = new ArrayList<>();

  @Mixin FitOptions fit = new FitOptions();

  @Mixin TableOptions table = new TableOptions();

  @Override
  public Integer call() {
    return fit.run(
        messenger ->
            Mixed.formula(table.read(data, messenger::note), formula)
                .alpha(alpha)
                .standardize(!unstandardized)
                .unpenalized(unpenalized.toArray(new String[0])));
  }
}

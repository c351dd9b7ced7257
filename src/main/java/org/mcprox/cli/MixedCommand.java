package org.mcprox.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.fit.TaskRunner;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Messages;
import org.mcprox.mixed.Family;
import org.mcprox.mixed.Mixed;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Fits a mixed model from a formula. */
@Command(
    name = "mixed",
    description = "Fit a mixed model of binary outcomes or counts, selecting its terms or not.",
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
      names = "--family",
      paramLabel = "NAME",
      description = "binomial (the default), poisson or negbin.")
  String family = "binomial";

  @Option(
      names = "--trials",
      paramLabel = "COLUMN",
      description = "The response is a proportion of so many trials.")
  @Nullable String trials;

  @Option(
      names = "--whole-terms",
      description =
          "Select a factor's or a spline's columns together, and an interaction only with its margins.")
  boolean wholeTerms;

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

  @Mixin ReplicateOptions replicates = new ReplicateOptions();
  @Mixin FitOptions fit = new FitOptions();

  @Mixin TableOptions table = new TableOptions();

  @Override
  public Integer call() {
    Family chosen = family();
    TaskRunner runner = replicates.runner(false);
    return fit.run(
        messenger ->
            model(table.read(data, messenger::note), chosen, runner)
                .wholeTerms(wholeTerms)
                .alpha(alpha)
                .standardize(!unstandardized)
                .unpenalized(unpenalized.toArray(new String[0])));
  }

  private Mixed model(Table rows, Family chosen, @Nullable TaskRunner runner) {
    Mixed model =
        trials == null
            ? Mixed.formula(rows, formula, chosen)
            : Mixed.proportions(rows, formula, trials);
    FitOptions.given(replicates.bootstrap, model::bootstrap);
    FitOptions.given(runner, model::runner);
    return model;
  }

  private Family family() {
    Family chosen =
        Arrays.stream(Family.values())
            .filter(each -> each.name().equalsIgnoreCase(family))
            .findFirst()
            .orElseThrow(
                () ->
                    new InputException(
                        "--family is binomial, poisson or negbin, not "
                            + Messages.quote(family)
                            + "."
                            + (family.matches("(?i)gaussian|normal")
                                ? " A Gaussian likelihood can be computed: use lmer of the R package lme4."
                                : "")));
    if (trials != null && chosen != Family.BINOMIAL) {
      throw new InputException(
          "--trials is for proportions. For a count's exposure, add offset(log("
              + trials
              + ")) to the formula.");
    }
    return chosen;
  }
}

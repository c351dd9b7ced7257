package org.mcprox.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.mcprox.io.internal.ResultFolder;
import org.mcprox.mixed.Comparison;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code mcprox compare}: tests between mixed models. */
@Command(
    name = "compare",
    description = "Compare mixed models of the same data by likelihood ratios, AIC and BIC.",
    footer = {"%nExamples:", "  mcprox compare small-fit large-fit"})
final class CompareCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(
      paramLabel = "FIT",
      arity = "2..*",
      description = "The --out folders of fits with --lambda 0.")
  List<Path> fits = new ArrayList<>();

  @Option(names = "--out", paramLabel = "FILE", description = "Also write the table as CSV.")
  @Nullable Path out;

  @Override
  public Integer call() {
    Comparison comparison = Comparison.load(fits);
    if (out != null) {
      for (Path fit : fits) {
        ResultFolder.checkNotPartOf(out, fit);
      }
      ResultFolder.writeFile(out, comparison);
    }
    spec.commandLine().getOut().print(comparison.describe());
    return ExitCode.DONE;
  }
}

package org.mcprox.mixed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.mcprox.fit.GradientMethod;
import org.mcprox.fit.PathPoint;
import org.mcprox.fit.Selection;
import org.mcprox.io.OutputFile;
import org.mcprox.io.Table;
import org.mcprox.solver.Cancellation;
import org.mcprox.solver.Status;

class MixedSelectionTest {
  private static final Clusters DATA = Clusters.usual();

  /** The usual columns, and thirty more of noise. */
  private static Table wide() {
    Random random = new Random(5);
    Table.Builder builder = DATA.builder();
    for (int j = 0; j < 30; j++) {
      builder.add(
          "n" + j, DoubleStream.generate(random::nextGaussian).limit(DATA.y.length).toArray());
    }
    return builder.build();
  }

  private static List<String> selected(MixedFit fit) {
    return fit.coefficients().stream()
        .skip(1)
        .filter(c -> c.estimate() != 0)
        .map(Coefficient::term)
        .toList();
  }

  @ParameterizedTest
  @EnumSource
  void reportsTheRefitOfTheSelectedTermsBesideThePenalizedFit(Selection criterion) {
    Table table = wide();
    MixedFit fit = Mixed.formula(table, "y ~ . - arm + (1|g)").select(criterion).fit();
    assertThat(selected(fit)).contains("x").hasSizeLessThan(4);
    MixedFit refit =
        Mixed.formula(table, "y ~ " + String.join("+", selected(fit)) + " + (1|g)").lambda(0).fit();
    MixedFit penalized =
        Mixed.formula(table, "y ~ . - arm + (1|g)").lambda(fit.summary().lambda()).fit();
    assertThat(fit.coefficient("x").estimate())
        .isCloseTo(refit.coefficient("x").estimate(), within(1e-4));
    assertThat(fit.coefficient("x").standardError())
        .isCloseTo(refit.coefficient("x").standardError(), within(1e-4));
    assertThat(fit.coefficient("x").penalized())
        .isCloseTo(penalized.coefficient("x").estimate(), within(1e-4));
    assertThat(fit.describe())
        .contains("unpenalized refit")
        .containsOnlyOnce("ignore the selection");
    List<PathPoint> path = fit.summary().path();
    assertThat(path.get(0).nonZeros()).isZero();
    assertThat(path.get(1).nonZeros()).isPositive();
    assertThat(path.get(path.size() - 1).nonZeros()).as("the path stops early").isLessThan(32);
  }

  @Test
  void theCriterionIsThatOfTheRefit() {
    MixedFit fit = Mixed.formula(wide(), "y ~ . - arm + (1|g)").fit();
    assertThat(selected(fit)).containsExactly("x");
    PathPoint chosen =
        fit.summary().path().stream().filter(PathPoint::selected).findFirst().orElseThrow();
    assertThat(chosen.criterion())
        .isCloseTo(
            -2 * Clusters.logLikelihood(fit) + 3 * Math.log(480) + Math.log(32), within(0.01));
  }

  @Test
  void oneCandidateOrNoneWorthKeepingIsFine() {
    assertThat(selected(Mixed.formula(DATA.table(), "y ~ x + (1|g)").fit())).containsExactly("x");
    assertThat(selected(Mixed.formula(DATA.table(), "y ~ noise + (1|g)").fit())).isEmpty();
    assertThat(
            selected(
                Mixed.formula(DATA.table(), "y ~ noise + arm + (1|g)").unpenalized("arm").fit()))
        .containsExactly("armb", "armc");
  }

  @Test
  void aWeakRidgeHoldsASeparatedRefit() {
    MixedFit fit =
        Mixed.formula(DATA.with(row -> row < 80 ? DATA.y[row] : 0), "y ~ x + z + (1|g)").fit();
    assertThat(fit.summary().converged()).isTrue();
    assertThat(fit.describe()).contains("weak ridge");
    assertThat(fit.summary().warnings()).singleElement().asString().contains("separation: 'z'");
    assertThat(fit.coefficient("z").estimate()).isBetween(4.0, 30.0);
    assertThat(fit.coefficient("z").standardError()).isNaN();
    assertThat(fit.coefficient("x").standardError()).isBetween(0.1, 0.2);
  }

  @Test
  void crossValidationCopesWithARareClassAndWithARidge() {
    Table rare = DATA.with(row -> row == 3 || row == 5 || row == 100 ? 1 : 0);
    assertThat(
            Mixed.formula(rare, "z ~ x + arm + (1|g)")
                .select(Selection.CV)
                .fit()
                .summary()
                .converged())
        .isTrue();
    MixedFit ridge =
        Mixed.formula(DATA.table(), "y ~ . + (1|g)").alpha(0).select(Selection.CV).fit();
    assertThat(ridge.isRefit()).isFalse();
    assertThat(selected(ridge)).hasSize(4);
    assertThat(ridge.coefficient("x").estimate()).isBetween(0.6, 1.1);
  }

  @ParameterizedTest
  @CsvSource({"EXACT, EBIC, 1", "EXACT, CV, 23", "MCMC, BIC, 7"})
  void anInterruptedPathResumesToTheSameFiles(
      GradientMethod method, Selection criterion, int steps, @TempDir Path folder)
      throws IOException {
    Supplier<Mixed> model =
        () ->
            Mixed.formula(new Clusters(2, 20, 8, 1).table(), "y ~ x + noise + (1|g)")
                .gradient(method)
                .select(criterion)
                .tolerance(0.1);
    Map<String, String> straight = files(model.get().threads(1).fit());
    int interruptions = -1;
    MixedFit fit;
    do {
      Cancellation cancellation = new Cancellation();
      AtomicInteger seen = new AtomicInteger();
      fit =
          model
              .get()
              .threads(3)
              .resume(folder)
              .cancellation(cancellation)
              .onProgress(
                  progress -> {
                    if (seen.incrementAndGet() > steps) {
                      cancellation.cancel();
                    }
                  })
              .fit();
      assertThat(files(fit)).containsKey("model.json");
      assertThat(++interruptions).isLessThan(200);
    } while (fit.summary().status() == Status.CANCELLED);
    assertThat(interruptions).isPositive();
    files(fit).forEach((name, text) -> assertThat(text).as(name).isEqualTo(straight.get(name)));
    assertThatThrownBy(() -> model.get().alpha(0.5).resume(folder).fit())
        .hasMessageContaining("--alpha");
  }

  private static Map<String, String> files(MixedFit fit) throws IOException {
    Map<String, String> files = new TreeMap<>();
    for (OutputFile file : fit.files()) {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      file.content().writeTo(bytes);
      files.put(file.name(), bytes.toString(UTF_8).replaceAll("\"seconds\".*", ""));
    }
    return files;
  }
}

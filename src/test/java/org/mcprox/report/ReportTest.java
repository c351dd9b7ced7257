package org.mcprox.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mcprox.cli.Outcome;
import org.mcprox.experiment.Agreement;
import org.mcprox.experiment.Curve;
import org.mcprox.experiment.Reproduction;
import org.mcprox.fit.GradientMethod;
import org.mcprox.io.Grids;
import org.mcprox.io.OutputFile;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Columns;
import org.mcprox.mixed.Mixed;
import org.mcprox.network.Network;
import org.mcprox.network.NetworkFit;
import org.mcprox.network.NetworkModel;
import org.mcprox.protein.Alignment;
import org.mcprox.protein.Contact;
import org.mcprox.protein.Protein;
import org.mcprox.protein.ProteinFit;

/** The page draws every figure, offline, and users' text stays text. */
class ReportTest {
  private static final List<String> AWKWARD =
      List.of("<script>", "</script><b>bold</b>", "<!--", "=1+1", "{a|b} &amp;", "__proto__");

  @TempDir Path folder;

  private static Table awkwardItems() {
    List<List<String>> grid = Grids.items(2, 300, AWKWARD.size());
    Table.Builder table = Table.builder();
    for (int column = 0; column < AWKWARD.size(); column++) {
      int at = column;
      table.add(
          AWKWARD.get(at), grid.stream().skip(1).map(row -> row.get(at)).toArray(String[]::new));
    }
    return table.build();
  }

  /** Renders the page, and checks that these sections were drawn and no others. */
  private String assertDraws(OutputFile page, String... types) throws Exception {
    String body = Browser.render(page, folder);
    List<String> drawn =
        Pattern.compile("data-drawn=\"(\\w+)\"")
            .matcher(body)
            .results()
            .map(match -> match.group(1))
            .toList();
    assertThat(drawn).containsExactly(types);
    assertThat(Pattern.compile("<canvas").matcher(body).results().count())
        .isGreaterThanOrEqualTo(drawn.stream().filter(type -> !type.matches("table|text")).count());
    assertThat(body)
        .doesNotContain("could not be drawn", "<script", "<b>", "<!--", "NaN", "undefined");
    return body;
  }

  private static byte[] bytes(OutputFile file) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    file.content().writeTo(out);
    return out.toByteArray();
  }

  @Test
  void aNetworkKeepsAwkwardNamesAsText() throws Exception {
    String body =
        assertDraws(
            Report.of(Network.of(awkwardItems()).fit()),
            "graph",
            "matrix",
            "panels",
            "lines",
            "lines",
            "table");
    assertThat(body)
        .contains(
            "banner good",
            "Converged",
            "&lt;script&gt;",
            "&lt;/script&gt;&lt;b&gt;bold",
            ">=1+1<",
            "{a|b} &amp;amp;");
  }

  @Test
  void aMixedModelShowsItsCoefficientsAndEffects() throws Exception {
    Table table = Table.read(Path.of("examples/mixed.csv"));
    Table named =
        Table.builder()
            .add("y", table.column("y").codes())
            .add("<script>", table.column("group").codes())
            .add("</title><b>", Columns.values(table.column("x5")))
            .build();
    String body =
        assertDraws(
            Report.of(Mixed.formula(named, "y ~ `</title><b>` + (1|`<script>`)").lambda(0).fit()),
            "intervals",
            "table",
            "intervals",
            "table",
            "lines");
    assertThat(body).contains("with 95% intervals", "&lt;/title&gt;&lt;b&gt;", "&lt;script&gt;");
  }

  @Test
  void replicatesAndGroupsAreDrawnAndANominalEdgeHasNoSign() throws Exception {
    Table items = Table.read(Path.of("examples/likert.csv"));
    Supplier<Network> network =
        () -> Network.ordinal(items.select(List.of("sad", "tired"))).nominal("sad");
    assertDraws(
        Report.of(network.get().bootstrap(20).caseDrop(20).fit()),
        "graph",
        "matrix",
        "panels",
        "intervals",
        "lines",
        "lines",
        "lines",
        "table");
    Table halves =
        Table.builder()
            .add("half", IntStream.range(0, items.rows()).map(row -> row % 2).toArray())
            .build();
    OutputFile page = Report.of(network.get().by(halves.column("half"), 20).fit());
    assertDraws(
        page, "graph", "matrix", "panels", "graph", "graph", "table", "lines", "lines", "table");
    assertThat(
            Pattern.compile("\"unsigned\":\\[0]")
                .matcher(new String(bytes(page), StandardCharsets.UTF_8))
                .results())
        .hasSize(3);
  }

  @Test
  void aFamilyShowsItsContactsAndCorrelations() throws Exception {
    ProteinFit fit = Protein.of(Alignment.read(Path.of("examples/family.fasta"))).fit();
    String body = assertDraws(Report.of(fit), "matrix", "agreement", "lines", "table");
    Contact best = fit.model().contacts(5).get(0);
    assertThat(body)
        .contains("Pearson 0.", ">" + best.first() + "</td><td class=\"\">" + best.second() + "<");
  }

  @Test
  void twoThousandNodesAreDrawn() throws Exception {
    SplittableRandom random = new SplittableRandom(3);
    List<Link> edges =
        IntStream.range(1, 2000)
            .mapToObj(node -> new Link(random.nextInt(node), node, random.nextGaussian()))
            .toList();
    Page page = new Page("Large", "");
    NetworkFigures.add(page, IntStream.range(0, 2000).mapToObj(node -> "x" + node).toList(), edges);
    NetworkFigures.add(page, List.of("a", "b"), List.of());
    assertThat(assertDraws(new OutputFile("report.html", page::writeTo), "graph", "matrix", "text"))
        .contains("Find a node");
  }

  @Test
  void aReproductionShowsThePapersFigures() throws Exception {
    List<Curve.Point> points =
        IntStream.rangeClosed(1, 50)
            .mapToObj(
                n -> {
                  Agreement near = new Agreement(1.0 / n - 0.02, 1, 0.5, 2.0 / 3);
                  return new Curve.Point(n, 100.0 * n, 0.01 * n, 3 + 1.0 / n, 1.0 / n, near, near);
                })
            .toList();
    Reproduction result =
        new Reproduction(
            "mixed",
            List.of(new Curve(10, "Algo 1", 1, points)),
            List.of(new Curve(10, "Algo 1", 0, points)),
            Map.of("Truth", List.of(2, 7)));
    String[] types =
        Stream.concat(Stream.of("table", "supports"), Collections.nCopies(9, "lines").stream())
            .toArray(String[]::new);
    assertThat(assertDraws(Report.of(result), types)).contains("Sensitivity", "Algo 1");
  }

  @Test
  void theSameSeedGivesTheSamePageOnAnyThreads() throws IOException {
    IntFunction<OutputFile> page =
        threads ->
            Report.of(
                Network.of(awkwardItems())
                    .lambda(0.02)
                    .gradient(GradientMethod.MCMC)
                    .tolerance(0.2)
                    .threads(threads)
                    .fit());
    assertThat(bytes(page.apply(1))).isEqualTo(bytes(page.apply(3)));
  }

  @Test
  void theCommandLineWritesThePage() {
    Outcome.of(
            "mixed",
            "examples/mixed.csv",
            "--formula",
            "y ~ x5 + (1|group)",
            "--lambda",
            1,
            "--out",
            folder)
        .done();
    assertThat(folder.resolve("report.html"))
        .content(UTF_8)
        .contains("y ~ x5 + (1|group)", "Converged")
        .doesNotContain("<script src", "href=\"http");
  }

  @Test
  void aNameThatLooksLikeAFormulaStillMatchesInPredict() {
    Table table = awkwardItems();
    NetworkFit fit = Network.of(table).lambda(0.02).fit();
    fit.save(folder);
    assertThat(folder.resolve("edges.csv"))
        .content(UTF_8)
        .contains("'=1+1")
        .doesNotContain(",=", "\n=");
    Path sample = folder.resolve("sample.csv");
    NetworkModel model = NetworkModel.load(folder);
    model.sample(50, 1).save(sample);
    assertThat(Table.read(sample).names()).isEqualTo(AWKWARD);
    assertThat(model.predict(Table.read(sample)).entries()).isEmpty();
    assertThat(model.predict(table).entries()).anyMatch(entry -> entry.node().equals("=1+1"));
  }
}

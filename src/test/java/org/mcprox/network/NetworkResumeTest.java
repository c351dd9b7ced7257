package org.mcprox.network;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.mcprox.fit.Fit;
import org.mcprox.fit.GradientMethod;
import org.mcprox.fit.Selection;
import org.mcprox.io.OutputFile;
import org.mcprox.io.Table;
import org.mcprox.solver.Cancellation;
import org.mcprox.solver.Schedule;
import org.mcprox.solver.Status;

/** A fit that is stopped and resumed, however often, ends with the files of a straight run. */
class NetworkResumeTest {
  private static final Table DATA = data(1);

  @TempDir Path folder;

  static Stream<UnaryOperator<Network>> options() {
    return Stream.of(
        network -> network.lambda(0.02).gradient(GradientMethod.MCMC),
        network -> network.gradient(GradientMethod.MCMC).tolerance(0.1),
        network -> network.select(Selection.CV),
        network -> network.nominal("v1").gradient(GradientMethod.MCMC).tolerance(0.1),
        network ->
            network
                .lambda(0.02)
                .step(Schedule.constant(0.2))
                .batch(Schedule.parse("300+n"))
                .average(Schedule.constant(1))
                .iterations(40));
  }

  @ParameterizedTest
  @MethodSource("options")
  void resumingChangesNothing(UnaryOperator<Network> options) throws IOException {
    NetworkFit straight = options.apply(Network.of(DATA)).threads(1).fit();
    int stride = 1 + straight.summary().iterations() / 6;
    NetworkFit fit;
    int runs = 0;
    do {
      fit =
          stoppingAt(stride * ++runs, options.apply(Network.of(DATA)).threads(2).resume(folder))
              .fit();
      fit.save(folder);
      assertThat(Files.exists(folder.resolve("checkpoint.bin")))
          .isEqualTo(fit.summary().status() == Status.CANCELLED);
    } while (fit.summary().status() == Status.CANCELLED);
    assertThat(runs).isGreaterThan(3);
    assertThat(contents(fit)).isEqualTo(contents(straight));
  }

  @Test
  void otherDataOrOptionsOrDamageAreRefused() throws IOException {
    stoppingAt(2, Network.ising(DATA).lambda(0.02).checkpoint(folder)).fit();
    assertThatThrownBy(() -> Network.ising(data(2)).lambda(0.02).resume(folder).fit())
        .hasMessageContaining("other data");
    assertThatThrownBy(() -> Network.ising(DATA).lambda(0.03).resume(folder).fit())
        .hasMessageContaining("other --lambda");
    assertThatThrownBy(() -> Network.potts(DATA).lambda(0.02).resume(folder).fit())
        .hasMessageContaining("other --model");
    byte[] bytes = Files.readAllBytes(folder.resolve("checkpoint.bin"));
    bytes[bytes.length / 2]++;
    Files.write(folder.resolve("checkpoint.bin"), bytes);
    assertThatThrownBy(() -> Network.ising(DATA).lambda(0.02).resume(folder).fit())
        .hasMessageContaining("damaged");
    bytes["mcprox checkpoint\n".length() + 3] = 99;
    Files.write(folder.resolve("checkpoint.bin"), bytes);
    assertThatThrownBy(() -> Network.ising(DATA).lambda(0.02).resume(folder).fit())
        .hasMessageContaining("newer mcprox");
  }

  private static Network stoppingAt(int iteration, Network network) {
    Cancellation cancellation = new Cancellation();
    return network
        .cancellation(cancellation)
        .onProgress(
            progress -> {
              if (progress.iteration() >= iteration) {
                cancellation.cancel();
              }
            });
  }

  private static Table data(int seed) {
    Random random = new Random(seed);
    BruteForce twin = BruteForce.ising(6);
    return BruteForce.table(twin.draw(twin.randomTheta(random, 1), 200, 0.05, random));
  }

  private static Map<String, String> contents(Fit fit) throws IOException {
    Map<String, String> contents = new TreeMap<>();
    for (OutputFile file : fit.files()) {
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      file.content().writeTo(out);
      contents.put(file.name(), out.toString(UTF_8).replaceAll("\"seconds\".*", ""));
    }
    return contents;
  }
}

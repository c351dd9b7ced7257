package org.mcprox.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.mcprox.mixed.Coefficient;
import org.mcprox.mixed.Mixed;
import org.mcprox.mixed.MixedFit;
import org.mcprox.network.Network;
import org.mcprox.network.NetworkModel;

/** A table gives the same fit, to the last bit, however it was saved. */
class SameFitTest {
  private static final List<List<String>> ITEMS = Grids.items(1, 150, 5);
  private static final List<List<String>> CLUSTERED = Grids.clustered(1, 150);

  private static double[] network = {};
  private static double[] mixed = {};

  @TempDir Path folder;

  @BeforeAll
  static void fitThePlainForm(@TempDir Path folder) throws IOException {
    network = fitNetwork(SavedForm.COMMA.roundTrip(ITEMS, folder));
    mixed = fitMixed(SavedForm.COMMA.roundTrip(CLUSTERED, folder));
    assertThat(Arrays.stream(network).filter(value -> value > 1).count()).isGreaterThanOrEqualTo(4);
    assertThat(mixed[1]).as("the effect of the dose").isGreaterThan(0.3);
  }

  @ParameterizedTest
  @EnumSource
  void network(SavedForm form) throws IOException {
    assertThat(fitNetwork(form.roundTrip(ITEMS, folder))).isEqualTo(network);
  }

  @ParameterizedTest
  @EnumSource
  void mixed(SavedForm form) throws IOException {
    assertThat(fitMixed(form.roundTrip(CLUSTERED, folder))).isEqualTo(mixed);
  }

  private static double[] fitNetwork(Table table) {
    NetworkModel model = Network.of(table).lambda(0.01).threads(1).fit().model();
    DoubleStream.Builder estimates = DoubleStream.builder();
    for (int node = 0; node < table.names().size(); node++) {
      String name = table.names().get(node);
      Arrays.stream(model.fields(name)).forEach(estimates);
      table.names().subList(0, node).forEach(other -> estimates.add(model.weight(name, other)));
    }
    return estimates.build().toArray();
  }

  private static double[] fitMixed(Table table) {
    String formula = table.names().get(0) + " ~ . + (1|" + table.names().get(3) + ")";
    MixedFit fit = Mixed.formula(table, formula).lambda(1).threads(1).fit();
    return DoubleStream.concat(
            fit.coefficients().stream().mapToDouble(Coefficient::estimate),
            DoubleStream.of(fit.random().get(0).sd(0)))
        .toArray();
  }
}

package org.mcprox.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.BooleanSupplier;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mcprox.InputException;
import org.mcprox.backend.Device;
import org.mcprox.io.Column;
import org.mcprox.io.Table;
import org.mcprox.mixed.Mixed;
import org.mcprox.mixed.MixedModel;
import org.mcprox.mixed.Simulation;
import org.mcprox.network.Network;
import org.mcprox.solver.Cancellation;

/** Replicates against known truths. Each statistical test has a false-alarm rate under 0.3%. */
class ResamplingTest {
  private static final double WEIGHT = 1.5;

  @TempDir Path folder;

  /**
   * A chain of four nodes, in which a node's log odds rise by the weight when the one before is 1.
   */
  private static Table chain(Random random, int rows) {
    int[][] cells = new int[rows][4];
    for (int[] row : cells) {
      for (int j = 0; j < row.length; j++) {
        row[j] = bernoulli(random, j == 0 ? 0 : WEIGHT * (row[j - 1] - 0.5));
      }
    }
    return Table.of(List.of("a", "b", "c", "d"), cells);
  }

  private static int bernoulli(Random random, double odds) {
    return random.nextDouble() < 1 / (1 + Math.exp(-odds)) ? 1 : 0;
  }

  private static boolean covers(Resampling.Estimate estimate, double truth) {
    return estimate.lower() < truth && truth < estimate.upper();
  }

  @Test
  void theIntervalsOfEdgesCover() {
    Random random = new Random(1);
    int covered = 0;
    for (int trial = 0; trial < 50; trial++) {
      List<Resampling.Estimate> edges =
          Network.ising(chain(random, 400))
              .seed(trial)
              .bootstrap(100)
              .fit()
              .resampling()
              .bootstrap();
      covered +=
          (int) IntStream.of(0, 2, 5).filter(pair -> covers(edges.get(pair), WEIGHT)).count();
    }

    assertThat(covered).isBetween(131, 149);
  }

  @Test
  void likeGroupsAreRejectedAtTheTestsLevel() {
    Random random = new Random(2);
    Column group =
        Table.builder()
            .add("group", IntStream.range(0, 300).map(row -> row % 2).toArray())
            .build()
            .column("group");
    int[] rejected = new int[2];
    for (int trial = 0; trial < 120; trial++) {
      Resampling.Groups groups =
          Network.ising(chain(random, 300))
              .seed(trial)
              .by(group, 19)
              .fit()
              .resampling()
              .groups()
              .orElseThrow();
      rejected[0] += groups.structureP() <= 0.05 ? 1 : 0;
      rejected[1] += groups.strengthP() <= 0.05 ? 1 : 0;
    }

    assertThat(rejected[0] + rejected[1]).isBetween(2, 26);
  }

  private static Table clusters(Random random) {
    double[][] rows = new double[400][];
    double effect = 0;
    for (int row = 0; row < rows.length; row++) {
      effect = row % 8 == 0 ? random.nextGaussian() : effect;
      double x = random.nextGaussian();
      rows[row] = new double[] {bernoulli(random, x + effect), x, row / 8};
    }
    return Table.of(List.of("y", "x", "g"), rows);
  }

  @Test
  void theIntervalsOfTermsCover() {
    Random random = new Random(3);
    int covered = 0;
    for (int trial = 0; trial < 20; trial++) {
      covered +=
          covers(
                  Mixed.formula(clusters(random), "y ~ x + (1|g)")
                      .lambda(0)
                      .seed(trial)
                      .bootstrap(60)
                      .fit()
                      .resampling()
                      .bootstrap()
                      .get(1),
                  1)
              ? 1
              : 0;
    }

    assertThat(covered).isGreaterThan(13);
  }

  @Test
  void aStoppedRunKeepsItsReplicates() {
    Table table = chain(new Random(4), 200);
    List<Integer> ran = new ArrayList<>();
    TaskRunner dying =
        new TaskRunner() {
          @Override
          public <T extends Serializable> void run(
              Job<T> job, int[] tasks, BooleanSupplier stop, ObjIntConsumer<T> done) {
            for (int task : tasks) {
              ran.add(task);
              if (ran.size() == 8) {
                throw new InputException("The cluster is gone.");
              }
              done.accept(job.run(task, Device.CPU, 1, new Cancellation()), task);
            }
          }
        };
    Supplier<Network> network =
        () -> Network.ising(table).bootstrap(20).runner(dying).resume(folder);
    assertThatThrownBy(() -> network.get().fit()).hasMessageContaining("gone");
    assertThat(network.get().fit().resampling())
        .isEqualTo(Network.ising(table).bootstrap(20).fit().resampling());
    assertThat(ran).hasSize(21);
  }

  /**
   * Two rows of a group agree more often than rows of two groups, and the mean is the prediction
   * for a new group.
   */
  @Test
  void simulatedResponsesShareTheirGroupsEffect() {
    MixedModel model =
        Mixed.formula(clusters(new Random(5)), "y ~ x + (1|g)").lambda(0).fit().model();
    Table rows =
        Table.of(List.of("x", "g"), new double[][] {{1, -1}, {1, -1}, {1, -2}, {1, Double.NaN}});
    Simulation simulation = model.simulate(rows, null, 20_000, 1);
    List<double[]> draws = IntStream.range(0, 20_000).mapToObj(simulation::responses).toList();
    double mean = model.predict(rows).means()[0];
    assertThat(draws.stream().mapToDouble(y -> y[0]).average().orElseThrow())
        .isCloseTo(mean, within(0.013));
    assertThat(draws.stream().mapToDouble(y -> y[0] * y[2]).average().orElseThrow())
        .isCloseTo(mean * mean, within(0.013));
    assertThat(draws.stream().mapToDouble(y -> y[0] * y[1]).average().orElseThrow())
        .isGreaterThan(mean * mean + 0.015);
    assertThat(draws.get(0)[3]).isNaN();
  }
}

package org.mcprox.mixed;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mcprox.backend.internal.Deviates;
import org.mcprox.internal.Streams;
import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.CsvFiles;
import org.mcprox.mixed.internal.design.Frame;

/** Responses drawn from a mixed model, each draw with new effects for every group. */
public final class Simulation implements OutputFile.Content {
  private final double[][] draws;

  Simulation(MixedModel model, Frame frame, double[] fixed, double[] trials, int count, long seed) {
    List<int[]> groups =
        model.random().stream().map(term -> term.grouping().number(frame, fixed.length)).toList();
    List<double[][]> loadings =
        model.random().stream()
            .map(
                term ->
                    term.grouping().effects().stream().map(frame::values).toArray(double[][]::new))
            .toList();
    double tau = model.distribution.hasDispersion() ? 1 / Math.sqrt(model.dispersion()) : 0;
    draws = new double[count][];
    for (int draw = 0; draw < count; draw++) {
      Deviates random = new Deviates(Streams.child(seed, draw));
      double[] predictor = fixed.clone();
      for (int t = 0; t < groups.size(); t++) {
        int[] group = groups.get(t);
        double[][] effects =
            model.random().get(t).draw(Arrays.stream(group).max().orElse(0) + 1, random);
        for (int a = 0; a < loadings.get(t).length; a++) {
          for (int row = 0; row < group.length; row++) {
            predictor[row] +=
                group[row] < 0 ? Double.NaN : loadings.get(t)[a][row] * effects[group[row]][a];
          }
        }
      }
      Arrays.setAll(
          predictor,
          row ->
              Double.isNaN(predictor[row] + trials[row])
                  ? Double.NaN
                  : model.distribution.quantile(
                      random.uniform(), (int) trials[row], predictor[row], tau));
      draws[draw] = predictor;
    }
  }

  /**
   * A new array of each row's successes or count in one draw, from 0. It is NaN where the row lacks
   * a value.
   */
  public double[] responses(int draw) {
    return draws[draw].clone();
  }

  /**
   * Writes CSV with the columns {@code row}, counted from 1, then {@code sim_1}, {@code sim_2} and
   * so on.
   */
  @Override
  public void writeTo(OutputStream out) throws IOException {
    CsvFiles.streamed(
            "simulation.csv",
            Stream.concat(
                    Stream.of("row"),
                    IntStream.rangeClosed(1, draws.length).mapToObj(draw -> "sim_" + draw))
                .toList(),
            () ->
                IntStream.range(0, draws[0].length)
                    .mapToObj(
                        row ->
                            DoubleStream.concat(
                                    DoubleStream.of(row + 1),
                                    Arrays.stream(draws).mapToDouble(draw -> draw[row]))
                                .boxed()
                                .toList()))
        .content()
        .writeTo(out);
  }
}

package org.mcprox.backend.internal.cuda;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import jcuda.Pointer;
import org.mcprox.backend.internal.MixedChains;

/** X on the device, in doubles, and the products with it. */
final class FixedEffects {
  /** With more runs of columns than this, one product with all of X beats a launch for each. */
  private static final int MOST_RUNS = 16;

  private final Gpu gpu;
  private final Libraries libraries;
  private final int rows;
  private final int columns;
  private final DeviceArray x;
  private final DeviceArray offset;
  private final DeviceArray input;
  private final DeviceArray output;
  private final DeviceArray predictor;

  FixedEffects(Arena arena, Libraries libraries, MixedChains.Shape shape) {
    this.libraries = libraries;
    gpu = arena.gpu();
    rows = shape.rows();
    columns = shape.columns().length;
    x = arena.array();
    setColumns(x, shape.columns());
    offset = arena.array().set(shape.offset());
    input = arena.array();
    output = arena.array();
    predictor = arena.array().reserve(4L * rows);
  }

  /** The offset plus X beta, as floats. */
  DeviceArray predictor() {
    return predictor;
  }

  void setCoefficients(double[] beta) {
    output.copy(offset, 8L * rows);
    input.set(beta);
    for (int[] run : runs(IntStream.range(0, columns).filter(j -> beta[j] != 0).toArray())) {
      libraries.addProduct(rows, run[1], column(run[0]), input.at(8L * run[0]), output.at(0));
    }
    gpu.kernel("doubles_to_floats").run(rows, output, rows, predictor);
  }

  /** See {@link MixedChains#crossProducts}. */
  void crossProducts(int[] wanted, double[][] vectors, double[][] products) {
    if (wanted.length == 0 || vectors.length == 0) {
      return;
    }
    setColumns(input, vectors);
    double[] all = new double[Math.multiplyExact(columns, vectors.length)];
    output.reserve(8L * all.length);
    for (int[] run : runs(Arrays.stream(wanted).sorted().distinct().toArray())) {
      libraries.crossProduct(
          rows,
          column(run[0]),
          run[1],
          input.at(0),
          vectors.length,
          output.at(8L * run[0]),
          columns);
    }
    gpu.finish();
    output.read(0, Pointer.to(all), 8L * all.length);
    for (int vector = 0; vector < vectors.length; vector++) {
      for (int j = 0; j < wanted.length; j++) {
        products[vector][j] = all[vector * columns + wanted[j]];
      }
    }
  }

  private Pointer column(int index) {
    return x.at(8L * rows * index);
  }

  private void setColumns(DeviceArray matrix, double[][] values) {
    matrix.reserve(8L * rows * values.length);
    // Each copy costs microseconds however short, so short columns go together.
    int batch = Math.max(1, Math.min(values.length, (1 << 17) / rows));
    double[] joined = new double[batch * rows];
    for (int first = 0; first < values.length; first += batch) {
      int count = Math.min(batch, values.length - first);
      for (int j = 0; j < count; j++) {
        System.arraycopy(values[first + j], 0, joined, j * rows, rows);
      }
      matrix.write(8L * rows * first, Pointer.to(joined), 8L * rows * count);
    }
  }

  /** The first and the length of runs of consecutive columns that cover these ascending ones. */
  private static List<int[]> runs(int[] ascending) {
    List<int[]> runs = new ArrayList<>();
    for (int at = 0; at < ascending.length; at++) {
      if (at == 0 || ascending[at] != ascending[at - 1] + 1) {
        runs.add(new int[] {ascending[at], 0});
      }
      runs.get(runs.size() - 1)[1]++;
    }
    if (runs.size() > MOST_RUNS) {
      return List.of(new int[] {ascending[0], ascending[ascending.length - 1] + 1 - ascending[0]});
    }
    return runs;
  }
}

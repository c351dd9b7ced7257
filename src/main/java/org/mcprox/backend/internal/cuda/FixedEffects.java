package org.mcprox.backend.internal.cuda;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import jcuda.driver.CUdeviceptr;
import org.mcprox.backend.internal.MixedChains;

/** X on the device, in doubles, and the products with it. */
final class FixedEffects {
  /** With more runs of columns than this, one product with all of X beats a launch for each. */
  private static final int MOST_RUNS = 16;

  private static final int VECTORS_AT_ONCE = 32;

  private final Gpu gpu;
  private final Products algebra;
  private final int rows;
  private final int columns;
  private final DeviceArray x;
  private final DeviceArray offset;
  private final DeviceArray input;
  private final DeviceArray output;
  private final DeviceArray predictor;
  private final DeviceArray doubles;

  FixedEffects(Arena arena, Products algebra, MixedChains.Shape shape) {
    this.algebra = algebra;
    gpu = arena.gpu();
    rows = shape.rows();
    columns = shape.columns().length;
    x = arena.array(HostArray.of(shape.columns()));
    offset = arena.array(HostArray.of(shape.offset()));
    input =
        arena.scratch(
            Arena.Scratch.WORKSPACE, 8 * Math.max(columns, (long) VECTORS_AT_ONCE * rows));
    output = arena.array(8L * VECTORS_AT_ONCE * columns);
    doubles = arena.array(8L * rows);
    predictor = arena.array(4L * rows);
  }

  /** The offset plus X beta, as floats. */
  DeviceArray predictor() {
    return predictor;
  }

  /** The same as doubles. */
  DeviceArray doubles() {
    return doubles;
  }

  void setCoefficients(double[] beta) {
    doubles.copy(offset, 8L * rows);
    input.set(beta);
    for (int[] run : runs(IntStream.range(0, columns).filter(j -> beta[j] != 0).toArray())) {
      algebra.addProduct(rows, run[1], column(run[0]), input.at(8L * run[0]), doubles.at(0));
    }
    gpu.kernel("doubles_to_floats").run(rows, doubles, rows, predictor);
  }

  /** See {@link MixedChains#crossProducts}. */
  void crossProducts(int[] wanted, double[][] vectors, double[][] products) {
    List<int[]> runs = runs(Arrays.stream(wanted).sorted().distinct().toArray());
    for (int first = 0; first < vectors.length && wanted.length > 0; first += VECTORS_AT_ONCE) {
      int count = Math.min(VECTORS_AT_ONCE, vectors.length - first);
      input.set(HostArray.of(Arrays.copyOfRange(vectors, first, first + count)));
      for (int[] run : runs) {
        algebra.crossProduct(
            rows, column(run[0]), run[1], input.at(0), count, output.at(8L * run[0]), columns);
      }
      double[][] all = new double[count][columns];
      output.read(0, HostArray.of(all));
      for (int vector = 0; vector < count; vector++) {
        for (int j = 0; j < wanted.length; j++) {
          products[first + vector][j] = all[vector][wanted[j]];
        }
      }
    }
  }

  private CUdeviceptr column(int index) {
    return x.at(8L * rows * index);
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

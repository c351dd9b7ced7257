package org.mcprox.backend.internal.cuda;

import jcuda.Pointer;
import jcuda.driver.CUdeviceptr;
import org.mcprox.backend.internal.MixedChains;
import org.mcprox.backend.internal.Pairs;

/** One block of random effects on the device: its update and its sums. */
final class RandomBlock {
  /** Up to this many effects in a level, one thread factors its precision matrix. */
  private static final int NARROW = 8;

  /** What a dense Z's outer products, or matrices too large for shared memory, may take at once. */
  private static final long WORKSPACE_BYTES = 32 << 20;

  private final Gpu gpu;
  private final Products algebra;
  private final MixedState state;
  private final int levels;
  private final int width;
  private final int products;
  private final int firstTerm;
  private final long effectOffset;
  private final int segments;
  private final boolean dense;
  private final DeviceArray sortedRows;
  private final DeviceArray segmentStart;
  private final DeviceArray pullStart;
  private final DeviceArray precisionStart;
  private final DeviceArray pulls;
  private final DeviceArray precisions;
  private final DeviceArray workspace;

  RandomBlock(
      Arena arena,
      Products algebra,
      MixedState state,
      MixedChains.Block block,
      int firstTerm,
      int firstEffect) {
    this.algebra = algebra;
    this.state = state;
    this.firstTerm = firstTerm;
    gpu = arena.gpu();
    levels = block.levels();
    width = block.width();
    products = Pairs.count(width + 1);
    effectOffset = 4L * firstEffect * state.chains;
    dense = state.augmented && isDense(block);
    Segments cut = segments(block);
    segments = cut.count();
    sortedRows = arena.array(HostArray.of(cut.rows()));
    segmentStart = arena.array(HostArray.of(cut.start()));
    pullStart = arena.array(HostArray.of(cut.ofLevel()));
    precisionStart = dense ? arena.array(HostArray.of(new int[] {0, 1})) : pullStart;
    pulls = arena.array(4L * segments * width * state.chains);
    precisions =
        arena.array(
            state.chains
                * (state.augmented
                    ? 4L * (dense ? 1 : segments) * products
                    : 8L * segments * entries()));
    workspace =
        arena.scratch(
            Arena.Scratch.WORKSPACE,
            !state.augmented
                ? 8L * (entries() + width + 1) * levels * state.chains
                : Math.max(
                    dense ? 4L * rowBatch() * products : 0,
                    matrixBytes() > Gpu.SHARED_BYTES ? matrixBatch() * matrixBytes() : 0));
  }

  /** Sets this block's loadings to Z F, where F is on the device row by row. */
  void setFactor(CUdeviceptr factor) {
    long offset = 4L * firstTerm * state.rows;
    algebra.timesTransposed(
        state.rows,
        width,
        width,
        state.rawLoadings.at(offset),
        factor,
        false,
        state.loadings.at(offset));
  }

  /** Draws the effects, given the Polya-Gamma draws and the other blocks. */
  void draw() {
    sumLevels(state.loadings, state.kappa.at(0), !dense);
    if (dense) {
      multiplyPrecisions();
    }
    Object[] sums = {
      precisions,
      precisionStart,
      pulls,
      pullStart,
      state.normals.at(effectOffset),
      state.effects.at(effectOffset)
    };
    long matrices = (long) levels * state.chains;
    long matrixBytes = matrixBytes();
    if (width <= NARROW) {
      Kernel.Grid grid =
          Kernel.Grid.of(
              Kernel.ceilDiv(matrices, Kernel.THREADS),
              Kernel.THREADS,
              (int) matrixBytes * Kernel.THREADS);
      gpu.kernel("narrow_effects").launch(grid, sums, levels, width, state.chains);
      return;
    }
    boolean shared = matrixBytes <= Gpu.SHARED_BYTES;
    long batch = shared ? matrices : matrixBatch();
    Object memory = shared ? DeviceArray.NONE : workspace;
    int threads = (int) Math.min(256, 32 * Kernel.ceilDiv(width + 1, 32));
    for (long first = 0; first < matrices; first += batch) {
      Kernel.Grid grid =
          Kernel.Grid.of(
              Math.min(batch, matrices - first), threads, shared ? (int) matrixBytes : 0);
      gpu.kernel("wide_effects")
          .launch(grid, sums, Math.toIntExact(first), width, state.chains, memory);
    }
  }

  /** Proposes new effects and judges them, where there are no Polya-Gamma draws. */
  void update(int sweep, long key) {
    for (boolean judging : new boolean[] {false, true}) {
      gpu.kernel("count_rows")
          .run((long) state.rows * state.chains, state.counts(), state.countValues);
      gpu.kernel("newton_sums")
          .run(
              (long) segments * entries() * state.chains,
              state.countValues,
              state.loadings.at(4L * firstTerm * state.rows),
              state.rows,
              state.chains,
              width,
              segmentStart,
              segments,
              sortedRows,
              precisions);
      gpu.kernel("newton_effects")
          .run(
              (long) levels * state.chains,
              precisions,
              pullStart,
              levels,
              width,
              state.chains,
              state.normals.at(effectOffset),
              MixedChains.freedom(width),
              MixedChains.LONGEST_STEP,
              judging,
              sweep,
              key,
              workspace,
              state.effects.at(effectOffset));
    }
  }

  /** Adds the present effects, and their scores from the residuals, to the lanes' sums. */
  void addSums(int groups, int lanes, Pointer means, Pointer squares, Pointer scores) {
    sumLevels(state.rawLoadings, DeviceArray.NONE, false);
    gpu.kernel("effect_sums")
        .run(
            (long) levels * width * width * groups * lanes,
            state.effects.at(effectOffset),
            pulls,
            pullStart,
            levels,
            width,
            state.chains,
            groups,
            lanes,
            means,
            squares,
            scores);
  }

  private static boolean isDense(MixedChains.Block block) {
    return block.levels() == 1 && block.width() > NARROW;
  }

  /** Wide levels have long segments, so that their sums take less room than the rows do. */
  private static Segments segments(MixedChains.Block block) {
    int width = block.width();
    return Segments.of(block, Math.max(32, isDense(block) ? width : 2 * width * width));
  }

  private void sumLevels(DeviceArray vectors, Pointer kappa, boolean withPrecisions) {
    gpu.kernel("level_sums")
        .run(
            (long) segments * (width + (withPrecisions ? products : 0)) * state.chains,
            state.predictor(),
            vectors,
            firstTerm,
            width,
            segmentStart,
            segments,
            sortedRows,
            state.rowValues,
            kappa,
            withPrecisions ? precisions : DeviceArray.NONE,
            pulls);
  }

  /** Z' diag(omega) Z for every chain at once, as the draws times the rows' outer products. */
  private void multiplyPrecisions() {
    int batch = rowBatch();
    for (int first = 0; first < state.rows; first += batch) {
      int count = Math.min(batch, state.rows - first);
      CUdeviceptr vectors = state.loadings.at(4 * ((long) firstTerm * state.rows + first));
      gpu.kernel("outer_products")
          .run((long) count * products, vectors, state.rows, width, count, workspace);
      algebra.timesTransposed(
          state.chains,
          products,
          count,
          state.rowValues.at(4L * first * state.chains),
          workspace.at(0),
          first > 0,
          precisions.at(0));
    }
  }

  /** Of a level in newton_sums. */
  private int entries() {
    return 2 + width + products;
  }

  private long matrixBytes() {
    return 4L * (products + width);
  }

  private long matrixBatch() {
    return Math.min(
        (long) levels * state.chains,
        Math.max(gpu.info().multiprocessors(), WORKSPACE_BYTES / matrixBytes()));
  }

  private int rowBatch() {
    return (int) Math.max(1, Math.min(state.rows, WORKSPACE_BYTES / (4L * products)));
  }
}

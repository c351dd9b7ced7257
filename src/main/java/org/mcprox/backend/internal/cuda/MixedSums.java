package org.mcprox.backend.internal.cuda;

import java.util.List;
import jcuda.Pointer;
import org.mcprox.backend.internal.MixedChains;

/**
 * A mixed model's statistics, summed on the device: see kernels/lanes.cuh. The items are the parts
 * of {@link MixedChains.Sums}, one after another.
 */
final class MixedSums {
  private final Gpu gpu;
  private final MixedChains.Shape shape;
  private final MixedState state;
  private final List<RandomBlock> blocks;
  private final int items;
  private final DeviceArray byLane;
  private final DeviceArray byGroup;
  private int groups;
  private int lanes;

  MixedSums(Arena arena, MixedChains.Shape shape, MixedState state, List<RandomBlock> blocks) {
    this.shape = shape;
    this.state = state;
    this.blocks = blocks;
    gpu = arena.gpu();
    items = Math.toIntExact(items(shape));
    // At most, every chain is a group.
    byLane = arena.scratch(Arena.Scratch.TOTALS, 8L * items * shape.chains());
    byGroup = arena.scratch(Arena.Scratch.HISTORY, 4L * items * shape.chains());
  }

  void begin(int groupCount) {
    if (shape.chains() % groupCount != 0) {
      throw new IllegalArgumentException("the groups must be equal");
    }
    groups = groupCount;
    lanes = Math.max(1, Math.min(32, shape.chains() / groups / 8));
    byLane.zeros(8L * items * groups * lanes);
  }

  /** Adds the present states. */
  void add() {
    long threads = (long) state.rows * groups * lanes;
    Object[] sums = {groups, lanes, state.rowValues, item(0), item(state.rows)};
    if (state.augmented) {
      gpu.kernel("row_sums").run(threads, state.predictor(), state.successes, state.trials, sums);
    } else {
      gpu.kernel("count_sums").run(threads, state.counts(), sums, item(items - state.rows));
    }
    int mean = 2 * state.rows;
    int square = mean + shape.effects();
    for (int index = 0; index < blocks.size(); index++) {
      MixedChains.Block block = shape.blocks().get(index);
      blocks
          .get(index)
          .addSums(groups, lanes, item(mean), item(square), item(square + shape.products()));
      mean += block.effects();
      square += block.effects() * block.width();
    }
  }

  void read(MixedChains.Sums[] sums) {

    gpu.kernel("fold_lanes").run((long) items * groups, byLane, items, groups, lanes, byGroup);
    float[] all = new float[items];
    for (int group = 0; group < groups; group++) {
      byGroup.read(4L * items * group, HostArray.of(all));
      MixedChains.Sums own = sums[group];
      int at = 0;
      for (double[] part : own.parts()) {
        for (int item = 0; item < part.length; item++) {
          part[item] = all[at++];
        }
      }
    }
  }

  private static long items(MixedChains.Shape shape) {
    return (shape.law().dispersed() ? 3L : 2L) * shape.rows()
        + shape.effects()
        + 2L * shape.products();
  }

  private Pointer item(int index) {
    return byLane.at(8L * index * groups * lanes);
  }
}

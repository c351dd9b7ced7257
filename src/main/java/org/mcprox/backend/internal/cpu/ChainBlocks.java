package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.internal.Streams;
import org.mcprox.internal.Workers;

/** The chains' states, clamps and weights in blocks of 64, and the threads that sweep them. */
final class ChainBlocks {
  /** Work of fewer cycles ends before another thread could wake and join it. */
  private static final long WORTH_SHARING = 100_000;

  final NetworkModel model;
  final SweepPlan plan;
  final ChainWeights weights;
  final Workers workers;
  final KernelChooser choice;
  final long[][] states;

  /** Whether any cell is clamped. */
  boolean clamped;

  private final long[][] free;
  private final @Nullable BlockSweeper[] sweepers;

  ChainBlocks(NetworkChains.Shape shape, Workers workers, KernelChooser choice) {
    this.workers = workers;
    this.choice = choice;
    model = new NetworkModel(shape.sites(), shape.interaction());
    plan = new SweepPlan(model);
    weights = new ChainWeights(shape.chains());
    states = new long[shape.chains() / BitPlanes.LANES][model.sites * model.planes];
    long[] all = new long[model.sites];
    Arrays.fill(all, -1L);
    free = new long[states.length][];
    Arrays.fill(free, all);
    sweepers = new BlockSweeper[workers.count()];
  }

  int count() {
    return states.length;
  }

  long freeLanes(int block, int site) {
    return free[block][site];
  }

  void clamp(boolean[] cells) {
    clamped = false;
    for (int block = 0; block < count(); block++) {
      free[block] = new long[model.sites];
      for (int site = 0; site < model.sites; site++) {
        free[block][site] = unmarked(cells, (site * count() + block) * BitPlanes.LANES);
        clamped |= free[block][site] != -1L;
      }
    }
  }

  /** Announces so many sweeps of all blocks, and returns roughly the cycles that they will take. */
  long announce(int sweeps) {
    choice.announce(KernelWarmUp.ofLanes(model.states), plan.laneCycles * sweeps * count());
    return plan.cycles * sweeps * count();
  }

  /** Runs the pieces, on all threads if together they take enough cycles. */
  void forEach(int pieces, long cycles, Workers.Task task) {
    if (cycles < WORTH_SHARING) {
      Workers.alone(pieces, task);
    } else {
      workers.forEach(pieces, task);
    }
  }

  /** The worker's sweeper, holding this block. */
  BlockSweeper load(int block, int worker) {
    BlockSweeper sweeper = sweepers[worker];
    if (sweeper == null) {
      sweeper = new BlockSweeper(plan);
      sweepers[worker] = sweeper;
    }
    sweeper.load(states[block]);
    return sweeper;
  }

  /** One sweep of a call, which may leave out the sites that have no edge. */
  void sweep(BlockSweeper sweeper, int block, long stream, int sweep, boolean allSites) {
    long key = Streams.child(stream, (long) sweep * count() + block);
    sweeper.sweep(
        choice.lanes(model.states, plan.laneCycles > 0),
        free[block],
        allSites ? model.sites : model.linked,
        key);
  }

  private static long unmarked(boolean[] cells, int from) {
    long lanes = 0;
    for (int lane = 0; lane < BitPlanes.LANES; lane++) {
      lanes |= (cells[from + lane] ? 0L : 1L) << lane;
    }
    return lanes;
  }
}

package org.mcprox.backend.internal.cpu;

import org.mcprox.backend.internal.Clusters;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Streams;
import org.mcprox.internal.Workers;

/** Network chains in blocks of 64, each held as bit planes and swept by one thread at a time. */
final class CpuNetworkChains implements NetworkChains {
  private final Shape shape;
  private final ChainBlocks blocks;
  private final NetworkModel model;
  private final GroupSums groupSums;
  private final PairScan pairScan;
  private final Workers.Task sweepBlock = this::sweepBlock;

  // The call in progress, kept here because a lambda that held it would be allocated.
  private int sweeps;
  private long stream;

  CpuNetworkChains(Shape shape, Workers workers, KernelChooser choice) {
    this.shape = shape;
    blocks = new ChainBlocks(shape, workers, choice);
    model = blocks.model;
    groupSums = new GroupSums(blocks);
    pairScan = new PairScan(blocks);
  }

  @Override
  public Shape shape() {
    return shape;
  }

  @Override
  public void setModel(Pairs edges, double[] weights, double[] fields) {
    model.set(edges, weights, fields);
    blocks.plan.update();
  }

  @Override
  public void setStates(byte[] states) {
    int given = states.length / model.sites / BLOCK;
    for (int site = 0; site < model.sites; site++) {
      for (int block = 0; block < blocks.count(); block++) {
        BitPlanes.pack(
            states,
            (site * given + NetworkChains.source(block, blocks.count(), given)) * BLOCK,
            blocks.states[block],
            site * model.planes,
            model.planes);
      }
    }
  }

  @Override
  public void getStates(byte[] states) {
    int wanted = states.length / model.sites / BLOCK;
    for (int site = 0; site < model.sites; site++) {
      for (int block = 0; block < wanted; block++) {
        BitPlanes.unpack(
            blocks.states[NetworkChains.source(block, wanted, blocks.count())],
            site * model.planes,
            1,
            model.planes,
            states,
            (site * wanted + block) * BLOCK);
      }
    }
  }

  @Override
  public void moveClusters(Clusters clusters, boolean bonded, long key) {
    blocks.workers.forEach(
        blocks.count(),
        (block, worker) ->
            new ClusterMoves(clusters, bonded, Streams.child(key, block))
                .apply(blocks.states[block]));
  }

  @Override
  public void clamp(boolean[] clamped) {
    blocks.clamp(clamped);
  }

  @Override
  public void weigh(double[] chainWeights) {
    blocks.weights.set(chainWeights);
  }

  @Override
  public void sweep(int sweeps, long stream) {
    this.sweeps = sweeps;
    this.stream = stream;
    blocks.forEach(blocks.count(), blocks.announce(sweeps), sweepBlock);
  }

  @Override
  public void accumulate(
      int sweeps, long stream, Pairs pairs, int groups, double[] pairSums, double[] stateSums) {
    groupSums.accumulate(sweeps, stream, pairs, groups, pairSums, stateSums);
  }

  @Override
  public void accumulateControlled(int sweeps, long stream, int groups, Sums sums, Sums residuals) {
    groupSums.accumulateControlled(sweeps, stream, groups, sums, residuals);
  }

  @Override
  public void scan(int sweeps, long stream, float[] pairSums, double[] stateSums) {
    pairScan.scan(sweeps, stream, pairSums, stateSums);
  }

  @Override
  public void close() {}

  /** A site with no edge forgets its state, so only its last draw matters. */
  private void sweepBlock(int block, int worker) {
    BlockSweeper sweeper = blocks.load(block, worker);
    for (int sweep = 0; sweep < sweeps; sweep++) {
      blocks.sweep(sweeper, block, stream, sweep, sweep == sweeps - 1);
    }
    sweeper.store(blocks.states[block]);
  }
}

package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Streams;
import org.mcprox.internal.Workers;

/** Network chains in blocks of 64, each held as bit planes and swept by one thread at a time. */
final class CpuNetworkChains implements NetworkChains {
  private final Shape shape;
  private final Workers workers;
  private final NetworkModel model;
  private final long[][] blocks;
  private final long[][] free;
  private double @Nullable [] weights;

  private CpuNetworkChains(Shape shape, Workers workers) {
    this.shape = shape;
    this.workers = workers;
    model = new NetworkModel(shape.sites(), shape.interaction());
    blocks = new long[shape.chains() / BLOCK][model.sites * model.planes];
    free = new long[blocks.length][model.sites];
    for (long[] lanes : free) {
      Arrays.fill(lanes, -1L);
    }
  }

  static NetworkChains create(Shape shape, Workers workers, boolean vectorized) {
    return new CpuNetworkChains(shape, workers);
  }

  @Override
  public Shape shape() {
    return shape;
  }

  @Override
  public void setModel(Pairs edges, double[] weights, double[] fields) {
    model.set(edges, weights, fields);
  }

  @Override
  public void setStates(byte[] states) {
    for (int b = 0; b < blocks.length; b++) {
      for (int site = 0; site < model.sites; site++) {
        BitPlanes.pack(
            states,
            site * shape.chains() + b * BLOCK,
            blocks[b],
            site * model.planes,
            model.planes);
      }
    }
  }

  @Override
  public void getStates(byte[] states) {
    for (int b = 0; b < blocks.length; b++) {
      for (int site = 0; site < model.sites; site++) {
        BitPlanes.unpack(
            blocks[b],
            site * model.planes,
            model.planes,
            states,
            site * shape.chains() + b * BLOCK);
      }
    }
  }

  @Override
  public void clamp(boolean[] clamped) {
    for (int b = 0; b < blocks.length; b++) {
      for (int site = 0; site < model.sites; site++) {
        long lanes = 0;
        for (int lane = 0; lane < BLOCK; lane++) {
          lanes |= (clamped[site * shape.chains() + b * BLOCK + lane] ? 0L : 1L) << lane;
        }
        free[b][site] = lanes;
      }
    }
  }

  @Override
  public void weigh(double[] chainWeights) {
    weights = chainWeights.clone();
  }

  @Override
  public void sweep(int sweeps, long stream) {
    workers.forEach(
        blocks.length,
        (b, worker) -> {
          for (int sweep = 0; sweep < sweeps; sweep++) {
            sweepBlock(b, sweep, stream);
          }
        });
  }

  @Override
  public void accumulate(
      int sweeps, long stream, Pairs pairs, int groups, double[] pairSums, double[] stateSums) {
    Arrays.fill(pairSums, 0);
    Arrays.fill(stateSums, 0);
    int perGroup = blocks.length / groups;
    workers.forEach(
        groups,
        (group, worker) -> {
          for (int b = group * perGroup; b < (group + 1) * perGroup; b++) {
            for (int sweep = 0; sweep < sweeps; sweep++) {
              sweepBlock(b, sweep, stream);
              countStates(b, stateSums, group * model.fields.length);
              for (int pair = 0; pair < pairs.size(); pair++) {
                pairSums[group * pairs.size() + pair] +=
                    pairSum(b, pairs.low()[pair], pairs.high()[pair]);
              }
            }
          }
        });
  }

  @Override
  public void scan(int sweeps, long stream, float[] pairSums, double[] stateSums) {
    Arrays.fill(pairSums, 0);
    Arrays.fill(stateSums, 0);
    for (int sweep = 0; sweep < Math.max(1, sweeps); sweep++) {
      sweep(Math.min(1, sweeps), Streams.child(stream, sweep));
      for (int b = 0; b < blocks.length; b++) {
        countStates(b, stateSums, 0);
      }
      workers.forEach(
          model.sites,
          (high, worker) -> {
            for (int low = 0; low < high; low++) {
              double sum = 0;
              for (int b = 0; b < blocks.length; b++) {
                sum += pairSum(b, low, high);
              }
              pairSums[Pairs.index(low, high)] += (float) sum;
            }
          });
    }
  }

  @Override
  public void close() {}

  private void sweepBlock(int b, int sweep, long stream) {
    long key = Streams.child(stream, (long) sweep * blocks.length + b);
    int[] sums = new int[BLOCK];
    double[] scratch = new double[model.states];
    for (int site : model.graph.order()) {
      long siteKey = LaneUniforms.siteKey(key, site);
      if (shape.interaction().kind() == Interaction.Kind.ISING
          && Long.bitCount(free[b][site]) > 8) {
        IsingTables.draw(model, blocks[b], site, free[b][site], siteKey, sums, scratch);
      } else {
        model.draw(blocks[b], site, free[b][site], siteKey, scratch);
      }
    }
  }

  private void countStates(int b, double[] sums, int at) {
    long[] masks = new long[1 << model.planes];
    for (int site = 0; site < model.sites; site++) {
      BitPlanes.split(blocks[b], site * model.planes, model.planes, masks);
      for (int state = 0; state < model.states; state++) {
        sums[at + site * model.states + state] += weightOf(b, masks[state]);
      }
    }
  }

  private double pairSum(int b, int low, int high) {
    long[] block = blocks[b];
    int planes = model.planes;
    if (model.interaction.kind() == Interaction.Kind.ISING) {
      return weightOf(b, block[low] & block[high]);
    }
    if (model.interaction.kind() == Interaction.Kind.POTTS) {
      return weightOf(b, BitPlanes.agreeing(block, low * planes, high * planes, planes));
    }
    double sum = 0;
    for (int lane = 0; lane < BLOCK; lane++) {
      sum +=
          weightOf(b, 1L << lane)
              * model.interaction.between(
                  BitPlanes.state(block, low * planes, planes, lane),
                  BitPlanes.state(block, high * planes, planes, lane));
    }
    return sum;
  }

  private double weightOf(int b, long lanes) {
    if (weights == null) {
      return Long.bitCount(lanes);
    }
    double sum = 0;
    for (long left = lanes; left != 0; left &= left - 1) {
      sum += weights[b * BLOCK + Long.numberOfTrailingZeros(left)];
    }
    return sum;
  }
}

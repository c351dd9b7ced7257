package org.mcprox.backend.internal.cpu.scored;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Clusters;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Streams;
import org.mcprox.internal.Workers;

/** Chains of a network of scores, in strips that threads sweep site by site. */
public final class ScoredChains implements NetworkChains {
  /** Strips are summed in at most this many runs, whatever the number of threads. */
  private static final int PIECES = 8;

  private final Shape shape;
  private final Workers workers;
  private final ScoredModel model;
  private final Strip[] strips;
  private final @Nullable History[] histories;

  public ScoredChains(Shape shape, Workers workers) {
    this.shape = shape;
    this.workers = workers;
    model = new ScoredModel(shape);
    int blocks = shape.chains() / BLOCK;
    strips = new Strip[(blocks + Rows.BLOCKS - 1) / Rows.BLOCKS];
    Arrays.setAll(
        strips,
        at ->
            new Strip(
                model.sites, at * Rows.BLOCKS, Math.min(Rows.BLOCKS, blocks - at * Rows.BLOCKS)));
    histories = new History[workers.count()];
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
    int given = states.length / model.sites / BLOCK;
    int blocks = shape.chains() / BLOCK;
    for (int site = 0; site < model.sites; site++) {
      for (int block = 0; block < blocks; block++) {
        System.arraycopy(
            states,
            (site * given + NetworkChains.source(block, blocks, given)) * BLOCK,
            strips[block / Rows.BLOCKS].states[site],
            block % Rows.BLOCKS * BLOCK,
            BLOCK);
      }
    }
  }

  @Override
  public void getStates(byte[] states) {
    int wanted = states.length / model.sites / BLOCK;
    for (int site = 0; site < model.sites; site++) {
      for (int at = 0; at < wanted; at++) {
        int block = NetworkChains.source(at, wanted, shape.chains() / BLOCK);
        System.arraycopy(
            strips[block / Rows.BLOCKS].states[site],
            block % Rows.BLOCKS * BLOCK,
            states,
            (site * wanted + at) * BLOCK,
            BLOCK);
      }
    }
  }

  @Override
  public void clamp(boolean[] clamped) {
    int[] lanes = new int[Rows.LANES];
    for (Strip strip : strips) {
      for (int site = 0; site < model.sites; site++) {
        int count = 0;
        for (int lane = 0; lane < strip.lanes(); lane++) {
          lanes[count] = lane;
          count += clamped[site * shape.chains() + strip.firstBlock * BLOCK + lane] ? 0 : 1;
        }
        strip.free[site] = Arrays.copyOf(lanes, count);
      }
    }
  }

  @Override
  public void weigh(double[] chainWeights) {
    for (Strip strip : strips) {
      strip.weighted = false;
      for (int lane = 0; lane < strip.lanes(); lane++) {
        strip.weights[lane] = (float) chainWeights[strip.firstBlock * BLOCK + lane];
        strip.weighted |= strip.weights[lane] != 1;
      }
    }
  }

  @Override
  public void sweep(int sweeps, long stream) {
    workers.forEach(
        strips.length,
        (at, worker) -> {
          History history = open(at, worker);
          for (int sweep = 0; sweep < sweeps; sweep++) {
            sweep(history, at, sweep, stream);
          }
        });
  }

  @Override
  public void moveClusters(Clusters clusters, boolean bonded, long stream) {
    throw new IllegalArgumentException("scores have no cluster moves");
  }

  @Override
  public void accumulate(
      int sweeps, long stream, Pairs pairs, int groups, double[] pairSums, double[] stateSums) {
    accumulate(sweeps, stream, groups, List.of(new Sums(pairs, pairSums, stateSums)));
  }

  @Override
  public void accumulateControlled(int sweeps, long stream, int groups, Sums sums, Sums residuals) {
    accumulate(sweeps, stream, groups, List.of(sums, residuals));
  }

  /** Counting all pairs costs far more than sweeping, so the threads share out the pairs. */
  @Override
  public void scan(int sweeps, long stream, float[] pairSums, double[] stateSums) {
    Arrays.fill(pairSums, 0);
    Arrays.fill(stateSums, 0);
    History.Target counts = new History.Target(stateSums, new int[Rows.BLOCKS]);
    for (int at = 0; at < strips.length; at++) {
      Strip strip = strips[at];
      History history = open(at, 0);
      for (int sweep = 0; sweep < Math.max(1, sweeps); sweep++) {
        if (sweeps > 0) {
          sweep(history, at, sweep, stream);
        }
        history.record(strip, counts, null);
        if (history.isFull() || sweep >= sweeps - 1) {
          workers.forEach(
              model.ends,
              (index, worker) -> addRow(history, strip, model.ends - 1 - index, pairSums));
          history.size = 0;
        }
      }
    }
  }

  @Override
  public void close() {}

  private static void addRow(History history, Strip strip, int high, float[] pairSums) {
    float[] products = new float[Rows.LANES];
    for (int low = 0; low < high; low++) {
      history.multiply(strip, low, high, products);
      float sum = 0;
      for (int block = 0; block < strip.blocks; block++) {
        sum += Rows.sum(products, block);
      }
      pairSums[Pairs.index(low, high)] += sum;
    }
  }

  /** The outputs are the sums, and then perhaps the residuals. */
  private void accumulate(int sweeps, long stream, int groups, List<Sums> outputs) {
    int pieces = Math.min(PIECES, strips.length);
    int groupBlocks = shape.chains() / BLOCK / groups;
    Piece[] parts = new Piece[pieces];
    workers.forEach(
        pieces,
        (piece, worker) -> {
          parts[piece] =
              new Piece(
                  piece * strips.length / pieces,
                  (piece + 1) * strips.length / pieces,
                  groupBlocks,
                  outputs);
          parts[piece].run(sweeps, stream, worker);
        });
    for (int output = 0; output < outputs.size(); output++) {
      Sums whole = outputs.get(output);
      Arrays.fill(whole.pairSums(), 0);
      Arrays.fill(whole.stateSums(), 0);
      for (Piece part : parts) {
        add(
            part.sums.get(output).pairSums(),
            whole.pairSums(),
            part.firstGroup * whole.pairs().size());
        add(
            part.sums.get(output).stateSums(),
            whole.stateSums(),
            part.firstGroup * model.fields.length);
      }
    }
  }

  private static void add(double[] part, double[] whole, int first) {
    for (int at = 0; at < part.length; at++) {
      whole[first + at] += part[at];
    }
  }

  private History open(int strip, int worker) {
    History history = histories[worker];
    if (history == null) {
      history = new History(model);
      histories[worker] = history;
    }
    history.size = 0;
    history.conditionals.score(strips[strip], history.scores);
    return history;
  }

  private void sweep(History history, int strip, int sweep, long stream) {
    history.conditionals.sweep(
        strips[strip], history.scores, Streams.child(stream, (long) sweep * strips.length + strip));
  }

  /** A run of strips, with sums for the groups that it touches. */
  private final class Piece {
    final int firstGroup;
    final List<Sums> sums = new ArrayList<>();

    private final int from;
    private final int to;
    private final int groupBlocks;

    Piece(int from, int to, int groupBlocks, List<Sums> outputs) {
      this.from = from;
      this.to = to;
      this.groupBlocks = groupBlocks;
      firstGroup = strips[from].firstBlock / groupBlocks;
      int groups =
          (strips[to - 1].firstBlock + strips[to - 1].blocks - 1) / groupBlocks + 1 - firstGroup;
      for (Sums output : outputs) {
        sums.add(Sums.of(output.pairs(), model.fields.length, groups));
      }
    }

    void run(int sweeps, long stream, int worker) {
      Sums counts = sums.get(0);
      Sums residuals = sums.get(sums.size() - 1);
      for (int at = from; at < to; at++) {
        Strip strip = strips[at];
        History history = open(at, worker);
        History.Target stateSums = target(strip, counts.stateSums(), model.fields.length);
        History.Target stateResiduals =
            sums.size() == 1 ? null : target(strip, residuals.stateSums(), model.fields.length);
        for (int sweep = 0; sweep < sweeps; sweep++) {
          sweep(history, at, sweep, stream);
          history.record(strip, stateSums, stateResiduals);
          if (history.isFull() || sweep == sweeps - 1) {
            history.addPairs(
                strip, counts.pairs(), target(strip, counts.pairSums(), counts.pairs().size()));
            if (stateResiduals != null) {
              history.addResiduals(
                  strip,
                  residuals.pairs(),
                  target(strip, residuals.pairSums(), residuals.pairs().size()),
                  stateResiduals);
            }
            history.size = 0;
          }
        }
      }
    }

    private History.Target target(Strip strip, double[] values, int items) {
      int[] first = new int[strip.blocks];
      for (int block = 0; block < first.length; block++) {
        first[block] = ((strip.firstBlock + block) / groupBlocks - firstGroup) * items;
      }
      return new History.Target(values, first);
    }
  }
}

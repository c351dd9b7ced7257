package org.mcprox.protein.internal.data;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.mcprox.InputException;
import org.mcprox.internal.Workers;
import org.mcprox.io.internal.Labels;
import org.mcprox.io.internal.Messages;
import org.mcprox.io.internal.TextInput;
import org.mcprox.protein.internal.alignment.CodedAlignment;

/**
 * Weighs each sequence by one over the number of sequences that are nearly identical to it.
 *
 * <p>A word holds one bit of the states of 64 sites, so five exclusive ors compare 64 sites. That
 * loop runs along a tile of sequences in the form that the JIT compiler turns into SIMD code.
 */
public final class SequenceWeights {
  private static final int PLANES = 5;

  /** A tile's planes for one word, and its scratch, fit the first-level cache. */
  private static final int TILE = 512;

  private final int size;
  private final int mostDifferences;

  /** [tile][word][plane][sequence of the tile]. */
  private final long[][][][] bits;

  private SequenceWeights(CodedAlignment alignment, double identity) {
    size = alignment.size();
    int length = alignment.length();
    mostDifferences = length - (int) Math.ceil(identity * length - 1e-9);
    bits = new long[(size + TILE - 1) / TILE][(length + 63) / 64][PLANES][TILE];
    byte[] states = alignment.states();
    for (int site = 0; site < length; site++) {
      for (int index = 0; index < size; index++) {
        long[][] planes = bits[index / TILE][site / 64];
        for (int plane = 0; plane < PLANES; plane++) {
          planes[plane][index % TILE] |= (states[site * size + index] >> plane & 1L) << site;
        }
      }
    }
  }

  /** Calls {@code check} now and then, which may throw to stop the work. */
  public static double[] of(
      CodedAlignment alignment, double identity, Workers workers, Runnable check) {
    SequenceWeights job = new SequenceWeights(alignment, identity);
    int[][] neighbours = new int[workers.count()][job.size];
    for (int tile = 0; tile < job.bits.length; tile++) {
      check.run();
      int own = tile;
      workers.forEach(tile + 1, (other, worker) -> job.compare(own, other, neighbours[worker]));
    }
    double[] weights = new double[job.size];
    Arrays.setAll(
        weights, index -> 1.0 / Arrays.stream(neighbours).mapToInt(counts -> counts[index]).sum());
    return weights;
  }

  /** One number a line, as plmc saves them. */
  public static double[] read(Path file) {
    DoubleStream.Builder weights = DoubleStream.builder();
    try (TextInput input = TextInput.open(file)) {
      try {
        long number = 1;
        for (String line = input.reader().readLine();
            line != null;
            line = input.reader().readLine(), number++) {
          if (line.isBlank()) {
            continue;
          }
          double weight = Labels.number(line.strip());
          if (!(weight >= 0)) {
            throw new InputException(
                input.name()
                    + ", line "
                    + number
                    + ": "
                    + Messages.quote(line)
                    + " is not a weight. Give one number a line, none negative.");
          }
          weights.add(weight);
        }
      } catch (IOException e) {
        throw input.failure(e);
      }
    }
    return weights.build().toArray();
  }

  private void compare(int tile, int other, int[] neighbours) {
    long[] differing = new long[TILE];
    int[] differences = new int[TILE];
    int others = Math.min(TILE, size - other * TILE);
    for (int own = 0; own < Math.min(TILE, size - tile * TILE); own++) {
      Arrays.fill(differences, 0);
      for (int word = 0; word < bits[tile].length; word++) {
        differ(bits[tile][word], own, bits[other][word], differing);
        addCounts(differing, differences);
      }
      neighbours[tile * TILE + own] +=
          near(differences, others, tile != other, neighbours, other * TILE);
    }
  }

  private static void differ(long[][] planes, int own, long[][] others, long[] differing) {
    long a = planes[0][own];
    long b = planes[1][own];
    long c = planes[2][own];
    long d = planes[3][own];
    long e = planes[4][own];
    long[] as = others[0];
    long[] bs = others[1];
    long[] cs = others[2];
    long[] ds = others[3];
    long[] es = others[4];
    for (int at = 0; at < TILE; at++) {
      differing[at] = (as[at] ^ a) | (bs[at] ^ b) | (cs[at] ^ c) | (ds[at] ^ d) | (es[at] ^ e);
    }
  }

  private static void addCounts(long[] differing, int[] differences) {
    for (int at = 0; at < TILE; at++) {
      differences[at] += Long.bitCount(differing[at]);
    }
  }

  private int near(int[] differences, int count, boolean mutual, int[] neighbours, int first) {
    int near = 0;
    for (int at = 0; at < count; at++) {
      if (differences[at] <= mostDifferences) {
        near++;
        neighbours[first + at] += mutual ? 1 : 0;
      }
    }
    return near;
  }
}

package org.mcprox.protein.internal.tempering;

import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.Deviates;
import org.mcprox.backend.internal.PortableMath;
import org.mcprox.internal.Stops;
import org.mcprox.internal.Streams;

/**
 * A mixture of models with independent sites. It is sampled exactly, and has a component in each
 * subfamily.
 *
 * @param logs [component][site][state]: the logarithms of the chances
 */
@SuppressWarnings("ArrayRecordComponent")
public record Profiles(int sites, int states, float[] logs) {
  public static final int MOST = 16;

  private static final int ROUNDS = 8;

  /** Added to each site's counts, in the shares of all the sequences. */
  private static final double PSEUDOCOUNTS = 2;

  /** A component needs so many sequences. */
  private static final int LEAST_MEMBERS = 4;

  /** Clusters sequences, as [site][sequence], into as many components as held-out ones favour. */
  public static Profiles of(int sites, int states, byte[] sequences, long stream) {
    int count = sequences.length / sites;
    int[] member = IntStream.range(0, count).map(at -> at % 2 - 1).toArray();
    Profiles best = estimate(sites, states, sequences, member);
    double height = best.heldOut(sequences, member);
    for (int size = 2; size <= MOST; size *= 2) {
      Profiles next = null;
      int[] trial = seed(sites, sequences, size, new Deviates(Streams.child(stream, size)));
      for (int round = 0; round < ROUNDS; round++) {
        Stops.check();
        next = estimate(sites, states, sequences, trial);
        double[][] shares = next.shares(sequences);
        trial =
            IntStream.range(0, count).map(at -> at % 2 == 0 ? -1 : largest(shares[at])).toArray();
      }
      double score = Objects.requireNonNull(next).heldOut(sequences, trial);
      // A gain of a fraction of a nat a sequence is not worth another mode to weigh.
      if (score > height + 0.25) {
        best = next;
        height = score;
      }
    }
    return best;
  }

  public int count() {
    return logs.length / (sites * states);
  }

  /** [sequence][component]: the log-probability. */
  double[][] heights(byte[] sequences) {
    double[][] heights = new double[sequences.length / sites][count()];
    for (int component = 0; component < count(); component++) {
      for (int site = 0; site < sites; site++) {
        int row = (component * sites + site) * states;
        for (int at = 0; at < heights.length; at++) {
          heights[at][component] += logs[row + sequences[site * heights.length + at]];
        }
      }
    }
    return heights;
  }

  /** [sequence][component]: the chance that it came from there, if all were alike beforehand. */
  double[][] shares(byte[] sequences) {
    double[][] shares = heights(sequences);
    for (double[] own : shares) {
      Population.normalize(own);
    }
    return shares;
  }

  byte draw(int component, int site, Deviates random) {
    double left = random.uniform();
    int state = 0;
    for (; state + 1 < states; state++) {
      left -= PortableMath.exp(logs[(component * sites + site) * states + state]);
      if (left < 0) {
        break;
      }
    }
    return (byte) state;
  }

  private static int largest(double[] values) {
    return IntStream.range(0, values.length)
        .reduce(0, (best, at) -> values[at] > values[best] ? at : best);
  }

  /**
   * Each centre is the sequence farthest from the earlier ones, by a random share of its distance.
   */
  private static int[] seed(int sites, byte[] sequences, int size, Deviates random) {
    int count = sequences.length / sites;
    int[] member = new int[count];
    double[] nearest = new double[count];
    Arrays.fill(nearest, sites + 1);
    for (int component = 0; component < size; component++) {
      int centre =
          largest(
              Arrays.stream(nearest)
                  .map(distance -> StrictMath.pow(distance, 4) / random.exponential())
                  .toArray());
      for (int at = 0; at < count; at++) {
        int distance = 0;
        for (int site = 0; site < sites; site++) {
          distance += sequences[site * count + at] == sequences[site * count + centre] ? 0 : 1;
        }
        member[at] = at % 2 == 0 ? -1 : distance < nearest[at] ? component : member[at];
        nearest[at] = Math.min(nearest[at], distance);
      }
    }
    return member;
  }

  /** From each sequence's component, or -1 if it is held out. */
  private static Profiles estimate(int sites, int states, byte[] sequences, int[] member) {
    int[] sizes = new int[MOST];
    Arrays.stream(member)
        .filter(component -> component >= 0)
        .forEach(component -> sizes[component]++);
    int[] kept =
        IntStream.range(0, MOST).filter(component -> sizes[component] >= LEAST_MEMBERS).toArray();
    float[] logs = new float[kept.length * sites * states];
    for (int site = 0; site < sites; site++) {
      double[][] counts = new double[MOST][states];
      double[] all = new double[states];
      for (int at = 0; at < member.length; at++) {
        int state = sequences[site * member.length + at];
        all[state]++;
        if (member[at] >= 0) {
          counts[member[at]][state]++;
        }
      }
      for (int k = 0; k < kept.length; k++) {
        for (int state = 0; state < states; state++) {
          double prior = PSEUDOCOUNTS * (all[state] + 1.0 / states) / (member.length + 1);
          logs[(k * sites + site) * states + state] =
              (float)
                  PortableMath.log(
                      (counts[kept[k]][state] + prior) / (sizes[kept[k]] + PSEUDOCOUNTS));
        }
      }
    }
    return new Profiles(sites, states, logs);
  }

  /** The mean log-probability of the held-out sequences, with equal weights for the components. */
  private double heldOut(byte[] sequences, int[] member) {
    double[][] heights = heights(sequences);
    return IntStream.range(0, member.length)
            .filter(at -> member[at] < 0)
            .mapToDouble(at -> Population.normalize(heights[at]))
            .average()
            .orElseThrow()
        - StrictMath.log(count());
  }
}

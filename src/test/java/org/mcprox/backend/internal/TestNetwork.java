package org.mcprox.backend.internal;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A network with its distribution worked out the plain way, to hold the samplers against. */
@SuppressWarnings("ArrayRecordComponent")
public record TestNetwork(
    int sites, Interaction interaction, Pairs edges, double[] weights, double[] fields) {
  /**
   * Each pair is an edge with chance {@code density}; parameters are uniform within their bounds.
   */
  public static TestNetwork random(
      int sites,
      Interaction interaction,
      double density,
      double weightBound,
      double fieldBound,
      long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Pairs edges = pairs(sites, interaction, pair -> random.nextDouble() < density);
    return new TestNetwork(
        sites,
        interaction,
        edges,
        random.doubles(edges.size(), -1, 1).map(x -> x * weightBound).toArray(),
        IntStream.range(0, sites * interaction.states())
            .mapToDouble(
                at ->
                    at % interaction.states() < interaction.statesOf(at / interaction.states())
                        ? random.nextDouble(-1, 1) * fieldBound
                        : Interaction.ABSENT)
            .toArray());
  }

  /** A symmetric table with no pattern to it. */
  public static Interaction table(int states) {
    double[] table = new double[states * states];
    Arrays.setAll(table, at -> Math.sin((at / states + 1.0) * (at % states + 1.0)));
    return new Interaction(Interaction.Kind.TABLE, states, table);
  }

  /** Sites of two states up to so many in turn, of which every third is nominal. */
  public static Interaction scores(int sites, int most) {
    double[][][] values = new double[sites][][];
    SplittableRandom random = new SplittableRandom(sites);
    for (int site = 0; site < sites; site++) {
      int states = most - site % (most - 1);
      values[site] = new double[site % 3 == 1 ? states - 1 : 1][];
      Arrays.setAll(values[site], end -> random.doubles(states, -1.2, 1.2).toArray());
    }
    return Interaction.scores(values, 0);
  }

  /** The chosen ones among the pairs of ends that join two sites. */
  public static Pairs pairs(int sites, Interaction kind, IntPredicate chosen) {
    return Pairs.at(
        IntStream.range(0, kind.ends(sites))
            .flatMap(
                high ->
                    IntStream.range(0, kind.firstEnd(kind.site(high)))
                        .map(low -> Pairs.index(low, high)))
            .filter(chosen)
            .toArray());
  }

  public static Pairs allPairs(int sites) {
    return Pairs.at(IntStream.range(0, Pairs.count(sites)).toArray());
  }

  public Pairs allPairs() {
    return pairs(sites, interaction, pair -> true);
  }

  public int states() {
    return interaction.states();
  }

  public NetworkChains open(Backend backend, int chains) {
    NetworkChains opened =
        backend.networkChains(new NetworkChains.Shape(sites, interaction, chains));
    opened.setStates(randomStates(chains, 1));
    applyTo(opened);
    return opened;
  }

  public void applyTo(NetworkChains chains) {
    chains.setModel(edges, weights, fields);
  }

  public byte[] randomStates(int chains, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    byte[] cells = new byte[sites * chains];
    for (int cell = 0; cell < cells.length; cell++) {
      cells[cell] = (byte) random.nextInt(interaction.statesOf(cell / chains));
    }
    return cells;
  }

  public static byte[] statesOf(NetworkChains chains) {
    byte[] cells = new byte[chains.shape().sites() * chains.shape().chains()];
    chains.getStates(cells);
    return cells;
  }

  /** Accumulates over all pairs: group by group, the pair sums and then the state sums. */
  public double[] run(NetworkChains chains, int sweeps, int groups, long stream) {
    int pairs = allPairs().size();
    double[] pairSums = new double[groups * pairs];
    double[] stateSums = new double[groups * fields.length];
    chains.accumulate(sweeps, stream, allPairs(), groups, pairSums, stateSums);
    double[] sums = new double[pairSums.length + stateSums.length];
    for (int group = 0; group < groups; group++) {
      int at = group * (pairs + fields.length);
      System.arraycopy(pairSums, group * pairs, sums, at, pairs);
      System.arraycopy(stateSums, group * fields.length, sums, at + pairs, fields.length);
    }
    return sums;
  }

  /** Scans into outputs that are not clean: the pair sums and then the state sums. */
  public double[] scan(NetworkChains chains, int sweeps, long stream) {
    float[] pairSums = new float[Pairs.count(interaction.ends(sites))];
    double[] stateSums = new double[fields.length];
    Arrays.fill(pairSums, Float.NaN);
    Arrays.fill(stateSums, Double.NaN);
    chains.scan(sweeps, stream, pairSums, stateSums);
    Pairs all = allPairs();
    return DoubleStream.concat(
            IntStream.range(0, all.size())
                .mapToDouble(at -> pairSums[Pairs.index(all.low()[at], all.high()[at])]),
            Arrays.stream(stateSums))
        .toArray();
  }

  /** One chain's states. */
  public int[] row(byte[] cells, int chain) {
    return IntStream.range(0, sites)
        .map(site -> cells[site * (cells.length / sites) + chain] & 0xff)
        .toArray();
  }

  /** The row whose digits, lowest first, make this number. */
  public int[] decode(int code) {
    int[] row = new int[sites];
    for (int site = 0, rest = code; site < sites; site++, rest /= states()) {
      row[site] = rest % states();
    }
    return row;
  }

  public int encode(int[] row) {
    int code = 0;
    for (int site = sites - 1; site >= 0; site--) {
      code = code * states() + row[site];
    }
    return code;
  }

  /** The probability of every row, by its code, given that it passes the condition. */
  public double[] joint(Predicate<int[]> condition) {
    return normalize(
        IntStream.range(0, (int) Math.pow(states(), sites))
            .mapToObj(this::decode)
            .mapToDouble(row -> condition.test(row) ? energy(row) : Double.NEGATIVE_INFINITY)
            .toArray());
  }

  /** The distribution of one site given the rest of the row. */
  public double[] conditional(int[] row, int site) {
    int[] changed = row.clone();
    double[] energies = new double[states()];
    for (int state = 0; state < states(); state++) {
      changed[site] = state;
      energies[state] = energy(changed);
    }
    return normalize(energies);
  }

  /**
   * Adds a row's statistics: B for each of the pairs, then an indicator for each site and state.
   */
  public void addStatistics(int[] row, double weight, Pairs pairs, double[] sums) {
    for (int pair = 0; pair < pairs.size(); pair++) {
      sums[pair] += weight * statistic(row, pairs, pair);
    }
    for (int site = 0; site < sites; site++) {
      sums[pairs.size() + site * states() + row[site]] += weight;
    }
  }

  /** The statistics' means by enumeration. */
  public double[] expectations(Pairs pairs) {
    double[] joint = joint(row -> true);
    double[] means = new double[pairs.size() + fields.length];
    for (int code = 0; code < joint.length; code++) {
      addStatistics(decode(code), joint[code], pairs, means);
    }
    return means;
  }

  private double energy(int[] row) {
    double energy = 0;
    for (int site = 0; site < sites; site++) {
      energy += fields[site * states() + row[site]];
    }
    for (int edge = 0; edge < weights.length; edge++) {
      energy += weights[edge] * statistic(row, edges, edge);
    }
    return energy;
  }

  private static double[] normalize(double[] energies) {
    double highest = Arrays.stream(energies).max().orElseThrow();
    double[] masses = Arrays.stream(energies).map(energy -> Math.exp(energy - highest)).toArray();
    double total = Arrays.stream(masses).sum();
    return Arrays.stream(masses).map(mass -> mass / total).toArray();
  }

  private double statistic(int[] row, Pairs pairs, int at) {
    int low = pairs.low()[at];
    int high = pairs.high()[at];
    return interaction.between(low, row[interaction.site(low)], high, row[interaction.site(high)]);
  }
}

package org.mcprox.network.internal.exact;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Stops;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.network.internal.model.Moments;
import org.mcprox.solver.internal.Vectors;

/**
 * Exact sums for two states, with the exact Hessian. Every statistic is a sum of monomials: a site,
 * or the product of two, numbered as the pairs and then the sites.
 */
final class BinaryRows implements ExactRows {
  /** Rows that lack the same cells and agree in the rest, with the sites as bits. */
  private record Pattern(int missing, int ones) {}

  /**
   * What a pattern leaves open.
   *
   * @param monomials those that are not known to be 0, the ones in doubt first
   * @param masks their missing sites, renumbered
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Row(
      Pattern pattern, double weight, int[] sites, int[] monomials, int[] masks, int inDoubt) {
    boolean isDear() {
      return sites.length > 6;
    }
  }

  private static final double NEGLIGIBLE = 0.06;

  private final Layout layout;
  private final Observations observations;

  private final Pairs pairs;
  private final int[] masks;
  private final List<Row> rows = new ArrayList<>();

  /** By their number of sites. */
  private final Map<Integer, Monomials> laws = new HashMap<>();

  private final Monomials model;

  /** B is these times 1, each of its two states, and their product. */
  private final double constant;

  private final double linear;
  private final double product;
  private final double[] fields;
  private final double[][] couplings;

  BinaryRows(Layout layout, Observations observations) {
    this.layout = layout;
    this.observations = observations;

    pairs = Pairs.at(Vectors.range(layout.pairs));
    masks = new int[layout.pairs + layout.sites];
    Arrays.setAll(
        masks,
        m ->
            m < layout.pairs
                ? 1 << pairs.low()[m] | 1 << pairs.high()[m]
                : 1 << (m - layout.pairs));
    model = new Monomials(layout.sites);
    Interaction b = layout.family.interaction();
    constant = b.between(0, 0);
    linear = b.between(0, 1) - constant;
    product = b.between(1, 1) - 2 * linear - constant;
    fields = new double[layout.sites];
    couplings = new double[layout.sites][layout.sites];
    Map<Pattern, Double> weights = new LinkedHashMap<>();
    for (int row : observations.incompleteRows) {
      int missing = 0;
      int ones = 0;
      for (int site = 0; site < layout.sites; site++) {
        missing |= (observations.data.isMissing(site, row) ? 1 : 0) << site;
        ones |= observations.data.state(site, row) << site;
      }
      weights.merge(new Pattern(missing, ones), observations.weight(row), Double::sum);
    }
    weights.forEach((pattern, weight) -> rows.add(row(pattern, weight)));
  }

  @Override
  public Value at(Energy energy) {
    double offset = setModel(energy);
    model.set(fields, couplings, 4);
    double total = observations.total;
    double value =
        total
            * (model.logPartition()
                + offset
                - energy.mean(observations.completePart(energy.edges())));
    double[] sums = new double[masks.length];
    Arrays.setAll(sums, m -> total * model.mean(masks[m]));
    double complete = total;
    for (Row row : rows) {
      Monomials law = given(row, 2);
      value -= row.weight() * (offset + knownEnergy(row.pattern().ones()) + law.logPartition());
      complete -= row.weight();
      for (int i = 0; i < row.masks().length; i++) {
        sums[row.monomials()[i]] -= row.weight() * law.mean(row.masks()[i]);
      }
    }
    Moments excess = Moments.zero(layout.pairs, 2 * layout.sites);
    for (int pair = 0; pair < layout.pairs; pair++) {
      double ends =
          sums[layout.pairs + pairs.low()[pair]] + sums[layout.pairs + pairs.high()[pair]];
      excess.pairs()[pair] = constant * complete + linear * ends + product * sums[pair];
    }
    for (int site = 0; site < layout.sites; site++) {
      excess.states()[2 * site] = complete - sums[layout.pairs + site];
      excess.states()[2 * site + 1] = sums[layout.pairs + site];
    }
    excess.add(-total, observations.completePart(pairs));
    return new Value(value, excess);
  }

  @Override
  public Curvature curvature(int[] coordinates, boolean rough) {
    double[][] covariance = new double[masks.length][masks.length];
    addCovariance(
        covariance, observations.total, model, Vectors.range(masks.length), masks, masks.length);
    double[][] complete = project(covariance, coordinates);
    // A few rows that are mostly empty take most of the time, and tell next to nothing.
    double empty = rows.stream().filter(Row::isDear).mapToDouble(Row::weight).sum();
    boolean skips = rough && empty < NEGLIGIBLE * observations.total;
    for (int m = 0; skips && m < masks.length; m++) {
      Vectors.add(covariance[m], -empty / 2 / observations.total, covariance[m]);
    }
    for (Row row : rows) {
      if (!skips || !row.isDear()) {
        addCovariance(
            covariance, -row.weight(), given(row, 4), row.monomials(), row.masks(), row.inDoubt());
      }
    }
    return new Curvature(complete, rows.isEmpty() ? complete : project(covariance, coordinates));
  }

  /** Returns the energy of the configuration of zeros. */
  private double setModel(Energy energy) {
    double offset = 0;
    for (int site = 0; site < fields.length; site++) {
      offset += energy.fields()[2 * site];
      fields[site] = energy.fields()[2 * site + 1] - energy.fields()[2 * site];
      Arrays.fill(couplings[site], 0);
    }
    for (int edge = 0; edge < energy.edges().size(); edge++) {
      double weight = energy.weights()[edge];
      offset += constant * weight;
      fields[energy.edges().low()[edge]] += linear * weight;
      fields[energy.edges().high()[edge]] += linear * weight;
      couplings[energy.edges().high()[edge]][energy.edges().low()[edge]] = product * weight;
    }
    return offset;
  }

  private double knownEnergy(int ones) {
    double energy = 0;
    for (int left = ones; left != 0; left &= left - 1) {
      int site = Integer.numberOfTrailingZeros(left);
      energy += field(site, ones & ((1 << site) - 1));
    }
    return energy;
  }

  private double field(int site, int ones) {
    double field = fields[site];
    for (int left = ones; left != 0; left &= left - 1) {
      int other = Integer.numberOfTrailingZeros(left);
      field += couplings[Math.max(site, other)][Math.min(site, other)];
    }
    return field;
  }

  private Monomials given(Row row, int order) {
    int[] sites = row.sites();
    double[] own = new double[sites.length];
    double[][] among = new double[sites.length][sites.length];
    for (int high = 0; high < sites.length; high++) {
      own[high] = field(sites[high], row.pattern().ones());
      for (int low = 0; low < high; low++) {
        among[high][low] = couplings[sites[high]][sites[low]];
      }
    }
    Stops.check();
    Monomials law = laws.computeIfAbsent(sites.length, Monomials::new);
    law.set(own, among, order);
    return law;
  }

  private Row row(Pattern pattern, double weight) {
    int[] sites =
        IntStream.range(0, layout.sites)
            .filter(site -> (pattern.missing() >>> site & 1) != 0)
            .toArray();
    int[] monomials = new int[masks.length];
    int[] renumbered = new int[masks.length];
    int count = 0;
    int inDoubt = 0;
    for (boolean doubtful : new boolean[] {true, false}) {
      inDoubt = count;
      for (int m = 0; m < masks.length; m++) {
        if ((masks[m] & ~(pattern.missing() | pattern.ones())) == 0
            && ((masks[m] & pattern.missing()) != 0) == doubtful) {
          for (int at = 0; at < sites.length; at++) {
            renumbered[count] |= (masks[m] >>> sites[at] & 1) << at;
          }
          monomials[count++] = m;
        }
      }
    }
    return new Row(
        pattern,
        weight,
        sites,
        Arrays.copyOf(monomials, count),
        Arrays.copyOf(renumbered, count),
        inDoubt);
  }

  /** To the lower triangle, for the first so many of these ascending monomials. */
  private static void addCovariance(
      double[][] sum, double factor, Monomials law, int[] monomials, int[] masks, int count) {
    double[] means = new double[count];
    for (int i = 0; i < count; i++) {
      means[i] = law.mean(masks[i]);
      double[] row = sum[monomials[i]];
      for (int j = 0; j <= i; j++) {
        row[monomials[j]] += factor * (law.mean(masks[i] | masks[j]) - means[i] * means[j]);
      }
    }
  }

  private double[][] project(double[][] lower, int[] coordinates) {
    double[][] half = new double[coordinates.length][masks.length];
    double[] row = new double[masks.length];
    for (int m = 0; m < masks.length; m++) {
      for (int other = 0; other < row.length; other++) {
        row[other] = lower[Math.max(m, other)][Math.min(m, other)];
      }
      for (int i = 0; i < half.length; i++) {
        half[i][m] = statistic(coordinates[i], row);
      }
    }
    double[][] matrix = new double[half.length][half.length];
    for (int i = 0; i < half.length; i++) {
      for (int j = 0; j < half.length; j++) {
        matrix[i][j] = statistic(coordinates[j], half[i]);
      }
    }
    return matrix;
  }

  /** A coordinate's statistic, less its constant, from values of the monomials. */
  private double statistic(int coordinate, double[] monomials) {
    if (coordinate >= layout.pairs) {
      return (layout.fieldStatistic(coordinate, 1) - layout.fieldStatistic(coordinate, 0))
          * monomials[layout.pairs + layout.siteOf(coordinate)];
    }
    return product * monomials[coordinate]
        + linear
            * (monomials[layout.pairs + pairs.low()[coordinate]]
                + monomials[layout.pairs + pairs.high()[coordinate]]);
  }
}

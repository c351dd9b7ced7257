package org.mcprox.network.internal.metric;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Colouring;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Workers;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.solver.internal.DenseMetric;
import org.mcprox.solver.internal.Metric;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/** Makes the metric of one working set from samples of the model. */
public final class MetricBuilder {
  /** Up to this size a full matrix is quick, and up to the next it pays if the graph is dense. */
  private static final int ALWAYS_DENSE = 1500;

  private static final int LARGEST_DENSE = 6000;
  private static final int DENSE_DEGREE = 12;
  private static final int MOST_PARENTS = 24;

  /**
   * For an error of 1, the samples of a search's matrix, and those times the square of its size.
   */
  private static final double SAMPLES_EACH = 120;

  private static final double COUNTED = 4.5e7;

  /**
   * A product of scores costs this many times a product of bits, but its estimate is less noisy.
   */
  private static final double SCORED_COST = 6;

  private static final int MOST_SAMPLES = 1 << 19;
  private static final int MOST_NEIGHBOURS = 8;

  /** A control holds the square of this for each site. */
  private static final int MOST_PARTNERS = 250;

  /** A pair that is hardly ever observed together still gets this share of its curvature. */
  private static final double LEAST_OBSERVED = 0.05;

  private final Layout layout;
  private final Observations observations;
  private final SparseVector theta;
  private final Pairs pairs;

  /** Site k's fields are at these positions of the working set, from entry k up to entry k + 1. */
  private final int[] firstField;

  public MetricBuilder(Layout layout, Observations observations, SparseVector theta) {
    this.layout = layout;
    this.observations = observations;
    this.theta = theta;
    pairs = layout.pairsOf(theta.indices());
    firstField = layout.firstFields(theta.indices());
  }

  private boolean isDense() {
    return theta.size() <= ALWAYS_DENSE
        || (theta.size() <= LARGEST_DENSE
            && 2L * pairs.size() > (long) DENSE_DEGREE * layout.sites);
  }

  /** Enough for a rare state to be seen, and for a full matrix to be well conditioned. */
  int samplesWanted(boolean controlled) {
    double wanted = Math.max(controlled ? 8192 : 4096, Math.min(2 * observations.total, 16_384));
    // A control leaves the share size / samples of the noise.
    double most = layout.family.interaction().hasScores() ? 20 : 40;
    double each = controlled ? Math.max(10, Math.min(most, 4e10 / Math.pow(theta.size(), 3))) : 10;
    return Snapshots.roundUp(isDense() ? Math.max(wanted, each * theta.size()) : wanted);
  }

  /**
   * The samples of a full matrix that cost about a tenth of a batch. Batches grow long where rare
   * states carry the curvature, and there steps in a matrix from few samples overshoot.
   */
  int samplesDeserved(long batch) {
    double cost = layout.family.interaction().hasScores() ? SCORED_COST : 1;
    double share = Math.min(1, 2000.0 * layout.sites / cost / theta.size() / theta.size()) / 64;
    return isDense() ? Snapshots.roundUp(Math.min(MOST_SAMPLES / 2.0, share * batch)) : 0;
  }

  /** Whether a control would repay its making and its residuals, in so many samples without it. */
  public boolean isWorthControlling(double samples) {
    double partners = 2.0 * pairs.size() / layout.sites + layout.states;
    return samples > 12.0 * samplesWanted(true) && partners < MOST_PARTNERS;
  }

  double mismatch(int samples) {
    // What a tree leaves out grows with the edges' strength and the cycles through a site.
    double cycles = Math.max(0, layout.pairCount(theta.support()) / (double) layout.sites - 1);
    double[] weights = layout.energy(theta).weights();
    double scale =
        switch (layout.family.interaction().kind()) {
          case ISING -> 0.25;
          case SCORES -> 1;
          default -> 0.5;
        };
    double strength =
        Math.min(
            1,
            2
                * Arrays.stream(weights)
                    .map(weight -> Math.pow(Math.tanh(scale * weight), 2))
                    .average()
                    .orElse(0));
    double sampling =
        isDense() ? 0.03 + 1.5 * theta.size() / samples : 0.04 + strength * (0.11 + 0.15 * cycles);
    return Math.min(1, sampling + observations.missingShare());
  }

  /** The covariance of the statistics, times the rows and a further factor. */
  public Metric covariance(Snapshots snapshots, double factor, Workers workers) {
    double rows = factor * observations.total;
    if (!isDense()) {
      return tree(snapshots, rows, workers);
    }
    Statistics statistics = Statistics.of(layout, theta.indices(), snapshots);
    double[][] matrix = statistics.covariances(rows, workers);
    for (int i = 0; i < matrix.length; i++) {
      matrix[i][i] += rows * statistics.leastVariance(i);
    }
    return new DenseMetric(matrix);
  }

  /** Room for the samples of a matrix that is about as precise as a gradient with this error. */
  public Snapshots roomToSearch(double error) {
    double cost = layout.family.interaction().hasScores() ? SCORED_COST : 1;
    double affordable =
        Math.min(COUNTED / theta.size() / theta.size(), SAMPLES_EACH) / (cost * error * error);
    double wanted =
        isDense() ? Math.max(10.0 * theta.size(), Math.min(MOST_SAMPLES, affordable)) : 0;
    return new Snapshots(layout.sites, layout.states, Snapshots.roundUp(Math.max(16_384, wanted)));
  }

  /**
   * What so many fitted statistics leave of another's variance in a sample is short by their share.
   */
  public Metric unbiased(Snapshots snapshots, int parameters, Workers workers) {
    return covariance(
        snapshots, isDense() ? 1 / (1 - (double) parameters / snapshots.samples()) : 1, workers);
  }

  /** Null where the working set is too dense for one. */
  public @Nullable Control control(Snapshots snapshots, Metric covariance, Workers workers) {
    if (!isWorthControlling(Double.POSITIVE_INFINITY)) {
      return null;
    }
    if (isDense()) {
      return new Control(layout, theta, snapshots, covariance, observations.total, workers);
    }
    // A tree is a poor model of the zero edges, which mostly close triangles, so they go without.
    SparseVector edges =
        theta.on(
            Vectors.union(
                theta.support(), Arrays.copyOfRange(theta.indices(), pairs.size(), theta.size())));
    return new Control(
        layout,
        edges,
        snapshots,
        new MetricBuilder(layout, observations, edges).tree(snapshots, observations.total, workers),
        observations.total,
        workers);
  }

  /** About what is left of a {@link #covariance} when some cells are missing. */
  public Metric observed(Metric covariance) {
    if (observations.incompleteRows.length == 0) {
      return covariance;
    }
    if (covariance instanceof TreeMetric tree) {
      return tree.scaled(this::observedShare);
    }
    double[][] matrix =
        Arrays.stream(((DenseMetric) covariance).matrix())
            .map(double[]::clone)
            .toArray(double[][]::new);
    discountMissing(matrix);
    return new DenseMetric(matrix);
  }

  /**
   * Scales each residual by the root of the share of rows that show it. Scaling whole statistics
   * would undo their centring.
   */
  private void discountMissing(double[][] matrix) {
    int size = matrix.length;
    double[] roots = new double[size];
    Arrays.setAll(roots, i -> Math.sqrt(observedShare(i)));
    LocalRegression[] shifts = new LocalRegression[pairs.size()];
    for (int edge = 0; edge < shifts.length; edge++) {
      shifts[edge] = LocalRegression.fit(edge, edgeParents(edge), (a, b) -> matrix[a][b]);
      for (int k = 0; k < shifts[edge].parents().length; k++) {
        shifts[edge].coefficients()[k] *= roots[shifts[edge].parents()[k]] - roots[edge];
      }
    }
    for (double[] row : matrix) {
      for (int i = 0; i < size; i++) {
        row[i] = roots[i] * row[i] + (i < shifts.length ? shifts[i].predict(row) : 0);
      }
    }
    for (int i = 0; i < size; i++) {
      double[] row = new double[size];
      Vectors.add(row, roots[i], matrix[i]);
      for (int k = 0; i < shifts.length && k < shifts[i].parents().length; k++) {
        Vectors.add(row, shifts[i].coefficients()[k], matrix[shifts[i].parents()[k]]);
      }
      matrix[i] = row;
    }
  }

  private Metric tree(Snapshots snapshots, double rows, Workers workers) {
    Statistics statistics = Statistics.of(layout, theta.indices(), snapshots);
    LocalRegression.Covariance covariance =
        (a, b) -> rows * (statistics.covariance(a, b) + (a == b ? statistics.leastVariance(a) : 0));
    int size = theta.size();
    int[][] parents = new int[size][];
    int[] order = new int[size];
    int placed = 0;
    Energy energy = layout.energy(theta);
    Colouring graph = energy.graph();
    double[] strengths = energy.strengths(energy.links());
    boolean[] earlier = new boolean[layout.sites];
    for (int site : breadthFirst(graph)) {
      int[] neighbours = neighbourFields(strengths, graph, site, earlier);
      for (int at = firstField[site]; at < firstField[site + 1]; at++) {
        parents[at] = Vectors.union(neighbours, IntStream.range(firstField[site], at).toArray());
        order[placed++] = at;
      }
      earlier[site] = true;
    }
    for (int edge = 0; edge < pairs.size(); edge++) {
      parents[edge] = edgeParents(edge);
      order[placed++] = edge;
    }
    LocalRegression[] regressions = new LocalRegression[size];
    double[] diagonal = new double[size];
    int piece = 256;
    workers.forEach(
        (size + piece - 1) / piece,
        (index, worker) -> {
          for (int i = index * piece; i < Math.min(size, (index + 1) * piece); i++) {
            regressions[i] = LocalRegression.fit(i, parents[i], covariance);
            diagonal[i] = covariance.of(i, i);
          }
        });
    return new TreeMetric(regressions, order, pairs.size(), diagonal);
  }

  /** The fields of the most strongly coupled neighbours that come earlier. */
  private int[] neighbourFields(double[] strengths, Colouring graph, int site, boolean[] earlier) {
    List<Integer> links = new ArrayList<>();
    for (int at = graph.start()[site]; at < graph.start()[site + 1]; at++) {
      if (earlier[graph.neighbours()[at]]) {
        links.add(at);
      }
    }
    links.sort(Comparator.comparingDouble(at -> -Math.abs(strengths[graph.edgeOf()[at]])));
    int[] fields = new int[0];
    for (int k = 0;
        k < Math.min(links.size(), MOST_NEIGHBOURS) && fields.length < MOST_PARENTS;
        k++) {
      fields = Vectors.union(fields, fieldsOf(graph.neighbours()[links.get(k)]));
    }
    return fields;
  }

  /** In this order a site of a tree has one earlier neighbour, which screens off all the rest. */
  private static Iterable<Integer> breadthFirst(Colouring graph) {
    int sites = graph.order().length;
    List<Integer> queue = new ArrayList<>();
    boolean[] queued = new boolean[sites];
    for (int head = 0, root = 0; head < sites; head++) {
      for (; head == queue.size(); root++) {
        if (!queued[root]) {
          queued[root] = queue.add(root);
        }
      }
      for (int at = graph.start()[queue.get(head)]; at < graph.start()[queue.get(head) + 1]; at++) {
        if (!queued[graph.neighbours()[at]]) {
          queued[graph.neighbours()[at]] = queue.add(graph.neighbours()[at]);
        }
      }
    }
    return queue;
  }

  private int[] edgeParents(int edge) {
    return Vectors.union(
        fieldsOf(layout.lowSite(theta.indices()[edge])),
        fieldsOf(layout.highSite(theta.indices()[edge])));
  }

  private int[] fieldsOf(int site) {
    int[] fields = new int[firstField[site + 1] - firstField[site]];
    Arrays.setAll(fields, k -> firstField[site] + k);
    return fields;
  }

  private double observedShare(int position) {
    boolean edge = position < pairs.size();
    int first =
        edge ? layout.lowSite(theta.indices()[position]) : layout.siteOf(theta.indices()[position]);
    return Math.max(
        LEAST_OBSERVED,
        observations.observedShare(
            first, edge ? layout.highSite(theta.indices()[position]) : first));
  }
}

package org.mcprox.backend.internal;

import java.util.Arrays;
import java.util.List;

/**
 * Markov chains for the effects u ~ N(0, I) of a model whose rows follow a {@link RowLaw}.
 *
 * <p>The effects come in blocks. Block t puts row i in the level l = level[i], and adds z_i' F u_l
 * to its predictor, where z_i holds the row's k loadings, F is the block's k x k factor and u_l the
 * level's k effects. So eta_i = offset_i + x_i' beta + the sum of these over the blocks. A dense Z
 * is a block with one level. A chain's state is its effects, as [block][level][k].
 *
 * <p>Where {@link Shape#isAugmented}, they are the Polya-Gamma Gibbs chains of Polson, Scott and
 * Windle (2013). One sweep of one chain is, in this order:
 *
 * <ol>
 *   <li>For each row, omega_i ~ PG(trials_i, eta_i), exactly.
 *   <li>For each block in turn, and for its levels independently, u_l ~ N(P^-1 h, P^-1). With sums
 *       over the level's rows, P = I + F' (sum of omega_i z_i z_i') F and h = F' (sum of z_i
 *       (successes_i - trials_i / 2 - omega_i e_i)), where e_i is eta_i at the newest effects less
 *       this block's part. A level with no rows is thus drawn from N(0, I).
 *   <li>For each shift d in turn, u += (xi - d'u) d, with xi ~ N(0, 1).
 * </ol>
 *
 * <p>Otherwise the first two steps give way to a Metropolis-Hastings update of each level of each
 * block, whose cost does not grow with the counts. The proposal is a t distribution with {@link
 * #freedom} degrees, centred one Newton step away, and scaled by the curvature here. The step is
 * cut to {@link #LONGEST_STEP}.
 *
 * <p>Sampling may be in floats. Products with X, and sums over samples, are in doubles, because the
 * columns are neither centred nor scaled. No array that is passed to a method is kept.
 */
public interface MixedChains extends AutoCloseable {
  /** A fit's chains come in this many groups. */
  int GROUPS = 16;

  int MOST_CHAINS = 128;

  /** The rows times chains that keep a large GPU busy. */
  int ROWS_IN_FLIGHT = 1 << 18;

  /** Polya-Gamma sweeps take a draw a trial, and are the quicker up to this many. */
  int MOST_AUGMENTED_TRIALS = 8;

  /**
   * The most that a proposal's centre moves a level's predictors, as a root mean square weighted by
   * the rows' variances. A longer step can overshoot into a worse place, and then never be taken.
   */
  float LONGEST_STEP = 1.5f;

  /** Even, and growing with a level's effects so that proposals keep being accepted. */
  static int freedom(int width) {
    return 6 + 2 * width;
  }

  /**
   * Effects that are independent of each other given everything else.
   *
   * @param level for each row, from 0 to {@code levels - 1}, in any order
   * @param loadings [k][row]
   */
  record Block(int[] level, int levels, double[][] loadings) {
    /** The number k of effects in a level. */
    public int width() {
      return loadings.length;
    }

    public int effects() {
      return levels * width();
    }
  }

  /**
   * What stays fixed while the chains live. The arrays are shared, and never changed.
   *
   * @param columns X, as [column][row]; there may be none
   * @param trials at least 0
   * @param blocks there may be none
   * @param law until {@link #setLaw}
   */
  record Shape(
      double[][] columns,
      double[] offset,
      int[] successes,
      int[] trials,
      List<Block> blocks,
      int chains,
      RowLaw law) {
    /** Of binomial rows. */
    public Shape(
        double[][] columns,
        double[] offset,
        int[] successes,
        int[] trials,
        List<Block> blocks,
        int chains) {
      this(columns, offset, successes, trials, blocks, chains, RowLaw.BINOMIAL);
    }

    public boolean isAugmented() {
      return law.isBinomial()
          && Arrays.stream(trials).allMatch(count -> count <= MOST_AUGMENTED_TRIALS);
    }

    public int rows() {
      return trials.length;
    }

    /** The length of a chain's state. */
    public int effects() {
      int effects = 0;
      for (Block block : blocks) {
        effects += block.effects();
      }
      return effects;
    }

    /** The length of an array laid out as [block][level][k][k]. */
    public int products() {
      int products = 0;
      for (Block block : blocks) {
        products += block.effects() * block.width();
      }
      return products;
    }
  }

  /**
   * Sparse unit vectors along which a state can move without changing any predictor, as when a
   * school's effect rises and those of its classes fall. Shift s has the entries from {@code
   * start[s]} up to {@code start[s + 1]}. Shifts may overlap.
   */
  record Shifts(int[] start, int[] effect, double[] weight) {
    public static final Shifts NONE = new Shifts(new int[1], new int[0], new double[0]);

    public int count() {
      return start.length - 1;
    }
  }

  /**
   * Sums over the samples of one group of chains. With r_i a row's residual, g_l is the sum of z_i
   * r_i over a level's rows.
   *
   * @param residuals [row]: r_i
   * @param variances [row]: the curvature in eta_i
   * @param effects [block][level][a]: u_la
   * @param squares [block][level][a][b]: u_la u_lb
   * @param scores [block][level][a][b]: g_la u_lb, the level's score for F[a][b]
   * @param dispersions [row], if the law is dispersed: its score less the saturated one
   */
  record Sums(
      double[] residuals,
      double[] variances,
      double[] effects,
      double[] squares,
      double[] scores,
      double[] dispersions) {
    /** All the arrays, in order. */
    public List<double[]> parts() {
      return List.of(residuals, variances, effects, squares, scores, dispersions);
    }

    public static Sums of(Shape shape) {
      return new Sums(
          new double[shape.rows()],
          new double[shape.rows()],
          new double[shape.effects()],
          new double[shape.products()],
          new double[shape.products()],
          new double[shape.law().dispersed() ? shape.rows() : 0]);
    }
  }

  /** The chains worth running: every further one must be burnt in, and a GPU spreads rows too. */
  static int countFor(Backend backend, int rows, int products) {
    int filling = backend.chainsToFill(GROUPS, 32L * ((long) rows + products));
    int useful = Math.min(MOST_CHAINS, ROWS_IN_FLIGHT / rows);
    return GROUPS * Math.max(1, Math.min(filling, useful) / GROUPS);
  }

  Shape shape();

  /**
   * Sets the distribution. Columns whose coefficient is zero need not be read.
   *
   * @param factors [block][a * k + b]: F, which may be any matrix, zero included
   */
  void setModel(double[] beta, double[][] factors, Shifts shifts);

  /** Changes the dispersion. The law is otherwise that of the shape. */
  void setLaw(RowLaw law);

  /** Sets the states, as [chain][effect]. They start at zero, and may be rounded to floats. */
  void setStates(double[][] states);

  void getStates(double[][] states);

  void sweep(int sweeps, long stream);

  /**
   * Sweeps, and after each sweep adds up the statistics of each of {@code groups.length} equal runs
   * of consecutive chains. The sums are overwritten. With no sweeps, it counts the present states
   * once.
   */
  void accumulate(int sweeps, long stream, Sums[] groups);

  /**
   * Sets {@code products[v][j]} to the dot product of {@code vectors[v]}, which has an entry for
   * each row, with column {@code columns[j]} of X.
   */
  void crossProducts(int[] columns, double[][] vectors, double[][] products);

  /**
   * Sets each {@code draws[i]} to an independent PG(trials[i], z[i]) by the sweep's own sampler,
   * for tests and benchmarks. The arrays have one length, unrelated to the shape. PG(0, z) is 0, an
   * infinite z gives 0, and NaN gives NaN.
   */
  void drawPolyaGamma(int[] trials, float[] z, long stream, float[] draws);

  /** Fills the array, of any length, with N(0, 1) draws by the sweep's own sampler. */
  void drawGaussian(long stream, float[] draws);

  @Override
  void close();
}

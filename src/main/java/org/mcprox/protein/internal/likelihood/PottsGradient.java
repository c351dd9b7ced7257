package org.mcprox.protein.internal.likelihood;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Workers;
import org.mcprox.io.internal.Layout;
import org.mcprox.protein.internal.data.Frequencies;
import org.mcprox.protein.internal.model.PottsParameters;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.blocks.BlockOracle;
import org.mcprox.solver.internal.blocks.Floats;

/**
 * The gradient of an alignment's mean negative log-likelihood: the model's frequencies less the
 * data's.
 *
 * <p>For the automatic solver a coupling multiplies the two states' indicators less their
 * frequencies in the data. That only changes what the fields mean, but it lets a coupling move
 * without throwing the marginals off. The paper's algorithm gets the plain parameters, from zero.
 */
public final class PottsGradient implements BlockOracle {
  /** A state that a column never takes is held where it would occur this often in the alignment. */
  private static final double UNSEEN_COUNT = 1e-3;

  /** A shallow alignment counts as this deep there, so that an unseen state stays rare. */
  private static final double LEAST_SEQUENCES = 100;

  /** The cap on the step of a coupling of two usual states, which curvature sets and not noise. */
  private static final double LARGEST_COUPLING_STEP = 8;

  /**
   * A step's noise shakes a sequence's energy in proportion to sites / sqrt(chains), so a
   * coupling's step is at most this over that ratio.
   */
  private static final double STEP_TIMES_NOISE = 8;

  /** Exact frequencies count as this many chains, at which noise limits no step. */
  private static final double EXACT_CHAINS = 1e9;

  /** The share of a state whose step is not rescaled: one of twenty amino acids. */
  private static final double USUAL_SHARE = 0.05;

  /** Added to a state's share, so that an unseen state's couplings have a finite step. */
  private static final double SHARE_FLOOR = 0.01;

  /**
   * A state's factor in a step is its share to this power. The diagonal of the Hessian would give
   * -1, which overshoots, since rare states move together in small subfamilies.
   */
  private static final double RARITY_POWER = -0.3;

  /** A field takes this part of its own Newton step, since all the sites' fields move at once. */
  private static final double FIELD_STEP = 0.1;

  /** A state that fewer chains than this hold has a count of mostly noise, which caps its step. */
  private static final double LEAST_CHAINS_IN_STATE = 4;

  private final Frequencies data;
  private final Moments moments;
  private final Workers workers;
  private final boolean centred;
  private final int sites;
  private final int states;
  private final Layout layout;
  private final Pairs pairs;
  private final SiteValues centres;
  private final SiteValues excesses;

  /** A coupling's step is the product of its two states' factors. */
  private final SiteValues stepFactors;

  private final float[] fieldSteps;
  private final float[] variances;

  private final SiteValues blockVariances;

  public PottsGradient(Frequencies data, Moments moments, Workers workers, boolean centred) {
    this.data = data;
    this.moments = moments;
    this.workers = workers;
    this.centred = centred;
    sites = data.sites();
    states = data.states();
    layout = new Layout(Pairs.count(sites), states * states, sites * states);
    pairs = Pairs.at(IntStream.range(0, layout.blocks()).toArray());
    centres =
        new SiteValues(sites, states).set(centred ? data.singles() : new float[layout.free()]);
    excesses = new SiteValues(sites, states);
    float[] factors = new float[layout.free()];
    fieldSteps = new float[layout.free()];
    variances = new float[layout.free()];
    double chains = moments.chains() == 0 ? EXACT_CHAINS : moments.chains();
    double step = Math.min(LARGEST_COUPLING_STEP, STEP_TIMES_NOISE * Math.sqrt(chains) / sites);
    for (int at = 0; at < layout.free(); at++) {
      float share = data.singles()[at];
      variances[at] = Math.max(0, share * (1 - share));
      double relative = (share + SHARE_FLOOR) / (USUAL_SHARE + SHARE_FLOOR);
      factors[at] = (float) (Math.sqrt(step) * StrictMath.pow(relative, RARITY_POWER));
      fieldSteps[at] =
          share > 0 ? (float) (FIELD_STEP / (share + LEAST_CHAINS_IN_STATE / chains)) : 0;
    }
    stepFactors = new SiteValues(sites, states).set(factors);
    blockVariances = new SiteValues(sites, states).set(variances);
  }

  @Override
  public Layout layout() {
    return layout;
  }

  @Override
  public double observations() {
    return data.effective();
  }

  @Override
  public int chains() {
    return moments.chains();
  }

  @Override
  public void start(float[] point) {
    for (int at = 0; centred && at < layout.free(); at++) {
      float share = data.singles()[at];
      point[layout.penalized() + at] =
          (float)
              StrictMath.log(
                  share > 0 ? share : UNSEEN_COUNT / Math.max(LEAST_SEQUENCES, data.effective()));
    }
  }

  /** The model at a point, whose couplings it shares. */
  public PottsParameters model(float[] point) {
    float[] fields = Arrays.copyOfRange(point, layout.penalized(), layout.length());
    if (centred) {
      workers.forEach(sites, (site, worker) -> shift(point, site, fields));
    }
    return new PottsParameters(sites, states, point, fields);
  }

  /** Takes from a site's fields its couplings' means over the other sites' centres. */
  private void shift(float[] point, int site, float[] fields) {
    int size = layout.blockSize();
    float[] block = new float[size];
    float[] asLow = new float[size];
    float[] asHigh = new float[size];
    for (int other = 0; other < sites; other++) {
      if (other != site) {
        System.arraycopy(
            point,
            Pairs.index(Math.min(site, other), Math.max(site, other)) * size,
            block,
            0,
            size);
        Floats.addProducts(
            block,
            (site < other ? centres.asHigh() : centres.asLow())[other],
            site < other ? asLow : asHigh);
      }
    }
    for (int own = 0; own < states; own++) {
      float sum = 0;
      for (int other = 0; other < states; other++) {
        sum += asLow[own * states + other] + asHigh[other * states + own];
      }
      fields[site * states + own] -= sum;
    }
  }

  @Override
  public void gradient(float[] point, Effort effort, long stream) {
    float[] excess = model(point).fields();
    float unit = 1 / moments.count(point, excess, effort, stream);
    for (int at = 0; at < excess.length; at++) {
      excess[at] = excess[at] * unit - data.singles()[at];
    }
    excesses.set(excess);
    workers.forEach(sites, (index, worker) -> centre(point, unit, sites - 1 - index));
    System.arraycopy(excess, 0, point, layout.penalized(), excess.length);
  }

  private void centre(float[] counts, float unit, int high) {
    int size = layout.blockSize();
    float[] block = new float[size];
    float[] observed = new float[size];
    for (int low = 0, at = Pairs.count(high) * size; low < high; low++, at += size) {
      System.arraycopy(data.pairs(), at, observed, 0, size);
      Floats.addProducts(centres.asLow()[low], excesses.asHigh()[high], observed);
      Floats.addProducts(excesses.asLow()[low], centres.asHigh()[high], observed);
      System.arraycopy(counts, at, block, 0, size);
      scaleAndSubtract(block, unit, observed);
      System.arraycopy(block, 0, counts, at, size);
    }
  }

  private static void scaleAndSubtract(float[] values, float unit, float[] less) {
    for (int k = 0; k < values.length; k++) {
      values[k] = values[k] * unit - less[k];
    }
  }

  @Override
  public float steps(int block, float[] steps) {
    return outerProduct(stepFactors, block, steps);
  }

  @Override
  public float[] freeSteps() {
    return fieldSteps;
  }

  @Override
  public void variances(int block, float[] out) {
    outerProduct(blockVariances, block, out);
  }

  @Override
  public float[] freeVariances() {
    return variances;
  }

  /** Returns the largest entry. */
  private float outerProduct(SiteValues factors, int block, float[] out) {
    int low = pairs.low()[block];
    int high = pairs.high()[block];
    Floats.multiply(factors.asLow()[low], factors.asHigh()[high], out);
    return factors.largest()[low] * factors.largest()[high];
  }

  @Override
  public Comparison compareWithFreshChains(float[] point, int mostSweeps, long stream) {
    return moments.compareWithFreshChains(model(point), mostSweeps, stream);
  }

  @Override
  public State save() {
    return moments.save();
  }

  @Override
  public void restore(State state) {
    moments.restore(state);
  }
}

package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import org.mcprox.backend.internal.Deviates;
import org.mcprox.backend.internal.MixedChains;
import org.mcprox.backend.internal.PortableMath;
import org.mcprox.backend.internal.Triangles;

/**
 * One thread's Metropolis-Hastings update of a block's levels, as {@link MixedChains} defines it.
 */
final class NewtonBlock {
  private final int[] level;
  private final int levels;
  private final int width;
  private final double[][] loadings;
  private final int firstEffect;
  private final int freedom;

  /**
   * [level], over its rows: the log density and the variance; then [a][level] and [a][b][level].
   */
  private final double[] heights;

  private final double[] weights;
  private final double[][] pulls;
  private final double[][][] curvatures;

  /** [a][level]: a change of the effects F u. */
  private final double[][] moves;

  private final double[] proposed;
  private final double[] before;
  private final double[] forward;
  private final boolean[] accepted;

  /** One level's precision, as its Cholesky factor, and the centre of its proposal. */
  private final double[] factor;

  private final double[] centre;
  private final double[] scratch;

  NewtonBlock(MixedChains.Block block, int firstEffect) {
    level = block.level();
    levels = block.levels();
    width = block.width();
    loadings = block.loadings();
    this.firstEffect = firstEffect;
    freedom = MixedChains.freedom(width);
    heights = new double[levels];
    weights = new double[levels];
    pulls = new double[width][levels];
    curvatures = new double[width][][];
    Arrays.setAll(curvatures, a -> new double[a + 1][levels]);
    moves = new double[width][levels];
    proposed = new double[block.effects()];
    before = new double[levels];
    forward = new double[levels];
    accepted = new boolean[levels];
    factor = new double[width * width];
    centre = new double[width];
    scratch = new double[width];
  }

  /** Adds this block's part to the predictor. */
  void addTo(double[] predictor, double[] loading, double[] state) {
    for (int l = 0; l < levels; l++) {
      System.arraycopy(state, firstEffect + l * width, scratch, 0, width);
      setMove(l, loading);
    }
    spread(predictor);
  }

  /** Updates the effects and the rows in step with them. {@code trial} is scratch. */
  void update(double[] loading, double[] state, CountRows rows, CountRows trial, Deviates random) {
    gather(rows);
    if (width == 1) {
      proposeSingles(loading[0], state, random);
    } else {
      for (int l = 0; l < levels; l++) {
        propose(l, loading, state, random);
      }
    }
    System.arraycopy(rows.predictor, 0, trial.predictor, 0, level.length);
    spread(trial.predictor);
    trial.evaluate();
    gather(trial);
    if (width == 1) {
      judgeSingles(loading[0], state, random);
    } else {
      judge(loading, state, random);
    }
    rows.take(trial, level, accepted);
  }

  /** Adds one sample to the sums over levels, whose matrices begin at {@code firstProduct}. */
  void count(CountRows rows, double[] state, int firstProduct, MixedChains.Sums sums) {
    for (int a = 0; a < width; a++) {
      sum(loadings[a], rows.residuals, pulls[a]);
      EffectBlock.count(a, width, pulls[a], state, firstEffect, firstProduct, sums);
    }
  }

  private void judge(double[] loading, double[] state, Deviates random) {
    for (int l = 0; l < levels; l++) {
      int first = firstEffect + l * width;
      double after = expand(l, loading, proposed, l * width) + logProposal(state, first);
      accepted[l] = after >= before[l] || random.uniform() < PortableMath.exp(after - before[l]);
      for (int a = 0; accepted[l] && a < width; a++) {
        state[first + a] = proposed[l * width + a];
      }
    }
  }

  /**
   * For levels of one effect, which are the most and the smallest, with no matrix and no logarithm
   * to spare.
   */
  private void proposeSingles(double sigma, double[] state, Deviates random) {
    for (int l = 0; l < levels; l++) {
      double u = state[firstEffect + l];
      double precision = 1 + sigma * sigma * curvatures[0][0][l];
      double noise = random.gaussian() * chiScale(random);
      double step = newtonStep(l, sigma, u, precision) + noise / Math.sqrt(precision);
      proposed[l] = u + step;
      moves[0][l] = sigma * step;
      before[l] = heights[l] - u * u / 2;
      forward[l] = squaredProposal(precision, noise * noise);
    }
  }

  private void judgeSingles(double sigma, double[] state, Deviates random) {
    for (int l = 0; l < levels; l++) {
      double u = proposed[l];
      double precision = 1 + sigma * sigma * curvatures[0][0][l];
      double back = state[firstEffect + l] - u - newtonStep(l, sigma, u, precision);
      double ratio = Math.sqrt(squaredProposal(precision, precision * back * back) / forward[l]);
      accepted[l] = random.uniform() < PortableMath.exp(heights[l] - u * u / 2 - before[l]) * ratio;
      state[firstEffect + l] = accepted[l] ? u : state[firstEffect + l];
    }
  }

  private double newtonStep(int l, double sigma, double u, double precision) {
    double step = (sigma * pulls[0][l] - u) / precision;
    return step * share(l, step * step * (precision - 1));
  }

  /** The square of a single effect's proposal density, but for a constant. */
  private double squaredProposal(double precision, double distance) {
    double base = 1 + distance / freedom;
    double power = base;
    for (int times = 0; times < freedom; times++) {
      power *= base;
    }
    return precision / power;
  }

  /** How much is taken of a step that moves the predictors by this weighted sum of squares. */
  private double share(int l, double moved) {
    double allowed = MixedChains.LONGEST_STEP * MixedChains.LONGEST_STEP * weights[l];
    return moved > allowed && allowed > 0 ? Math.sqrt(allowed / moved) : 1;
  }

  /** What turns normal draws into those of the t distribution. */
  private double chiScale(Deviates random) {
    double product = 1;
    for (int pair = 0; pair < freedom / 2; pair++) {
      product *= random.uniform();
    }
    return Math.sqrt(freedom / (-2 * PortableMath.log(product)));
  }

  private void propose(int l, double[] loading, double[] state, Deviates random) {
    int first = firstEffect + l * width;
    double height = expand(l, loading, state, first);
    double scale = chiScale(random);
    for (int a = 0; a < width; a++) {
      scratch[a] = scale * random.gaussian();
    }
    Triangles.backward(factor, 0, width, scratch, 0);
    for (int a = 0; a < width; a++) {
      proposed[l * width + a] = centre[a] + scratch[a];
      scratch[a] = proposed[l * width + a] - state[first + a];
    }
    setMove(l, loading);
    before[l] = height + logProposal(proposed, l * width);
  }

  /** Sets the proposal from these effects. Returns their log density, plus that of its scale. */
  private double expand(int l, double[] loading, double[] effects, int first) {
    double height = heights[l];
    for (int a = 0; a < width; a++) {
      height -= effects[first + a] * effects[first + a] / 2;
      centre[a] = -effects[first + a];
      for (int i = 0; i < width; i++) {
        centre[a] += loading[i * width + a] * pulls[i][l];
        scratch[i] = 0;
        for (int j = 0; j < width; j++) {
          scratch[i] += curvatures[Math.max(i, j)][Math.min(i, j)][l] * loading[j * width + a];
        }
      }
      for (int b = 0; b <= a; b++) {
        factor[a * width + b] = a == b ? 1 : 0;
        for (int i = 0; i < width; i++) {
          factor[a * width + b] += scratch[i] * loading[i * width + b];
        }
      }
    }
    Triangles.factorize(factor, 0, width);
    Triangles.forward(factor, 0, width, centre, 0);
    double moved = Triangles.dot(centre, 0, centre, 0, width);
    Triangles.backward(factor, 0, width, centre, 0);
    moved -= Triangles.dot(centre, 0, centre, 0, width);
    double share = share(l, moved);
    for (int a = 0; a < width; a++) {
      centre[a] = effects[first + a] + share * centre[a];
    }
    return height + Triangles.logDeterminant(factor, 0, width);
  }

  private double logProposal(double[] effects, int first) {
    double distance = 0;
    for (int a = 0; a < width; a++) {
      double whitened = 0;
      for (int b = a; b < width; b++) {
        whitened += factor[b * width + a] * (effects[first + b] - centre[b]);
      }
      distance += whitened * whitened;
    }
    return -0.5 * (freedom + width) * PortableMath.log(1 + distance / freedom);
  }

  private void setMove(int l, double[] loading) {
    for (int a = 0; a < width; a++) {
      moves[a][l] = Triangles.dot(loading, a * width, scratch, 0, width);
    }
  }

  private void spread(double[] predictor) {
    for (int a = 0; a < width; a++) {
      double[] z = loadings[a];
      double[] move = moves[a];
      for (int row = 0; row < level.length; row++) {
        predictor[row] += z[row] * move[level[row]];
      }
    }
  }

  private void gather(CountRows rows) {
    Arrays.fill(heights, 0);
    Arrays.fill(weights, 0);
    for (int row = 0; row < level.length; row++) {
      heights[level[row]] += rows.densities[row];
      weights[level[row]] += rows.variances[row];
    }
    for (int a = 0; a < width; a++) {
      sum(loadings[a], rows.residuals, pulls[a]);
      for (int b = 0; b <= a; b++) {
        sum(loadings[a], loadings[b], rows.variances, curvatures[a][b]);
      }
    }
  }

  private void sum(double[] z, double[] values, double[] sums) {
    Arrays.fill(sums, 0);
    for (int row = 0; row < level.length; row++) {
      sums[level[row]] += z[row] * values[row];
    }
  }

  private void sum(double[] first, double[] second, double[] values, double[] sums) {
    Arrays.fill(sums, 0);
    for (int row = 0; row < level.length; row++) {
      sums[level[row]] += first[row] * second[row] * values[row];
    }
  }
}

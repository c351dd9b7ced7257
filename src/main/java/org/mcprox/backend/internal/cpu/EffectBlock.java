package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;
import org.ejml.dense.row.mult.MatrixMatrixMult_DDRM;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Deviates;
import org.mcprox.backend.internal.MixedChains;

/** One thread's means to draw a block of random effects and to add up its statistics. */
final class EffectBlock {
  private final int[] level;
  private final int levels;
  private final int width;
  private final double[][] loadings;
  private final int firstEffect;
  private final int firstProduct;

  /** [a][level]: sums over each level's rows, and then changes to its effects F u. */
  private final double[][] linear;

  /** [a][b][level], for b up to a. */
  private final double[][][] quadratic;

  private final @Nullable Wide wide;

  EffectBlock(MixedChains.Block block, int firstEffect, int firstProduct) {
    level = block.level();
    levels = block.levels();
    width = block.width();
    loadings = block.loadings();
    this.firstEffect = firstEffect;
    this.firstProduct = firstProduct;
    linear = new double[width][levels];
    quadratic = new double[width][][];
    for (int a = 0; a < width; a++) {
      quadratic[a] = new double[a + 1][levels];
    }
    wide = width > 1 ? new Wide() : null;
  }

  /** Adds this block's part to the predictor. */
  void addTo(float[] predictor, double[] factor, double[] state) {
    for (int a = 0; a < width; a++) {
      for (int l = 0; l < levels; l++) {
        double effect = 0;
        for (int b = 0; b < width; b++) {
          effect += factor[a * width + b] * state[firstEffect + l * width + b];
        }
        linear[a][l] = effect;
      }
      spread(loadings[a], linear[a], predictor);
    }
  }

  /** Draws the effects given the Polya-Gamma variables, and keeps the predictor in step. */
  void draw(
      double[] factor,
      float[] centred,
      float[] omega,
      float[] predictor,
      double[] state,
      Deviates random) {
    for (int a = 0; a < width; a++) {
      gatherDiagonal(loadings[a], centred, omega, predictor, linear[a], quadratic[a][a]);
      if (wide != null && a > 0) {
        wide.gatherCross(a, omega);
      }
    }
    if (wide == null) {
      drawSingles(factor[0], state, random);
    } else {
      wide.draw(factor, state, random);
    }
    for (int a = 0; a < width; a++) {
      spread(loadings[a], linear[a], predictor);
    }
  }

  /** Adds one sample to the sums over levels. */
  void count(float[] residuals, double[] state, MixedChains.Sums sums) {
    for (int a = 0; a < width; a++) {
      gather(loadings[a], residuals, linear[a]);
      count(a, width, linear[a], state, firstEffect, firstProduct, sums);
    }
  }

  /** The same for effect a of every level, given the sums of its loading times the residuals. */
  static void count(
      int a,
      int width,
      double[] gradient,
      double[] state,
      int firstEffect,
      int firstProduct,
      MixedChains.Sums sums) {
    double[] squares = sums.squares();
    double[] scores = sums.scores();
    double[] effects = sums.effects();
    for (int b = 0; b < width; b++) {
      for (int l = 0; l < gradient.length; l++) {
        int at = firstProduct + (l * width + a) * width + b;
        double effect = state[firstEffect + l * width + b];
        squares[at] += state[firstEffect + l * width + a] * effect;
        scores[at] += gradient[l] * effect;
      }
    }
    for (int at = firstEffect + a; at < firstEffect + gradient.length * width; at += width) {
      effects[at] += state[at];
    }
  }

  private void drawSingles(double sigma, double[] state, Deviates random) {
    double[] sums = linear[0];
    double[] weights = quadratic[0][0];
    for (int l = 0; l < levels; l++) {
      double old = state[firstEffect + l];
      double variance = 1 / (1 + sigma * sigma * weights[l]);
      double step = variance * (sigma * sums[l] - old) + Math.sqrt(variance) * random.gaussian();
      state[firstEffect + l] = old + step;
      sums[l] = sigma * step;
    }
  }

  private void gatherDiagonal(
      double[] z,
      float[] centred,
      float[] omega,
      float[] predictor,
      double[] sums,
      double[] squares) {
    Arrays.fill(sums, 0);
    Arrays.fill(squares, 0);
    for (int row = 0; row < level.length; row++) {
      int l = level[row];
      sums[l] += z[row] * (centred[row] - omega[row] * predictor[row]);
      squares[l] += z[row] * z[row] * omega[row];
    }
  }

  private void gather(double[] z, float[] values, double[] sums) {
    Arrays.fill(sums, 0);
    for (int row = 0; row < level.length; row++) {
      sums[level[row]] += z[row] * values[row];
    }
  }

  private void gatherProducts(double[] first, double[] second, double[] sums) {
    Arrays.fill(sums, 0);
    for (int row = 0; row < level.length; row++) {
      sums[level[row]] += first[row] * second[row];
    }
  }

  private void spread(double[] z, double[] effects, float[] predictor) {
    for (int row = 0; row < level.length; row++) {
      predictor[row] += (float) (z[row] * effects[level[row]]);
    }
  }

  /** The draw for levels of several effects, with a Cholesky factor for each level. */
  private final class Wide {
    private final DMatrixRMaj factor = new DMatrixRMaj(width, width);
    private final DMatrixRMaj weighted = new DMatrixRMaj(width, width);
    private final DMatrixRMaj precision = new DMatrixRMaj(width, width);
    private final CholeskyDecompositionInner_DDRM cholesky = new CholeskyDecompositionInner_DDRM();
    private final double[] step = new double[width];
    private final double[][] four = new double[4][];
    private final double[] products = new double[8];
    private final double[] weightedLoading = new double[level.length];

    /** The sums of omega times loading a times each earlier loading. */
    void gatherCross(int a, float[] omega) {
      for (int row = 0; row < level.length; row++) {
        weightedLoading[row] = loadings[a][row] * omega[row];
      }
      for (int b = 0; levels > 1 && b < a; b++) {
        gatherProducts(loadings[b], weightedLoading, quadratic[a][b]);
      }
      // Four at a time, so that no addition waits for the last.
      for (int b = 0; levels == 1 && b < a; b += 4) {
        for (int at = 0; at < 4; at++) {
          four[at] = loadings[Math.min(b + at, a)];
        }
        RowKernels.SCALAR.dots(weightedLoading, weightedLoading, four, 0, level.length, products);
        for (int at = 0; at < 4 && b + at < a; at++) {
          quadratic[a][b + at][0] = products[at];
        }
      }
    }

    void draw(double[] entries, double[] state, Deviates random) {
      System.arraycopy(entries, 0, factor.data, 0, entries.length);
      for (int l = 0; l < levels; l++) {
        int first = firstEffect + l * width;
        for (int a = 0; a < width; a++) {
          step[a] = -state[first + a];
          for (int b = 0; b < width; b++) {
            step[a] += entries[b * width + a] * linear[b][l];
          }
        }
        if (factorize(l)) {
          TriangularSolver_DDRM.solveL(precision.data, step, width);
          for (int a = 0; a < width; a++) {
            step[a] += random.gaussian();
          }
          TriangularSolver_DDRM.solveTranL(precision.data, step, width);
        } else {
          // Only overflow gets here. Staying put keeps the state finite.
          Arrays.fill(step, 0);
        }
        for (int a = 0; a < width; a++) {
          state[first + a] += step[a];
          linear[a][l] = 0;
          for (int b = 0; b < width; b++) {
            linear[a][l] += entries[a * width + b] * step[b];
          }
        }
      }
    }

    private boolean factorize(int l) {
      for (int a = 0; a < width; a++) {
        for (int b = 0; b <= a; b++) {
          precision.data[a * width + b] = quadratic[a][b][l];
          precision.data[b * width + a] = quadratic[a][b][l];
        }
      }
      MatrixMatrixMult_DDRM.mult_small(precision, factor, weighted);
      MatrixMatrixMult_DDRM.multTransA_small(factor, weighted, precision);
      for (int a = 0; a < width; a++) {
        precision.data[a * width + a] += 1;
      }
      return cholesky.decompose(precision);
    }
  }
}

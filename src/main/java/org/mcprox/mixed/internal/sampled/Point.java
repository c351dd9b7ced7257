package org.mcprox.mixed.internal.sampled;

import org.mcprox.backend.internal.RowLaw;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.solver.internal.Vectors;

/** The model at one theta: the predictor is {@code fixed} plus Z F u. */
final class Point {
  final Blocks blocks;
  final double[] theta;
  final double[] fixed;
  final RowLaw law;

  /** [block][a * k + b]. */
  final double[][] factors;

  /** Z F, as [block][b][row]. */
  final double[][][] scaled;

  Point(MixedData data, Blocks blocks, double[] theta) {
    this.blocks = blocks;
    this.theta = theta;
    law = data.law(theta);
    fixed = data.fixedPredictor(theta);
    factors = factors(blocks, theta);
    scaled = new double[blocks.count()][][];
    for (int t = 0; t < blocks.count(); t++) {
      int k = blocks.get(t).width();
      scaled[t] = new double[k][blocks.rows];
      for (int entry = 0; entry < k * k; entry++) {
        if (factors[t][entry] != 0) {
          Vectors.add(scaled[t][entry % k], factors[t][entry], blocks.loadings[t][entry / k]);
        }
      }
    }
  }

  static double[][] factors(Blocks blocks, double[] theta) {
    double[][] factors = new double[blocks.count()][];
    for (int t = 0; t < factors.length; t++) {
      int[] parameters = blocks.parameters.get(t);
      factors[t] = new double[parameters.length];
      for (int entry = 0; entry < parameters.length; entry++) {
        factors[t][entry] = parameters[entry] < 0 ? 0 : theta[parameters[entry]];
      }
    }
    return factors;
  }

  /** Z F u. */
  double[] spread(double[] u) {
    double[] out = new double[fixed.length];
    blocks.spread(scaled, u, out);
    return out;
  }

  /** F'Z'v. */
  double[] gather(double[] v) {
    return blocks.gather(scaled, v);
  }

  /** The entrywise product. */
  static double[] times(double[] first, double[] second) {
    double[] product = new double[first.length];
    for (int at = 0; at < product.length; at++) {
      product[at] = first[at] * second[at];
    }
    return product;
  }
}

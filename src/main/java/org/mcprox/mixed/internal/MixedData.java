package org.mcprox.mixed.internal;

import java.util.List;

/**
 * The numbers of a binomial logistic mixed model, already checked. Arrays are shared, never copied
 * or changed.
 *
 * <p>The parameters theta are beta, one for each column, and then for each term the free entries of
 * its factor L, as {@link RandomTerm#parameter} orders them. All are on the data's own scale: the
 * solver's metric makes centring and scaling needless, and standardizing is a matter of the
 * penalty's weights. The likelihood is smooth in L and unchanged when a column of L changes sign,
 * so L needs no constraint; {@link #canonical} picks the signs.
 *
 * @param columns X, as [column][row]; an intercept is a column of ones like any other
 * @param trials all 1 for a binary response
 * @param offset all 0 where there is none
 */
public record MixedData(
    double[][] columns, int[] successes, int[] trials, double[] offset, List<RandomTerm> terms) {
  public int rows() {
    return trials.length;
  }

  /** The length of beta. */
  public int fixed() {
    return columns.length;
  }

  /** The length of theta. */
  public int dimension() {
    return firstParameter(terms.size());
  }

  /** Where a term's parameters begin in theta. */
  public int firstParameter(int term) {
    int first = columns.length;
    for (int earlier = 0; earlier < term; earlier++) {
      first += terms.get(earlier).parameters();
    }
    return first;
  }

  /** The place in theta of a term's L[row][column], or -1 if that entry is always zero. */
  public int parameter(int term, int row, int column) {
    int within = terms.get(term).parameter(row, column);
    return within < 0 ? -1 : firstParameter(term) + within;
  }

  /** A term's L as a square matrix, row by row. */
  public double[] factor(int term, double[] theta) {
    int width = terms.get(term).width();
    double[] factor = new double[width * width];
    for (int at = 0; at < factor.length; at++) {
      int parameter = parameter(term, at / width, at % width);
      factor[at] = parameter < 0 ? 0 : theta[parameter];
    }
    return factor;
  }

  /** The same model with no negative entry on the diagonal of any L. */
  public double[] canonical(double[] theta) {
    double[] flipped = theta.clone();
    for (int term = 0; term < terms.size(); term++) {
      int width = terms.get(term).width();
      for (int column = 0; column < width; column++) {
        for (int row = column; row < width && theta[parameter(term, column, column)] < 0; row++) {
          int parameter = parameter(term, row, column);
          if (parameter >= 0) {
            flipped[parameter] = -theta[parameter];
          }
        }
      }
    }
    return flipped;
  }

  /** The offset plus X beta. Reads only the columns whose coefficient is not zero. */
  public double[] fixedPredictor(double[] theta) {
    double[] predictor = offset.clone();
    for (int j = 0; j < columns.length; j++) {
      double coefficient = theta[j];
      double[] column = columns[j];
      if (coefficient != 0) {
        for (int row = 0; row < predictor.length; row++) {
          predictor[row] += coefficient * column[row];
        }
      }
    }
    return predictor;
  }

  /** The sum of the logarithms of the binomial coefficients: the log-likelihood's constant. */
  public double logBinomials() {
    double sum = 0;
    for (int row = 0; row < trials.length; row++) {
      int fewer = Math.min(successes[row], trials[row] - successes[row]);
      if (fewer > 0) {
        sum += logFactorial(trials[row]) - logFactorial(fewer) - logFactorial(trials[row] - fewer);
      }
    }
    return sum;
  }

  private static double logFactorial(int n) {
    if (n > 30) {
      double inverse = 1.0 / n;
      double series = 1.0 / 12 - inverse * inverse * (1.0 / 360 - inverse * inverse / 1260);
      return n * (StrictMath.log(n) - 1) + StrictMath.log(2 * Math.PI * n) / 2 + inverse * series;
    }
    double product = 1;
    for (int factor = 2; factor <= n; factor++) {
      product *= factor;
    }
    return StrictMath.log(product);
  }
}

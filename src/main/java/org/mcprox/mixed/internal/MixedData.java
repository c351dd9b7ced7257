package org.mcprox.mixed.internal;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.Deviates;
import org.mcprox.backend.internal.RowLaw;
import org.mcprox.backend.internal.Triangles;
import org.mcprox.mixed.Family;
import org.mcprox.mixed.internal.family.Distribution;
import org.mcprox.solver.internal.Vectors;

/**
 * The numbers of a mixed model, already checked. Arrays are shared, never copied or changed.
 *
 * <p>The parameters theta are beta, one for each column, and then for each term the free entries of
 * its factor L, as {@link RandomTerm#parameter} orders them, and last any tau of the family. All
 * are on the data's own scale: the solver's metric makes centring and scaling needless, and
 * standardizing is a matter of the penalty's weights. The likelihood is smooth in L and unchanged
 * when a column of L changes sign, so L needs no constraint; {@link #canonical} picks the signs.
 *
 * @param columns X, as [column][row]; an intercept is a column of ones like any other
 * @param successes or counts
 * @param trials all 1 for a binary response or for counts; 0 leaves a row out
 * @param offset all 0 where there is none
 */
public record MixedData(
    double[][] columns,
    int[] successes,
    int[] trials,
    double[] offset,
    List<RandomTerm> terms,
    Distribution family)
    implements Serializable {
  /** The most that one step may raise the predictor of a count, whose mean has no bound. */
  private static final double LONGEST_RISE = 3;

  /** Of a binomial response. */
  public MixedData(
      double[][] columns, int[] successes, int[] trials, double[] offset, List<RandomTerm> terms) {
    this(columns, successes, trials, offset, terms, Distribution.of(Family.BINOMIAL));
  }

  /** The same response with other columns and terms. */
  public MixedData with(double[][] otherColumns, List<RandomTerm> otherTerms) {
    return new MixedData(otherColumns, successes, trials, offset, otherTerms, family);
  }

  /** Responses drawn from the model at theta, with new random effects. */
  public int[] simulate(double[] theta, Deviates random) {
    double[] predictor = fixedPredictor(theta);
    for (int t = 0; t < terms.size(); t++) {
      int width = terms.get(t).width();
      double[] factor = factor(t, theta);
      double[] effects = new double[terms.get(t).effects()];
      for (int at = 0; at < effects.length; at++) {
        double u = random.gaussian();
        for (int a = 0; a < width; a++) {
          effects[at - at % width + a] += factor[a * width + at % width] * u;
        }
      }
      terms.get(t).addTo(predictor, effects);
    }
    return IntStream.range(0, rows())
        .map(row -> family.quantile(random.uniform(), trials[row], predictor[row], tau(theta)))
        .toArray();
  }

  /** What speaks against a larger predictor: a row of counts has one such, whatever its count. */
  public int failures(int row) {
    return family.isCount() ? trials[row] : trials[row] - successes[row];
  }

  /** The mean response of a trial. */
  public double meanResponse() {
    return Arrays.stream(successes).asDoubleStream().sum()
        / Arrays.stream(trials).asDoubleStream().sum();
  }

  /** The family's tau, or 0 if it has none. */
  public double tau(double[] theta) {
    return family.hasDispersion() ? theta[theta.length - 1] : 0;
  }

  public RowLaw law(double[] theta) {
    return family.law(tau(theta));
  }

  /** About the tau at which a count's extra variance equals Poisson's. */
  public double noticeableTau() {
    return Math.min(0.7, 1 / Math.sqrt(meanResponse()));
  }

  /** How much of a step the family allows: tau may about double or halve, and no mean may soar. */
  public double safeFraction(double[] theta, double[] step) {
    if (!family.isCount()) {
      return 1;
    }
    double[] rises = Vectors.minus(fixedPredictor(step), offset);
    double rise =
        IntStream.range(0, rows())
            .filter(row -> trials[row] > 0)
            .mapToDouble(row -> rises[row])
            .max()
            .orElse(0);
    double size = Math.abs(tau(theta));
    double allowed =
        tau(theta) * tau(step) < 0
            ? Math.max(size / 2, noticeableTau() / 2)
            : Math.max(size, noticeableTau());
    return Math.min(1 / Math.max(1, rise / LONGEST_RISE), allowed / Math.abs(tau(step)));
  }

  public int rows() {
    return trials.length;
  }

  /** The length of beta. */
  public int fixed() {
    return columns.length;
  }

  /** The length of theta. */
  public int dimension() {
    return firstParameter(terms.size()) + (family.hasDispersion() ? 1 : 0);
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

  /** Each effect's standard deviation, term by term, and then the size of any tau. */
  public double[] sizes(double[] theta) {
    DoubleStream.Builder sizes = DoubleStream.builder();
    for (int t = 0; t < terms.size(); t++) {
      int width = terms.get(t).width();
      double[] factor = factor(t, theta);
      for (int first = 0; first < factor.length; first += width) {
        sizes.add(Math.sqrt(Triangles.dot(factor, first, factor, first, width)));
      }
    }
    if (family.hasDispersion()) {
      sizes.add(Math.abs(tau(theta)));
    }
    return sizes.build().toArray();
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
    if (family.hasDispersion()) {
      flipped[theta.length - 1] = Math.abs(tau(theta));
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

  /** The log-likelihood's constant, as a function of tau. */
  public DoubleFunction<Distribution.Constant> constant() {
    return family.constant(successes, trials);
  }
}

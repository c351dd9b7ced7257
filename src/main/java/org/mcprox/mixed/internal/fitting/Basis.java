package org.mcprox.mixed.internal.fitting;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.design.Moments;
import org.mcprox.solver.internal.Vectors;

/**
 * The columns that the solver sees, and the way back from its coefficients to the user's. Most are
 * the user's own arrays: one is copied only to centre it when it lies so far from zero that sums of
 * squares would lose its variation, or to scale it for a penalty that takes no weights.
 */
final class Basis {
  private static final double FAR = 300;

  final MixedData data;

  /** The solver's columns with the user's loadings, in which the groups' effects are reported. */
  final MixedData withUsersTerms;

  /** Of the solver's columns. */
  final Moments[] moments;

  /** The user's intercept is the solver's less these times the solver's coefficients. */
  private final double[] shifts;

  private final double[] divisors;
  private final int intercept;
  private final List<SlopeBasis> slopes;

  /**
   * Chooses the columns.
   *
   * @param centre whether columns and loadings may be centred
   * @param scale which columns to standardize
   */
  Basis(MixedData original, Moments[] own, boolean centre, IntPredicate scale) {
    intercept = IntStream.range(0, own.length).filter(j -> own[j].sd() == 0).findFirst().orElse(-1);
    moments = own.clone();
    shifts = new double[own.length];
    divisors = new double[own.length];
    double[][] columns = original.columns().clone();
    for (int j = 0; j < own.length; j++) {
      boolean far = Math.abs(own[j].mean()) > FAR * own[j].sd();
      double mean =
          centre && intercept >= 0 && j != intercept && (far || scale.test(j)) ? own[j].mean() : 0;
      double divisor = scale.test(j) ? own[j].sd() : 1;
      divisors[j] = divisor;
      if (mean != 0 || divisor != 1) {
        columns[j] = Arrays.stream(columns[j]).map(x -> (x - mean) / divisor).toArray();
        moments[j] = new Moments((own[j].mean() - mean) / divisor, own[j].sd() / divisor);
        shifts[j] = mean == 0 ? 0 : mean / divisor / own[intercept].mean();
      }
    }
    slopes = original.terms().stream().map(term -> new SlopeBasis(term, centre)).toList();
    withUsersTerms = original.with(columns, original.terms());
    data = original.with(columns, slopes.stream().map(slope -> slope.term).toList());
  }

  boolean changesTerms() {
    return slopes.stream().anyMatch(SlopeBasis::isChanged);
  }

  /** Theta with the user's factors L, which have no negative diagonal. */
  double[] withUsersFactors(double[] theta) {
    double[] turned = theta.clone();
    for (int term = 0; term < slopes.size(); term++) {
      if (slopes.get(term).isChanged()) {
        double[] factor = data.factor(term, theta);
        slopes.get(term).toUser(factor);
        int width = data.terms().get(term).width();
        for (int row = 0; row < width; row++) {
          System.arraycopy(factor, row * width, turned, data.parameter(term, row, 0), row + 1);
        }
      }
    }
    return data.canonical(turned);
  }

  /** The user's theta. */
  double[] toUser(double[] theta) {
    double[] user = withUsersFactors(theta);
    for (int j = 0; j < divisors.length; j++) {
      user[j] /= divisors[j];
    }
    if (intercept >= 0) {
      user[intercept] -= Vectors.dot(shifts, theta);
    }
    return user;
  }

  /** The derivative of one of the user's coefficients in some of the solver's coordinates. */
  double[] derivative(int coefficient, int[] coordinates) {
    return Arrays.stream(coordinates)
        .mapToDouble(
            j ->
                j == coefficient
                    ? 1 / divisors[j]
                    : coefficient == intercept && j < shifts.length ? -shifts[j] : 0)
        .toArray();
  }
}

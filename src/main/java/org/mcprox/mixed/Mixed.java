package org.mcprox.mixed;

import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.fit.Estimator;
import org.mcprox.fit.TaskRunner;
import org.mcprox.fit.internal.resampling.Replicates;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Labels;
import org.mcprox.mixed.internal.RandomTerm;
import org.mcprox.mixed.internal.design.Design;
import org.mcprox.mixed.internal.design.FormulaDesign;
import org.mcprox.mixed.internal.design.MatrixDesign;
import org.mcprox.mixed.internal.fitting.MixedFitter;
import org.mcprox.mixed.internal.fitting.Options;
import org.mcprox.penalty.ElasticNet;
import org.mcprox.penalty.Penalty;
import org.mcprox.penalty.internal.UsersPenalty;

/**
 * Sets up and fits a logistic, Poisson or negative binomial mixed model. It minimizes the summed
 * negative marginal log-likelihood plus an elastic net on the fixed effects; the intercept and the
 * random effects' standard deviations are never penalized. Bad data or options raise an {@link
 * InputException}.
 */
public final class Mixed extends Estimator<Mixed> {
  private final Design design;
  private final Supplier<String> hash;
  private final String columns;
  private double alpha = Double.NaN;
  private boolean standardize = true;
  private boolean wholeTerms;
  private int bootstrap;
  private @Nullable TaskRunner runner;
  private List<String> unpenalized = List.of();
  private @Nullable Penalty penalty;

  private Mixed(Design design, Supplier<String> hash, String columns) {
    this.design = design;
    this.hash = hash;
    this.columns = columns;
  }

  /** A model in lme4's notation, such as {@code y ~ treatment * time + (1|patient)}. */
  public static Mixed formula(Table table, String formula) {
    return formula(table, formula, Family.BINOMIAL);
  }

  /** The same for a response of any family. */
  public static Mixed formula(Table table, String formula, Family family) {
    return of(table, FormulaDesign.build(table, formula, family, null), "");
  }

  /** A logistic model whose response is a proportion of the trials in another column. */
  public static Mixed proportions(Table table, String formula, String trials) {
    return of(
        table, FormulaDesign.build(table, formula, Family.BINOMIAL, trials), ", out of " + trials);
  }

  /** One file read in two ways has one hash, so a checkpoint also notes what was made of it. */
  private static Mixed of(Table table, Design design, String more) {
    return new Mixed(design, table::sha256, table.rows() + " rows of " + table.names() + more);
  }

  /** As {@link #logistic(int[], double[][], Loadings)}, with Z given row by row. */
  public static Mixed logistic(int[] y, double[][] x, double[][] z) {
    return logistic(y, x, Loadings.dense(z));
  }

  /**
   * The model in which y_i is 1 with probability s(x_i'beta + sigma z_i'u), and u ~ N(0, I). The
   * arrays are copied. No intercept is added, but a constant column of X is taken for one.
   *
   * @param y 0 or 1
   * @param x row by row; its columns are named x1, x2 and so on
   */
  public static Mixed logistic(int[] y, double[][] x, Loadings z) {
    if (x.length != y.length) {
      throw new InputException("x has " + x.length + " rows, and y has " + y.length + ".");
    }
    int[] response = y.clone();
    double[][] columns = MatrixDesign.columns("x", x);
    RandomTerm.General loadings = z.matrix(y.length);
    return new Mixed(
        MatrixDesign.build(response, columns, loadings),
        () -> MatrixDesign.hash(response, columns, loadings),
        "");
  }

  /** The lasso's share of the elastic net: 1, the default, is the lasso and 0 a ridge. */
  public Mixed alpha(double share) {
    if (!(share >= 0 && share <= 1)) {
      throw new InputException("alpha must be between 0 and 1, not " + share + ".");
    }
    alpha = share;
    return this;
  }

  /**
   * Whether the penalty applies to each coefficient times its column's standard deviation, which is
   * the default. Estimates are on the data's own scale either way.
   */
  public Mixed standardize(boolean scaled) {
    standardize = scaled;
    return this;
  }

  /**
   * Whether selection keeps a factor's or a spline's columns together, and an interaction only with
   * its margins. The default is no.
   */
  public Mixed wholeTerms(boolean whole) {
    wholeTerms = whole;
    return this;
  }

  /** Keeps these coefficients, or all of these terms', out of the penalty. */
  public Mixed unpenalized(String... names) {
    unpenalized = List.of(names);
    return this;
  }

  /**
   * Fits one penalty of any kind, in place of {@link #lambda} and {@link #alpha}. Its coordinates
   * are the penalized coefficients in order: not the intercept, and not those left unpenalized. The
   * bounds of a box are on the data's own scale.
   */
  public Mixed penalty(Penalty onCoefficients) {
    penalty = UsersPenalty.adapt(onCoefficients);
    return this;
  }

  /**
   * Repeats the whole fit, selection included, on so many resamples of the outermost groups; a
   * crossed model draws new responses from its fit. See {@link MixedFit#resampling}.
   */
  public Mixed bootstrap(int replicates) {
    bootstrap = Replicates.checkCount("--bootstrap", replicates);
    return this;
  }

  /**
   * Where the replicates run. The default is this machine. A penalty of your own must be
   * serializable to leave it.
   */
  public Mixed runner(TaskRunner where) {
    runner = where;
    return this;
  }

  @Override
  public MixedFit fit() {
    if (penalty != null && !Double.isNaN(alpha)) {
      throw new InputException("Give either a penalty or an alpha, not both.");
    }
    double share =
        penalty instanceof ElasticNet net ? net.alpha() : Double.isNaN(alpha) ? 1 : alpha;
    Options options = new Options(share, standardize, unpenalized, penalty, wholeTerms);
    Map<String, String> identity =
        Map.of(
            "--formula",
            design.recipe().formula(),
            "columns",
            columns,
            "--bootstrap",
            Integer.toString(bootstrap),
            "--family",
            design.data().family().family().name(),
            "--whole-terms",
            Boolean.toString(wholeTerms),
            "--alpha",
            Labels.spell(share),
            "--no-standardize",
            Boolean.toString(!standardize),
            "--unpenalized",
            String.join(",", unpenalized),
            "penalty",
            options.fingerprint(design));
    return new MixedFit(
        MixedFitter.fit(
            design,
            options,
            settings(),
            hash.get(),
            identity,
            new MixedFitter.Bootstrap(bootstrap, runner)),
        options);
  }
}

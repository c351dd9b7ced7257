package org.mcprox.mixed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.mcprox.InputException;
import org.mcprox.fit.Fit;
import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.Messages;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.MixedLikelihood;
import org.mcprox.mixed.internal.design.Design;
import org.mcprox.mixed.internal.fitting.Estimates;
import org.mcprox.mixed.internal.fitting.Options;
import org.mcprox.mixed.internal.fitting.Uncertainty;
import org.mcprox.solver.Status;

/** An immutable fitted mixed model, with its standard errors and the record of the fit. */
public final class MixedFit extends Fit {
  private final MixedModel model;
  private final List<Coefficient> coefficients;
  private final Estimates.Kind kind;
  private final int rows;
  private final int droppedRows;
  private final double alpha;
  private final boolean standardized;
  private final Uncertainty uncertainty;
  private final int parameters;
  private final String response;

  /** Keeps nothing of the data. */
  MixedFit(Estimates estimates, Options options) {
    super(estimates.summary(), estimates.resampling());
    Design design = estimates.design();
    MixedData data = design.data();
    double[] theta = estimates.theta();
    double[] penalized = estimates.penalized();
    coefficients =
        IntStream.range(0, data.fixed())
            .mapToObj(
                j ->
                    new Coefficient(
                        design.name(j),
                        theta[j],
                        estimates.uncertainty().error(j),
                        penalized == null ? Double.NaN : penalized[j]))
            .toList();
    MixedLikelihood.Effects effects = estimates.effects();
    List<RandomEffects> random = new ArrayList<>();
    for (int term = 0; term < data.terms().size(); term++) {
      random.add(
          new RandomEffects(
              design.recipe().groupings().get(term),
              data.factor(term, theta),
              data.terms().get(term).correlated(),
              effects == null ? new double[0] : effects.means()[term],
              effects == null ? new double[0] : effects.sds()[term]));
    }
    model =
        new MixedModel(
            data.family(),
            1 / Math.pow(data.tau(theta), 2),
            design.recipe(),
            Arrays.copyOf(theta, data.fixed()),
            random,
            estimates.summary().failure());
    kind = estimates.kind();
    rows = design.rows();
    droppedRows = design.droppedRows();
    alpha = options.alpha();
    standardized = options.standardize();
    uncertainty = estimates.uncertainty();
    parameters =
        data.dimension()
            - (kind == Estimates.Kind.UNPENALIZED
                ? 0
                : (int) coefficients.stream().filter(each -> each.estimate() == 0).count());
    response =
        Integer.toHexString(
            IntStream.range(0, data.rows())
                .filter(row -> data.trials()[row] > 0)
                .map(row -> 31 * data.successes()[row] + data.trials()[row])
                .reduce(0, (hash, next) -> 1_000_003 * hash + next));
  }

  /** What predicts, and what {@link MixedModel#load} gives back. */
  public MixedModel model() {
    return model;
  }

  /** The fixed effects in the formula's order, zeros included. */
  public List<Coefficient> coefficients() {
    return coefficients;
  }

  /** The fixed effect of that name. */
  public Coefficient coefficient(String term) {
    return coefficients.stream()
        .filter(each -> each.term().equals(term))
        .findFirst()
        .orElseThrow(
            () ->
                new InputException(
                    "There is no coefficient "
                        + Messages.quote(term)
                        + ". They are "
                        + Messages.some(coefficients.stream().map(Coefficient::term).toList(), 12)
                        + "."));
  }

  /** The random terms, in the formula's order. */
  public List<RandomEffects> random() {
    return model.random();
  }

  /** The names of the coefficients that {@link #covariance} is about: none under a penalty. */
  public List<String> estimated() {
    return Arrays.stream(uncertainty.columns()).mapToObj(j -> coefficients.get(j).term()).toList();
  }

  /** A copy of the estimates' covariance matrix, with NaN where there is no standard error. */
  public double[][] covariance() {
    return Arrays.stream(uncertainty.covariance()).map(double[]::clone).toArray(double[][]::new);
  }

  /** For the standard deviation of one effect of one of the {@link #random} terms. */
  public Interval sdInterval(int random, int term) {
    int first = random().subList(0, random).stream().mapToInt(RandomEffects::width).sum();
    double[] ends =
        uncertainty.spreads()[first + Objects.checkIndex(term, random().get(random).width())];
    return new Interval(ends[0], ends[1]);
  }

  /** Whether those intervals are from the profile likelihood, and not Wald's on the log scale. */
  public boolean isProfiled() {
    return uncertainty.profiled();
  }

  /** Wald's interval on the log scale for the model's dispersion, if it has one. */
  public Interval dispersionInterval() {
    if (!model.distribution.hasDispersion()) {
      return new Interval(Double.NaN, Double.NaN);
    }
    double[] tau = uncertainty.spreads()[uncertainty.spreads().length - 1];
    return new Interval(1 / (tau[1] * tau[1]), 1 / (tau[0] * tau[0]));
  }

  /**
   * How many parameters were estimated: coefficients, variances, correlations and any dispersion.
   */
  public int parameters() {
    return parameters;
  }

  /** Akaike's criterion; NaN under a penalty, or if the log-likelihood is not known. */
  public double aic() {
    return deviance() + 2.0 * parameters;
  }

  /** Schwarz's criterion, with the number of rows for N as in lme4; NaN as {@link #aic}. */
  public double bic() {
    return deviance() + parameters * StrictMath.log(rows);
  }

  private double deviance() {
    return kind == Estimates.Kind.PENALIZED
        ? Double.NaN
        : summary().logLikelihood().map(fit -> -2 * fit.value()).orElse(Double.NaN);
  }

  /** Tells apart the responses of fits. */
  String response() {
    return response;
  }

  /** Whether lambda was selected, and the estimates are those of the support's refit. */
  public boolean isRefit() {
    return kind == Estimates.Kind.REFIT || kind == Estimates.Kind.RIDGE_REFIT;
  }

  /** What the estimates are, with any caveat, in plain words. */
  public String explanation() {
    return MixedText.explanation(kind, summary().status() == Status.CONVERGED);
  }

  /** The rows that were fitted. */
  public int rows() {
    return rows;
  }

  /** The rows that were left out for a missing value. */
  public int droppedRows() {
    return droppedRows;
  }

  @Override
  protected String describeModel() {
    return MixedText.of(this);
  }

  @Override
  protected List<OutputFile> modelFiles() {
    return MixedFiles.of(this);
  }

  @Override
  protected Map<String, Object> summaryFields() {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("model", StoredModel.KIND);
    fields.put("formula", model.formula());
    fields.put("family", model.family().name().toLowerCase(Locale.ROOT));
    fields.put("success", model.recipe.success());
    fields.put("rows", rows);
    fields.put("droppedRows", droppedRows);
    fields.put("alpha", alpha);
    fields.put("standardize", standardized);
    fields.put("estimate", kind.name().toLowerCase(Locale.ROOT).replace('_', ' '));
    fields.put("nonZeros", coefficients.stream().filter(each -> each.estimate() != 0).count());
    fields.put("singular", random().stream().anyMatch(RandomEffects::isSingular));
    fields.put("parameters", parameters);
    fields.put("aic", aic());
    fields.put("bic", bic());
    fields.put("responseHash", response);
    fields.put("sdIntervals", isProfiled() ? "profile" : "wald");
    if (model.distribution.hasDispersion()) {
      fields.put("dispersion", model.dispersion());
      fields.put("dispersionLower", dispersionInterval().lower());
      fields.put("dispersionUpper", dispersionInterval().upper());
    }
    return fields;
  }
}

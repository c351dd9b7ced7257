package org.mcprox.mixed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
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
import org.mcprox.solver.Status;

/** An immutable fitted logistic mixed model, with its standard errors and the record of the fit. */
public final class MixedFit extends Fit {
  private final MixedModel model;
  private final List<Coefficient> coefficients;
  private final Estimates.Kind kind;
  private final int rows;
  private final int droppedRows;
  private final double alpha;
  private final boolean standardized;

  /** Keeps nothing of the data. */
  MixedFit(Estimates estimates, Options options) {
    super(estimates.summary());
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
                        estimates.errors()[j],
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
            design.recipe(),
            Arrays.copyOf(theta, data.fixed()),
            random,
            estimates.summary().failure());
    kind = estimates.kind();
    rows = design.rows();
    droppedRows = design.droppedRows();
    alpha = options.alpha();
    standardized = options.standardize();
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
    fields.put("success", model.recipe.success());
    fields.put("rows", rows);
    fields.put("droppedRows", droppedRows);
    fields.put("alpha", alpha);
    fields.put("standardize", standardized);
    fields.put("estimate", kind.name().toLowerCase(Locale.ROOT).replace('_', ' '));
    fields.put("nonZeros", coefficients.stream().filter(each -> each.estimate() != 0).count());
    fields.put("singular", random().stream().anyMatch(RandomEffects::isSingular));
    return fields;
  }
}

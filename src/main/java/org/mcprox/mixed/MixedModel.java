package org.mcprox.mixed;

import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Columns;
import org.mcprox.io.internal.ModelFile;
import org.mcprox.io.internal.ResultFolder;
import org.mcprox.mixed.internal.RandomTerm;
import org.mcprox.mixed.internal.design.Frame;
import org.mcprox.mixed.internal.design.MatrixDesign;
import org.mcprox.mixed.internal.design.Recipe;
import org.mcprox.mixed.internal.family.Distribution;
import org.mcprox.solver.internal.Vectors;

/** An immutable fitted mixed model: all that prediction needs, and what model.json holds. */
public final class MixedModel {
  final Distribution distribution;
  private final double dispersion;
  final Recipe recipe;
  final double[] beta;
  final String failure;
  private final List<RandomEffects> random;

  MixedModel(
      Distribution distribution,
      double dispersion,
      Recipe recipe,
      double[] beta,
      List<RandomEffects> random,
      String failure) {
    this.distribution = distribution;
    this.dispersion = dispersion;
    this.failure = failure;
    this.recipe = recipe;
    this.beta = beta;
    this.random = List.copyOf(random);
  }

  /** Opens a result folder, or its model.json. */
  public static MixedModel load(Path path) {
    return StoredModel.read(ModelFile.read(path, StoredModel.KIND));
  }

  /** Writes model.json alone, in place of the folder's earlier result. */
  public void save(Path folder) {
    ResultFolder.write(folder, List.of(StoredModel.file(this)));
  }

  /** The verdict of the fit that made this model, if that did not converge. */
  public Optional<String> warning() {
    return failure.isEmpty() ? Optional.empty() : Optional.of(failure);
  }

  public Family family() {
    return distribution.family();
  }

  /**
   * The r of a negative binomial. It is infinite where counts vary no more than Poisson's, and in
   * other families.
   */
  public double dispersion() {
    return dispersion;
  }

  public String formula() {
    return recipe.formula();
  }

  /** The fixed effects by name, in the formula's order, zeros included. */
  public Map<String, Double> coefficients() {
    Map<String, Double> named = new LinkedHashMap<>();
    for (int j = 0; j < beta.length; j++) {
      named.put(recipe.effects().get(j).name(), beta[j]);
    }
    return Collections.unmodifiableMap(named);
  }

  /** The random terms, in the formula's order. */
  public List<RandomEffects> random() {
    return random;
  }

  /**
   * The probability of a success, or the mean count, for each row. A group that the fit saw gets
   * its conditional mean effects. For a new group, or an empty cell, it is averaged over the
   * effects. Columns are found by name, and those whose coefficients are all zero need not be
   * there.
   */
  public MixedPrediction predict(Table table) {
    Frame frame = new Frame(table, row -> true, recipe.learned());
    Predictor predictor = new Predictor(table.rows());
    predictor.add(1, fixedPredictor(frame, table.rows()));
    for (RandomEffects term : random) {
      if (term.grouping().variables().isEmpty()) {
        double[][] z =
            term.levels().stream()
                .map(name -> Columns.numbers(table, name))
                .toArray(double[][]::new);
        predictor.add(term, RandomTerm.General.dense(z));
      } else {
        predictor.add(term, frame);
      }
    }
    return predictor.finish(distribution);
  }

  /**
   * As {@link #predict(Table)}, for a model that was fitted to matrices.
   *
   * @param x row by row
   * @param z its columns are the fitted effects, and any past those are new ones
   */
  public MixedPrediction predict(double[][] x, Loadings z) {
    if (random.size() != 1 || !random.get(0).grouping().variables().isEmpty()) {
      throw new InputException("This model was fitted by a formula, so it predicts from a table.");
    }
    double[][] columns = MatrixDesign.columns("x", x);
    if (columns.length != beta.length) {
      throw new InputException(
          "x has " + columns.length + " columns, and the model has " + beta.length + ".");
    }
    Predictor predictor = new Predictor(x.length);
    for (int j = 0; j < beta.length; j++) {
      predictor.add(beta[j], columns[j]);
    }
    predictor.add(random.get(0), z.matrix(x.length));
    return predictor.finish(distribution);
  }

  /**
   * Draws each row's response so many times, with new effects for the table's groups each time.
   *
   * @param trials the column of each row's binomial trials, or null for one a row
   */
  public Simulation simulate(Table table, @Nullable String trials, int count, long seed) {
    if (count < 1) {
      throw new InputException("The number of draws must be at least 1, not " + count + ".");
    }
    if (random.stream().anyMatch(term -> term.grouping().variables().isEmpty())) {
      throw new InputException("Only a model that was fitted by a formula can be simulated.");
    }
    if (trials != null && distribution.isCount()) {
      throw new InputException("--trials is for binomial models.");
    }
    if (trials == null && formula().strip().startsWith("cbind")) {
      throw new InputException(
          "The response is successes out of trials: name their column with --trials.");
    }
    double[] sizes =
        trials == null
            ? DoubleStream.generate(() -> 1).limit(table.rows()).toArray()
            : Columns.numbers(table, trials);
    for (int row = 0; row < sizes.length; row++) {
      if (sizes[row] < 0 || sizes[row] > Integer.MAX_VALUE || sizes[row] % 1 > 0) {
        throw new InputException(
            "At "
                + table.place(row)
                + ": the trials must be a whole number from 0 to "
                + Integer.MAX_VALUE
                + ".");
      }
    }
    Frame frame = new Frame(table, row -> true, recipe.learned());
    return new Simulation(this, frame, fixedPredictor(frame, table.rows()), sizes, count, seed);
  }

  private double[] fixedPredictor(Frame frame, int rows) {
    double[] sum = new double[rows];
    for (int j = 0; j < beta.length; j++) {
      if (beta[j] != 0) {
        Vectors.add(sum, beta[j], frame.values(recipe.effects().get(j)));
      }
    }
    recipe.offsets().forEach(offset -> Vectors.add(sum, 1, frame.numbers(offset)));
    return sum;
  }
}

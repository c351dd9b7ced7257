package org.mcprox.network;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.fit.Estimator;
import org.mcprox.fit.internal.FitSettings;
import org.mcprox.io.Table;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.fitting.NetworkFitter;
import org.mcprox.network.internal.model.Family;
import org.mcprox.solver.internal.Vectors;

/**
 * Fits a sparse Markov network to a table with one column for each node: P(x) is proportional to
 * exp(sum of field_k(x_k) + sum of theta_jk B(x_j, x_k)).
 */
public final class Network extends Estimator<Network> {
  private final Table table;
  private final String model;
  private final double @Nullable [] interaction;
  private Fields fields = Fields.FREE;
  private double @Nullable [] fieldShape;
  private boolean penalizeFields;
  private double @Nullable [] weights;

  private Network(Table table, String model, double @Nullable [] interaction) {
    this.table = table;
    this.model = model;
    this.interaction = interaction;
  }

  /** An Ising model if no column has more than two values, and else a Potts model. */
  public static Network of(Table table) {
    return NetworkData.isBinary(table) ? ising(table) : potts(table);
  }

  /** Each column's lower value is coded 0 and its higher 1, and B is their product. */
  public static Network ising(Table table) {
    return new Network(table, "ising", null);
  }

  /** The states are the sorted values of the whole table, and B is 1 where two agree. */
  public static Network potts(Table table) {
    return new Network(table, "potts", null);
  }

  /** The states are as for {@link #potts}, and B is this symmetric matrix over them. */
  public static Network general(Table table, double[][] interaction) {
    int states = interaction.length;
    double[] cells = new double[states * states];
    for (int a = 0; a < states; a++) {
      if (interaction[a].length != states || !Vectors.isFinite(interaction[a])) {
        throw new InputException("row " + a + " of B must have " + states + " finite numbers");
      }
      for (int b = 0; b < a; b++) {
        if (interaction[a][b] != interaction[b][a]) {
          throw new InputException(
              "B must be symmetric, but differs at row " + a + ", column " + b);
        }
      }
      System.arraycopy(interaction[a], 0, cells, a * states, states);
    }
    requireVaried("B", cells);
    return new Network(table, "general", cells);
  }

  /** The default is {@link Fields#FREE}. */
  public Network fields(Fields kind) {
    fields = kind;
    fieldShape = null;
    return this;
  }

  /** Each node's field is one parameter times this function of its state: the paper's B0. */
  public Network fields(double[] shape) {
    requireVaried("B0", shape);
    fieldShape = shape.clone();
    return this;
  }

  /** Whether the lasso also applies to the fields, as in the paper. The default is no. */
  public Network penalizeFields(boolean penalize) {
    penalizeFields = penalize;
    return this;
  }

  /** A weight for each row. Whole numbers count rows; other weights are scaled to a mean of 1. */
  public Network weights(double[] rowWeights) {
    weights = rowWeights.clone();
    return this;
  }

  @Override
  public NetworkFit fit() {
    FitSettings settings = settings();
    NetworkData data = NetworkData.of(table, model.equals("ising"), weights);
    return new NetworkFit(
        data, NetworkFitter.fit(settings, family(data.states()), data, table.sha256()));
  }

  private Family family(int states) {
    if ((interaction != null && interaction.length != states * states)
        || (fieldShape != null && fieldShape.length != states)) {
      throw new InputException(
          "the data have " + states + " states, and B and B0 must have an entry for each");
    }
    double[] shape = fieldShape;
    if (shape == null && fields != Fields.FREE) {
      shape = new double[fields == Fields.LINEAR ? states : 0];
      Arrays.setAll(shape, state -> state + 1);
    }
    return new Family(
        model, Family.interactionOf(model, states, interaction), shape, penalizeFields);
  }

  private static void requireVaried(String name, double[] values) {
    if (!Vectors.isFinite(values) || Arrays.stream(values).distinct().count() < 2) {
      throw new InputException(name + " must hold finite numbers that are not all equal");
    }
  }
}

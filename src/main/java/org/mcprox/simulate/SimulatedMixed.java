package org.mcprox.simulate;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.mcprox.internal.Logistic;
import org.mcprox.internal.Streams;
import org.mcprox.io.Table;

/**
 * Rows drawn from a known logistic mixed model, with columns y, group, x1, x2 and so on. A row is
 * drawn again from its own stream whenever it is asked for, so the table takes no memory.
 */
public final class SimulatedMixed implements SimulatedData {
  private final int rows;
  private final double[] coefficients;
  private final double sigma;
  private final double[] effects;
  private final double correlation;
  private final long stream;

  SimulatedMixed(
      int rows,
      double[] coefficients,
      double sigma,
      double[] effects,
      double correlation,
      long stream) {
    this.rows = rows;
    this.coefficients = coefficients;
    this.sigma = sigma;
    this.effects = effects;
    this.correlation = correlation;
    this.stream = stream;
  }

  public int rows() {
    return rows;
  }

  /** The true coefficients of x1, x2 and so on. */
  public double[] coefficients() {
    return coefficients.clone();
  }

  /** The true standard deviation of the random intercepts. */
  public double sigma() {
    return sigma;
  }

  /** A row's group, counted from 0; the table counts from 1. */
  public int group(int row) {
    return (int) (((Objects.checkIndex(row, rows) + 1L) * effects.length - 1) / rows);
  }

  /** Fills in a row's covariates, which have three decimals, and returns its response: 0 or 1. */
  public int row(int row, double[] covariates) {
    SplittableRandom random = new SplittableRandom(Streams.child(stream, row));
    double noise = Math.sqrt(1 - correlation * correlation);
    double predictor = effects[group(row)];
    double value = 0;
    for (int column = 0; column < coefficients.length; column++) {
      value = correlation * value + (column == 0 ? 1 : noise) * random.nextGaussian();
      covariates[column] = Math.rint(value * 1000) / 1000 + 0.0;
      predictor += coefficients[column] * covariates[column];
    }
    return random.nextDouble() < Logistic.of(predictor) ? 1 : 0;
  }

  @Override
  public Table table() {
    short[][] thousandths = new short[coefficients.length][rows];
    double[] covariates = new double[coefficients.length];
    int[] response = new int[rows];
    for (int row = 0; row < rows; row++) {
      response[row] = row(row, covariates);
      for (int column = 0; column < covariates.length; column++) {
        thousandths[column][row] = (short) Math.rint(covariates[column] * 1000);
      }
    }
    Table.Builder table = Table.builder().add("y", response);
    table.add("group", IntStream.range(0, rows).map(row -> group(row) + 1).toArray());
    double[] values = new double[rows];
    for (int column = 0; column < covariates.length; column++) {
      for (int row = 0; row < rows; row++) {
        values[row] = thousandths[column][row] / 1000.0;
      }
      table.add("x" + (column + 1), values);
    }
    return table.build();
  }

  @Override
  public void writeData(OutputStream out) throws IOException {
    NumberRows csv = new NumberRows(out);
    csv.text("y,group");
    for (int column = 0; column < coefficients.length; column++) {
      csv.name("x", column + 1);
    }
    csv.endRow();
    double[] covariates = new double[coefficients.length];
    for (int row = 0; row < rows; row++) {
      csv.whole(row(row, covariates));
      csv.whole(group(row) + 1);
      for (double covariate : covariates) {
        csv.fixed(covariate, 3);
      }
      csv.endRow();
    }
    csv.flush();
  }

  /** Writes {@code term,value}: the non-zero coefficients, then {@code sd(group)}. */
  @Override
  public void writeTruth(OutputStream out) throws IOException {
    NumberRows csv = new NumberRows(out);
    csv.text("term,value");
    csv.endRow();
    for (int column = 0; column < coefficients.length; column++) {
      if (coefficients[column] != 0) {
        csv.name("x", column + 1);
        csv.fixed(coefficients[column], 4);
        csv.endRow();
      }
    }
    csv.text("sd(group)");
    csv.fixed(sigma, 4);
    csv.endRow();
    csv.flush();
  }
}

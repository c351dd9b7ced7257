package org.mcprox.solver.internal;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** Arithmetic on plain arrays. */
public final class Vectors {
  private Vectors() {}

  public static double dot(double[] a, double[] b) {
    // Four sums, because one would wait on each addition.
    double first = 0;
    double second = 0;
    double third = 0;
    double fourth = 0;
    int i = 0;
    for (; i + 3 < a.length; i += 4) {
      first += a[i] * b[i];
      second += a[i + 1] * b[i + 1];
      third += a[i + 2] * b[i + 2];
      fourth += a[i + 3] * b[i + 3];
    }
    for (; i < a.length; i++) {
      first += a[i] * b[i];
    }
    return first + second + third + fourth;
  }

  /** Adds {@code factor} times {@code x} to {@code sum}. */
  public static void add(double[] sum, double factor, double[] x) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += factor * x[i];
    }
  }

  /** Subtracts a multiple of another row, in the entries from {@code from} on. */
  static void subtract(double[] row, double times, double[] other, int from) {
    for (int j = from; j < row.length; j++) {
      row[j] -= times * other[j];
    }
  }

  /**
   * The same for rows {@code first} up to {@code end}, four in a pass to spare loads and stores.
   */
  public static void subtractRows(
      double[] row, int from, double[][] rows, int first, int end, IntToDoubleFunction times) {
    int k = first;
    for (; k + 3 < end; k += 4) {
      subtractFour(row, from, rows, k, times);
    }
    for (; k < end; k++) {
      subtract(row, times.applyAsDouble(k), rows[k], from);
    }
  }

  private static void subtractFour(
      double[] row, int from, double[][] rows, int k, IntToDoubleFunction times) {
    double[] a = rows[k];
    double[] b = rows[k + 1];
    double[] c = rows[k + 2];
    double[] d = rows[k + 3];
    double timesA = times.applyAsDouble(k);
    double timesB = times.applyAsDouble(k + 1);
    double timesC = times.applyAsDouble(k + 2);
    double timesD = times.applyAsDouble(k + 3);
    for (int j = from; j < row.length; j++) {
      row[j] -= timesA * a[j] + timesB * b[j] + timesC * c[j] + timesD * d[j];
    }
  }

  public static double[] minus(double[] a, double[] b) {
    double[] difference = a.clone();
    add(difference, -1, b);
    return difference;
  }

  public static double[] mean(double[][] rows) {
    double[] mean = new double[rows[0].length];
    for (double[] row : rows) {
      add(mean, 1.0 / rows.length, row);
    }
    return mean;
  }

  /** The largest absolute value. */
  public static double largest(double[] x) {
    double largest = 0;
    for (double value : x) {
      largest = Math.max(largest, Math.abs(value));
    }
    return largest;
  }

  public static boolean isFinite(double[] x) {
    return Double.isFinite(largest(x));
  }

  public static int nonZeros(double[] x) {
    int count = 0;
    for (double value : x) {
      count += value == 0 ? 0 : 1;
    }
    return count;
  }

  /** 0, 1, ..., count - 1. */
  public static int[] range(int count) {
    int[] range = new int[count];
    for (int i = 0; i < count; i++) {
      range[i] = i;
    }
    return range;
  }

  /** The union of two ascending arrays, ascending. */
  public static int[] union(int[] a, int[] b) {
    int[] union = new int[a.length + b.length];
    int size = 0;
    for (int i = 0, j = 0; i < a.length || j < b.length; size++) {
      union[size] = j == b.length || (i < a.length && a[i] <= b[j]) ? a[i] : b[j];
      i += i < a.length && a[i] == union[size] ? 1 : 0;
      j += j < b.length && b[j] == union[size] ? 1 : 0;
    }
    return Arrays.copyOf(union, size);
  }

  /** The squared standard errors of the {@link #mean} of independent rows. */
  public static double[] squaredErrors(double[][] rows) {
    double[] mean = mean(rows);
    double[] squares = new double[mean.length];
    double share = 1.0 / (rows.length * (rows.length - 1));
    for (double[] row : rows) {
      for (int i = 0; i < mean.length; i++) {
        squares[i] += share * (row[i] - mean[i]) * (row[i] - mean[i]);
      }
    }
    return squares;
  }
}

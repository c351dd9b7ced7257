package org.mcprox.backend.internal;

/** Cholesky factors of the many n x n matrices that lie, row by row, at offsets in one array. */
public final class Triangles {
  /** A pivot is held to this share of its diagonal entry, so that a singular matrix passes. */
  private static final double LEAST_PIVOT = 1e-11;

  private Triangles() {}

  /** Overwrites the lower triangle with L. The upper one is not read. */
  public static void factorize(double[] a, int at, int n) {
    for (int i = 0; i < n; i++) {
      int row = at + i * n;
      forward(a, at, n, i, a, row);
      double pivot = a[row + i] - dot(a, row, a, row, i);
      a[row + i] = Math.sqrt(Math.max(pivot, LEAST_PIVOT * Math.abs(a[row + i]) + 1e-200));
    }
  }

  /** Replaces x by the solution of L y = x. */
  public static void forward(double[] l, int at, int n, double[] x, int from) {
    forward(l, at, n, n, x, from);
  }

  private static void forward(double[] l, int at, int n, int count, double[] x, int from) {
    for (int i = 0; i < count; i++) {
      x[from + i] = (x[from + i] - dot(l, at + i * n, x, from, i)) / l[at + i * n + i];
    }
  }

  /** Replaces x by the solution of L'y = x. */
  public static void backward(double[] l, int at, int n, double[] x, int from) {
    for (int i = n - 1; i >= 0; i--) {
      double value = x[from + i] / l[at + i * n + i];
      x[from + i] = value;
      for (int j = 0; j < i; j++) {
        x[from + j] -= value * l[at + i * n + j];
      }
    }
  }

  /** Replaces x by the solution of L L'y = x. */
  public static void solve(double[] l, int at, int n, double[] x, int from) {
    if (n == 1) {
      x[from] /= l[at] * l[at];
    } else {
      forward(l, at, n, x, from);
      backward(l, at, n, x, from);
    }
  }

  /** The logarithm of L's determinant. */
  public static double logDeterminant(double[] l, int at, int n) {
    double sum = 0;
    for (int i = 0; i < n; i++) {
      sum += PortableMath.log(l[at + i * n + i]);
    }
    return sum;
  }

  public static double dot(double[] x, int fromX, double[] y, int fromY, int count) {
    double even = 0;
    double odd = 0;
    int i = 0;
    for (; i + 1 < count; i += 2) {
      even += x[fromX + i] * y[fromY + i];
      odd += x[fromX + i + 1] * y[fromY + i + 1];
    }
    return even + odd + (i < count ? x[fromX + i] * y[fromY + i] : 0);
  }
}

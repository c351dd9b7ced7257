package org.mcprox.mixed.internal.sampled;

import org.mcprox.backend.internal.Triangles;
import org.mcprox.internal.Partition;
import org.mcprox.solver.internal.Vectors;

/**
 * P = I + F'Z'WZF, the curvature of the effects' posterior for some weights W, ready to solve with.
 * Inner levels are eliminated one by one, and what is left is factorized panel by panel.
 */
final class Precision {
  private static final int MOST_ITERATIONS = 500;
  private static final double SQUARED_ACCURACY = 1e-12;

  final Coupling coupling;
  final Point point;
  final double[] weights;

  /** For each level of each block, the Cholesky factor of its own k x k part of P. */
  final double[] levelFactors;

  /** [link][a]: how far an inner effect falls when an outer one rises by 1. */
  final double[] regression;

  /** The Cholesky factors of the outer effects' precision, with the inner ones integrated out. */
  final double[] panels;

  private final Blocks blocks;
  private final int width;

  Precision(Coupling coupling, Point point, double[] weights) {
    this.coupling = coupling;
    this.point = point;
    this.weights = weights;
    blocks = point.blocks;
    width = coupling.innerBlock.width();
    levelFactors = levelSums(point.scaled, true);
    for (int t = 0; t < blocks.count(); t++) {
      factorizeLevels(blocks.firstProduct[t], blocks.firstProduct[t + 1], blocks.get(t).width());
    }
    regression = new double[coupling.links.member().length * width];
    panels = new double[coupling.panelEntries];
    if (panels.length > 0) {
      factorizeOuter();
    }
  }

  /** For each level, the sum over its rows of weight times left times the transpose of z'F. */
  double[] levelSums(double[][][] left, boolean lowerOnly) {
    double[] sums = new double[blocks.firstProduct[blocks.count()]];
    for (int t = 0; t < blocks.count(); t++) {
      int k = blocks.get(t).width();
      for (int a = 0; a < k; a++) {
        double[] weighted = Point.times(weights, left[t][a]);
        for (int b = 0; b < (lowerOnly ? a + 1 : k); b++) {
          int first = blocks.firstProduct[t] + a * k + b;
          Blocks.gather(blocks.get(t).level(), point.scaled[t][b], k * k, first, weighted, sums);
        }
      }
    }
    return sums;
  }

  /** The inverse of P times v. */
  double[] solve(double[] v) {
    return coupling.whole ? solveByPanels(v) : conjugateGradients(v);
  }

  /** For each row, the variance of its predictor if each level varied with all the others held. */
  double[] rowVariances() {
    double[] variances = new double[weights.length];
    for (int t = 0; t < blocks.count(); t++) {
      double[][] z = point.scaled[t];
      int[] level = blocks.get(t).level();
      int first = blocks.firstProduct[t];
      int k = z.length;
      double[] whitened = new double[k];
      for (int row = 0; k == 1 && row < variances.length; row++) {
        double sd = z[0][row] / levelFactors[first + level[row]];
        variances[row] += sd * sd;
      }
      for (int row = 0; k > 1 && row < variances.length; row++) {
        for (int a = 0; a < k; a++) {
          whitened[a] = z[a][row];
        }
        Triangles.forward(levelFactors, first + level[row] * k * k, k, whitened, 0);
        variances[row] += Triangles.dot(whitened, 0, whitened, 0, k);
      }
    }
    return variances;
  }

  private void factorizeLevels(int from, int to, int k) {
    for (int at = from; at < to; at += k * k) {
      for (int a = 0; a < k; a++) {
        levelFactors[at + a * k + a] += 1;
      }
      Triangles.factorize(levelFactors, at, k);
    }
  }

  private void factorizeOuter() {
    double[][] outer = new double[coupling.positions.length][];
    for (int column = 0; column < outer.length; column++) {
      outer[column] = point.scaled[coupling.columnBlock[column]][coupling.columnLoading[column]];
    }
    int[] linkOf = new int[coupling.panelStart.length];
    for (int level = 0; level < coupling.innerBlock.levels(); level++) {
      for (int link = coupling.links.start()[level];
          link < coupling.links.start()[level + 1];
          link++) {
        linkOf[coupling.links.member()[link]] = link;
      }
      Partition.Lists rows = coupling.rowsOfLevel;
      for (int at = rows.start()[level]; at < rows.start()[level + 1]; at++) {
        addRow(rows.member()[at], outer, linkOf);
      }
      eliminate(level);
    }
    for (int position = 0; position < linkOf.length; position++) {
      panels[coupling.entry(position, position)] += 1;
    }
    for (int position = 0; position < linkOf.length; position += coupling.panelSize[position]) {
      Triangles.factorize(panels, coupling.panelOffset[position], coupling.panelSize[position]);
    }
  }

  private void addRow(int row, double[][] outer, int[] linkOf) {
    for (int column = 0; column < outer.length; column++) {
      int position = coupling.positions[column][row];
      double weighted = weights[row] * outer[column][row];
      for (int a = 0; a < width; a++) {
        regression[linkOf[position] * width + a] += weighted * point.scaled[coupling.inner][a][row];
      }
      for (int other = 0; other < outer.length; other++) {
        int entry = coupling.entry(position, coupling.positions[other][row]);
        if (entry >= 0) {
          panels[entry] += weighted * outer[other][row];
        }
      }
    }
  }

  private void eliminate(int level) {
    int[] linked = coupling.links.member();
    int from = coupling.links.start()[level];
    int to = coupling.links.start()[level + 1];
    for (int link = from; link < to; link++) {
      Triangles.forward(
          levelFactors, coupling.firstProduct(level), width, regression, link * width);
      for (int other = link; other >= from; other--) {
        int entry = coupling.entry(linked[link], linked[other]);
        if (entry < 0) {
          break;
        }
        panels[entry] -= Triangles.dot(regression, link * width, regression, other * width, width);
      }
    }
    for (int link = from; link < to; link++) {
      Triangles.backward(
          levelFactors, coupling.firstProduct(level), width, regression, link * width);
    }
  }

  private double[] solveByPanels(double[] v) {
    double[] x = v.clone();
    int[] effectAt = coupling.outer.member();
    double[] outer = new double[effectAt.length];
    int levels = coupling.innerBlock.levels();
    for (int level = 0; level < levels; level++) {
      Triangles.solve(
          levelFactors, coupling.firstProduct(level), width, x, coupling.firstEffect(level));
    }
    if (outer.length == 0) {
      return x;
    }
    for (int position = 0; position < outer.length; position++) {
      outer[position] = v[effectAt[position]];
    }
    int[] start = coupling.links.start();
    int[] linked = coupling.links.member();
    for (int level = 0; level < levels; level++) {
      int first = coupling.firstEffect(level);
      for (int link = start[level]; link < start[level + 1]; link++) {
        outer[linked[link]] -= Triangles.dot(regression, link * width, v, first, width);
      }
    }
    for (int at = 0; at < outer.length; at += coupling.panelSize[at]) {
      Triangles.solve(panels, coupling.panelOffset[at], coupling.panelSize[at], outer, at);
    }
    for (int position = 0; position < outer.length; position++) {
      x[effectAt[position]] = outer[position];
    }
    for (int level = 0; level < levels; level++) {
      follow(level, outer, 0, x, coupling.firstEffect(level));
    }
    return x;
  }

  /** Moves an inner level's effects as they follow a move of the positions from {@code origin}. */
  void follow(int level, double[] outerMove, int origin, double[] effects, int first) {
    for (int link = coupling.links.start()[level];
        link < coupling.links.start()[level + 1];
        link++) {
      double move = outerMove[coupling.links.member()[link] - origin];
      for (int a = 0; a < width; a++) {
        effects[first + a] -= regression[link * width + a] * move;
      }
    }
  }

  private double[] conjugateGradients(double[] v) {
    double[] x = new double[v.length];
    double[] residual = v.clone();
    double[] direction = solveByPanels(residual);
    double size = Vectors.dot(residual, direction);
    double enough = SQUARED_ACCURACY * size;
    for (int iteration = 0; iteration < MOST_ITERATIONS && size > enough; iteration++) {
      double[] image = point.gather(Point.times(weights, point.spread(direction)));
      Vectors.add(image, 1, direction);
      double step = size / Vectors.dot(direction, image);
      Vectors.add(x, step, direction);
      Vectors.add(residual, -step, image);
      double[] next = solveByPanels(residual);
      double nextSize = Vectors.dot(residual, next);
      Vectors.add(next, nextSize / size, direction);
      direction = next;
      size = nextSize;
    }
    return x;
  }
}

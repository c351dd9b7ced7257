package org.mcprox.mixed.internal.sampled;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mcprox.backend.internal.MixedChains.Block;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.RandomTerm;
import org.mcprox.solver.internal.Vectors;

/**
 * The random terms as the chains take them. A grouped term is one block. The columns of a sparse Z
 * are coloured so that those of one colour share no row, and each colour is a block; a dense Z is a
 * block with one level.
 */
final class Blocks {
  /** A dense Z is cut into blocks this wide, since a draw costs the square of the width a row. */
  private static final int WIDEST = 128;

  final int rows;
  final List<Block> list = new ArrayList<>();

  /** [block][a * k + b]: where F[a][b] is in theta, or -1 where it is zero. */
  final List<int[]> parameters = new ArrayList<>();

  /** [block][effect]: the same effect's place in its term. */
  final List<int[]> places = new ArrayList<>();

  final List<Integer> terms = new ArrayList<>();

  /** [block][a][row]. */
  final double[][][] loadings;

  /** Where each block's effects begin in a state, and where the last ends. */
  final int[] firstEffect;

  /** Likewise in an array of a k x k matrix for each level. */
  final int[] firstProduct;

  Blocks(MixedData data) {
    rows = data.rows();
    for (int t = 0; t < data.terms().size(); t++) {
      if (data.terms().get(t) instanceof RandomTerm.Grouped term) {
        int[] entries = new int[term.width() * term.width()];
        for (int at = 0; at < entries.length; at++) {
          entries[at] = data.parameter(t, at / term.width(), at % term.width());
        }
        Block block = new Block(term.level(), term.levels(), term.loadings());
        add(t, block, entries, Vectors.range(term.effects()));
      } else if (data.terms().get(t) instanceof RandomTerm.General term) {
        if (term.row().length >= (long) rows * term.levels() / 3.0 && term.levels() > 3) {
          addDense(t, term, data.firstParameter(t));
        } else {
          addSparse(t, term, data.firstParameter(t));
        }
      }
    }
    loadings = new double[count()][][];
    firstEffect = new int[count() + 1];
    firstProduct = new int[count() + 1];
    for (int t = 0; t < count(); t++) {
      loadings[t] = get(t).loadings();
      firstEffect[t + 1] = firstEffect[t] + get(t).effects();
      firstProduct[t + 1] = firstProduct[t] + get(t).effects() * get(t).width();
    }
  }

  int count() {
    return list.size();
  }

  Block get(int block) {
    return list.get(block);
  }

  int effects() {
    return firstEffect[count()];
  }

  /** Adds Z u to {@code out}, for these loadings, which are the blocks' own or multiples. */
  void spread(double[][][] z, double[] u, double[] out) {
    for (int t = 0; t < z.length; t++) {
      for (int a = 0; a < z[t].length; a++) {
        spread(get(t).level(), z[t][a], z[t].length, firstEffect[t] + a, u, out);
      }
    }
  }

  /** Z'v, for these loadings. */
  double[] gather(double[][][] z, double[] v) {
    double[] out = new double[effects()];
    for (int t = 0; t < z.length; t++) {
      for (int a = 0; a < z[t].length; a++) {
        gather(get(t).level(), z[t][a], z[t].length, firstEffect[t] + a, v, out);
      }
    }
    return out;
  }

  /** The derivative of the factors in one parameter, or its transpose, times the effects. */
  double[] derivative(int parameter, boolean transposed, double[] u) {
    double[] out = new double[u.length];
    for (int t = 0; t < count(); t++) {
      int k = get(t).width();
      for (int entry = 0; entry < k * k; entry++) {
        if (parameters.get(t)[entry] == parameter) {
          int to = transposed ? entry % k : entry / k;
          int from = transposed ? entry / k : entry % k;
          for (int at = firstEffect[t]; at < firstEffect[t + 1]; at += k) {
            out[at + to] += u[at + from];
          }
        }
      }
    }
    return out;
  }

  static void gather(int[] level, double[] z, int stride, int first, double[] v, double[] out) {
    // Neighbouring rows mostly share a level, so four distant ones take turns and need not wait.
    int part = level.length / 4;
    for (int row = 0; row < part; row++) {
      out[first + level[row] * stride] += z[row] * v[row];
      out[first + level[row + part] * stride] += z[row + part] * v[row + part];
      out[first + level[row + 2 * part] * stride] += z[row + 2 * part] * v[row + 2 * part];
      out[first + level[row + 3 * part] * stride] += z[row + 3 * part] * v[row + 3 * part];
    }
    for (int row = 4 * part; row < level.length; row++) {
      out[first + level[row] * stride] += z[row] * v[row];
    }
  }

  private static void spread(
      int[] level, double[] z, int stride, int first, double[] u, double[] out) {
    for (int row = 0; row < level.length; row++) {
      out[row] += z[row] * u[first + level[row] * stride];
    }
  }

  private void add(int term, Block block, int[] entries, int[] placesInTerm) {
    list.add(block);
    parameters.add(entries);
    places.add(placesInTerm);
    terms.add(term);
  }

  private void addDense(int t, RandomTerm.General term, int sigma) {
    for (int first = 0; first < term.levels(); first += WIDEST) {
      int width = Math.min(WIDEST, term.levels() - first);
      double[][] columns = new double[width][rows];
      int[] entries = new int[width * width];
      int[] own = new int[width];
      Arrays.fill(entries, -1);
      for (int a = 0; a < width; a++) {
        own[a] = first + a;
        entries[a * width + a] = sigma;
        for (int at = term.start()[own[a]]; at < term.start()[own[a] + 1]; at++) {
          columns[a][term.row()[at]] = term.value()[at];
        }
      }
      add(t, new Block(new int[rows], 1, columns), entries, own);
    }
  }

  private void addSparse(int t, RandomTerm.General term, int sigma) {
    int[] left = Vectors.range(term.levels());
    for (int remaining = left.length; remaining > 0; ) {
      int[] level = new int[rows];
      boolean[] taken = new boolean[rows];
      double[] loading = new double[rows];
      int[] own = new int[remaining];
      int levels = 0;
      int kept = 0;
      for (int i = 0; i < remaining; i++) {
        int from = term.start()[left[i]];
        int to = term.start()[left[i] + 1];
        boolean clashes = false;
        for (int at = from; at < to && !clashes; at++) {
          clashes = taken[term.row()[at]];
        }
        if (clashes) {
          left[kept++] = left[i];
          continue;
        }
        for (int at = from; at < to; at++) {
          taken[term.row()[at]] = true;
          level[term.row()[at]] = levels;
          loading[term.row()[at]] = term.value()[at];
        }
        own[levels++] = left[i];
      }
      remaining = kept;
      Block block = new Block(level, levels, new double[][] {loading});
      add(t, block, new int[] {sigma}, Arrays.copyOf(own, levels));
    }
  }
}

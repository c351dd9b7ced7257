package org.mcprox.simulate;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.io.Table;

/** Rows drawn from a known network, whose nodes are named x1, x2 and so on. */
public final class SimulatedNetwork implements SimulatedData {
  private final int nodes;
  private final int rows;
  private final int firstState;
  private final byte[] cells;
  private final int stride;
  private final Pairs edges;
  private final double[] weights;

  SimulatedNetwork(
      int nodes, int rows, int firstState, byte[] cells, Pairs edges, double[] weights) {
    this.nodes = nodes;
    this.rows = rows;
    this.firstState = firstState;
    this.cells = cells;
    this.stride = cells.length / nodes;
    this.edges = edges;
    this.weights = weights;
  }

  public int nodes() {
    return nodes;
  }

  public int rows() {
    return rows;
  }

  public int edgeCount() {
    return weights.length;
  }

  /** The cell as the table has it. Rows and nodes count from 0. */
  public int state(int row, int node) {
    return firstState + (cells[node * stride + Objects.checkIndex(row, rows)] & 0xff);
  }

  /** The true weight between two nodes, counted from 0: zero where they share no edge. */
  public double weight(int node, int other) {
    int wanted = Pairs.index(Math.min(node, other), Math.max(node, other));
    int from = 0;
    int to = node == other ? 0 : weights.length;
    while (from < to) {
      int middle = (from + to) >>> 1;
      int found = Pairs.index(edges.low()[middle], edges.high()[middle]);
      if (found == wanted) {
        return weights[middle];
      } else if (found < wanted) {
        from = middle + 1;
      } else {
        to = middle;
      }
    }
    return 0;
  }

  @Override
  public Table table() {
    Table.Builder table = Table.builder();
    int[] column = new int[rows];
    for (int node = 0; node < nodes; node++) {
      for (int row = 0; row < rows; row++) {
        column[row] = state(row, node);
      }
      table.add("x" + (node + 1), column);
    }
    return table.build();
  }

  @Override
  public void writeData(OutputStream out) throws IOException {
    NumberRows csv = new NumberRows(out);
    for (int node = 0; node < nodes; node++) {
      csv.name("x", node + 1);
    }
    csv.endRow();
    for (int row = 0; row < rows; row++) {
      for (int node = 0; node < nodes; node++) {
        csv.whole(state(row, node));
      }
      csv.endRow();
    }
    csv.flush();
  }

  /** Writes {@code from,to,weight}, as a fit's {@code edges.csv} has them. */
  @Override
  public void writeTruth(OutputStream out) throws IOException {
    NumberRows csv = new NumberRows(out);
    csv.text("from,to,weight");
    csv.endRow();
    List<Integer> order =
        IntStream.range(0, weights.length)
            .boxed()
            .sorted(Comparator.comparingInt(edge -> edges.low()[edge]))
            .toList();
    for (int edge : order) {
      csv.name("x", edges.low()[edge] + 1);
      csv.name("x", edges.high()[edge] + 1);
      csv.fixed(weights[edge], 4);
      csv.endRow();
    }
    csv.flush();
  }
}

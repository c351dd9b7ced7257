package org.mcprox.solver.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mcprox.solver.Progress;

/** A row of the trace. It holds no time, so that the same seed gives the same files. */
record TraceRow(
    String stage,
    int iteration,
    long samples,
    int nonZeros,
    double objective,
    double gap,
    double target,
    double change,
    double fraction)
    implements Progress {
  private static final int NUMBERS = 7;

  static State save(List<Progress> rows) {
    double[] numbers = new double[NUMBERS * rows.size()];
    List<String> stages = new ArrayList<>();
    for (Progress row : rows) {
      double[] own = {
        row.samples(),
        row.nonZeros(),
        row.objective(),
        row.gap(),
        row.target(),
        row.change(),
        row.fraction()
      };
      System.arraycopy(own, 0, numbers, NUMBERS * stages.size(), NUMBERS);
      stages.add(row.stage());
    }
    return new State().put("numbers", numbers).putTexts("stages", stages);
  }

  static List<Progress> restore(State state) {
    List<Progress> rows = new ArrayList<>();
    for (String stage : state.texts("stages")) {
      int at = NUMBERS * rows.size();
      double[] own = Arrays.copyOfRange(state.doubles("numbers"), at, at + NUMBERS);
      rows.add(
          new TraceRow(
              stage,
              rows.size() + 1,
              (long) own[0],
              (int) own[1],
              own[2],
              own[3],
              own[4],
              own[5],
              own[6]));
    }
    return rows;
  }
}

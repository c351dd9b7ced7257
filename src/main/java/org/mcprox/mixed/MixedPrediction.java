package org.mcprox.mixed;

import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mcprox.InputException;
import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.CsvFiles;
import org.mcprox.io.internal.Messages;

/** The probability of a success, or the mean count, for each row of a table. */
public final class MixedPrediction implements OutputFile.Content {
  private final double[] probabilities;
  private final boolean[] averaged;

  private final boolean counts;

  MixedPrediction(double[] probabilities, boolean[] averaged, boolean counts) {
    this.counts = counts;
    this.probabilities = probabilities;
    this.averaged = averaged;
  }

  /** A new array with an entry for each row, which is NaN if a covariate is missing there. */
  public double[] means() {
    return probabilities.clone();
  }

  /** The {@link #means} of a logistic model. */
  public double[] probabilities() {
    if (counts) {
      throw new InputException("A model of counts predicts means, not probabilities.");
    }
    return means();
  }

  /**
   * Whether the row has a new group, or none, so that its probability is an average over effects.
   */
  public boolean isAveraged(int row) {
    return averaged[row];
  }

  /** The counts of each kind of row, in a sentence. */
  public String describe() {
    Map<String, Long> kinds =
        IntStream.range(0, averaged.length)
            .mapToObj(this::kind)
            .collect(Collectors.groupingBy(kind -> kind, Collectors.counting()));
    return "Predicted "
        + Messages.count(averaged.length, "row")
        + ": "
        + kinds.getOrDefault("conditional", 0L)
        + " conditional on known groups, "
        + kinds.getOrDefault("averaged", 0L)
        + " averaged over a new group's effects, and "
        + kinds.getOrDefault("missing", 0L)
        + " left empty for a missing value.";
  }

  /**
   * Writes CSV with the columns {@code row}, counted from 1, {@code probability} or {@code mean},
   * and {@code kind}.
   */
  @Override
  public void writeTo(OutputStream out) throws IOException {
    CsvFiles.streamed(
            "predictions.csv",
            List.of("row", counts ? "mean" : "probability", "kind"),
            () ->
                IntStream.range(0, averaged.length)
                    .mapToObj(row -> List.of(row + 1, probabilities[row], kind(row))))
        .content()
        .writeTo(out);
  }

  private String kind(int row) {
    return Double.isNaN(probabilities[row])
        ? "missing"
        : averaged[row] ? "averaged" : "conditional";
  }
}

package org.mcprox.network.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Columns;
import org.mcprox.io.internal.Labels;
import org.mcprox.io.internal.Messages;
import org.mcprox.solver.internal.Vectors;

/** Signs that a table's states are not what its owner meant. */
public final class StateWarnings {
  /** Shares of the observed cells. */
  private static final double NEARLY_ALL = 0.95;

  private static final double RARE = 0.25;

  /** The most steps that a rating scale usually has. */
  private static final int LONGEST_SCALE = 11;

  /** A column that lacks a state which it should have so many times has other states. */
  private static final double TELLING_COUNT = 15;

  /** What surveys write for no answer. */
  private static final Pattern MISSING_CODE =
      Pattern.compile(
          "(?i)-[1-9]|[7-9]|-?(9{1,6}[6-9]|7{2,4}|8{2,4})|dk|don't know|refused|unknown|prefer not to (say|answer)");

  private StateWarnings() {}

  /** For a Potts model that nobody asked for, the warning that the summary opens with, if any. */
  public static Optional<String> ordinalAdvice(Table table, NetworkData data) {
    List<String> labels = data.coding().labels(0);
    boolean numbers = labels.stream().noneMatch(label -> Double.isNaN(Labels.number(label)));
    boolean ordered =
        numbers
            ? table.columns().stream()
                .allMatch(column -> Columns.levelCount(column) <= LONGEST_SCALE)
            : Scales.find(labels) != null;
    boolean differ = haveOtherStates(data);
    if (!ordered && !differ) {
      return Optional.empty();
    }
    return Optional.of(
        (differ ? "The columns have different states" : "The columns look ordered")
            + ", but this is a Potts model, whose edges see only whether two answers are the very same. For ratings and surveys, run: mcprox network DATA --model ordinal, with --nominal for any columns whose numbers have no order. To keep this model, give --model potts.");
  }

  static List<String> of(Table table, NetworkData data, boolean potts) {
    List<String> warnings = new ArrayList<>(Columns.lookAlikes(table.columns()));
    if (potts) {
      List<String> alike = Columns.lookAlikeLabels(data.coding().labels(0));
      if (warnings.isEmpty() && !alike.isEmpty()) {
        warnings.add("Among the columns, " + Columns.describeLookAlikes(alike));
      }
      warnings.addAll(ofPotts(table, data));
    } else if (data.coding().hasScores()) {
      warnings.addAll(ofOrdinal(data));
    }
    return warnings;
  }

  private static boolean haveOtherStates(NetworkData data) {
    double[][] shares =
        IntStream.range(0, data.sites()).mapToObj(data::shares).toArray(double[][]::new);
    double[] usual = Vectors.mean(shares);
    return Arrays.stream(shares)
        .anyMatch(
            own ->
                IntStream.range(0, usual.length)
                    .anyMatch(
                        state -> own[state] == 0 && usual[state] * data.rows() > TELLING_COUNT));
  }

  private static List<String> ofPotts(Table table, NetworkData data) {
    int states = data.states();
    int[] counts = StateChecks.levelCounts(table.columns());
    List<String> wider =
        IntStream.range(0, counts.length)
            .filter(site -> counts[site] > 2)
            .mapToObj(table.names()::get)
            .toList();
    if (StateChecks.lowerMedian(counts) == 2 && !wider.isEmpty()) {
      return List.of(
          "Most columns have two values, but not "
              + Messages.some(wider, 5)
              + ", so this is a Potts model of "
              + states
              + " states. If a value there stands for a missing answer, name it with --na. "
              + StateChecks.remedy(wider, counts.length));
    }
    if (states >= 2 * Arrays.stream(counts).max().orElse(0)) {
      return List.of(
          "The columns share few of the table's "
              + states
              + " states, and a Potts edge measures only whether two columns agree. Give the same state the same label in all.");
    }
    // A code for a missing answer that is in most columns leaves no column looking odd.
    double[] shares =
        Vectors.mean(
            IntStream.range(0, data.sites()).mapToObj(data::shares).toArray(double[][]::new));
    double[] sorted = Arrays.stream(shares).sorted().toArray();
    boolean binary = sorted[states - 2] + sorted[states - 1] >= NEARLY_ALL;
    List<String> labels = data.coding().labels(0);
    List<String> suspects =
        IntStream.range(0, states)
            .filter(
                state ->
                    (binary && shares[state] < sorted[states - 2])
                        || isMissingCode(state, labels, shares))
            .mapToObj(labels::get)
            .toList();
    return suspects.isEmpty()
        ? List.of()
        : List.of(
            "This is a Potts model of "
                + states
                + " states, among them the rare "
                + adviceOn(suspects));
  }

  private static List<String> ofOrdinal(NetworkData data) {
    Set<String> suspects = new LinkedHashSet<>();
    List<String> columns = new ArrayList<>();
    for (int site = 0; site < data.sites(); site++) {
      List<String> labels = data.coding().labels(site);
      double[] shares = data.shares(site);
      List<String> own =
          IntStream.range(0, labels.size())
              .filter(state -> isMissingCode(state, labels, shares))
              .mapToObj(labels::get)
              .toList();
      suspects.addAll(own);
      if (!own.isEmpty()) {
        columns.add(data.names().get(site));
      }
    }
    return suspects.isEmpty()
        ? List.of()
        : List.of(
            "In "
                + Messages.some(columns, 5)
                + ", the answers include "
                + adviceOn(List.copyOf(suspects)));
  }

  private static String adviceOn(List<String> suspects) {
    String list = String.join(",", suspects.subList(0, Math.min(5, suspects.size())));
    return Messages.some(suspects, 5)
        + ". If that stands for no answer, give --na "
        + (list.matches("[-\\w,.]+") ? "NA," + list : "with it")
        + ".";
  }

  /** A number is no code if it continues the scale, as 9 does after 6, 7 and 8, or -1 before 0. */
  private static boolean isMissingCode(int state, List<String> labels, double[] shares) {
    String label = labels.get(state);
    double value = Labels.number(label);
    if (labels.size() < 3 || shares[state] >= RARE) {
      return false;
    }
    if (Double.isNaN(value)) {
      return Labels.isPlaceholder(label) || MISSING_CODE.matcher(label).matches();
    }
    if (!MISSING_CODE.matcher(Labels.spell(value)).matches()) {
      return false;
    }
    Set<String> keys = labels.stream().map(Labels::key).collect(Collectors.toSet());
    for (long at = (long) value; keys.contains(Long.toString(at)); at -= Long.signum(at)) {
      if (!MISSING_CODE.matcher(Long.toString(at)).matches()) {
        return false;
      }
    }
    // Nor is it one amid the scale, as in a count that skips a value and goes on.
    return value < 0
        || labels.stream()
            .allMatch(
                other ->
                    !(Labels.number(other) > value)
                        || MISSING_CODE.matcher(Labels.key(other)).matches());
  }
}

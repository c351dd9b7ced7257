package org.mcprox.network.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mcprox.io.Column;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Factor;
import org.mcprox.io.internal.Labels;
import org.mcprox.io.internal.Messages;

/** Puts each column's own labels in order, scores them, and says how. */
final class OwnStates {
  private static final int NAMED = 6;

  final List<List<String>> labels = new ArrayList<>();

  /** For each site, from 0; empty if it is nominal. */
  final List<double[]> scores = new ArrayList<>();

  /** The columns of each way in which words were ordered. */
  private final Map<String, List<String>> ways = new LinkedHashMap<>();

  OwnStates(Table table, ColumnKinds kinds) {
    List<Column> columns = table.columns();
    Scales.@Nullable Places[] known = new Scales.Places[columns.size()];
    // A step that no column of the table uses is not part of its scale.
    Map<Integer, BitSet> steps = new HashMap<>();
    for (int site = 0; site < known.length; site++) {
      Column column = columns.get(site);
      Scales.Places found =
          column.isNumeric() || kinds.covers(column) ? null : Scales.find(column.levels());
      known[site] = found;
      if (found != null && found.scale() >= 0) {
        Arrays.stream(found.places())
            .forEach(steps.computeIfAbsent(found.scale(), unused -> new BitSet())::set);
      }
    }
    for (int site = 0; site < known.length; site++) {
      Column column = columns.get(site);
      Scales.Places found = known[site];
      BitSet used = found == null ? null : steps.get(found.scale());
      int[] ranks =
          found == null
              ? kinds.ranks(column)
              : Arrays.stream(found.places())
                  .map(place -> used == null ? place : used.get(0, place).cardinality())
                  .toArray();
      add(column, ranks, kinds.isNominal(column));
    }
  }

  /** A sentence for each order that the user did not see in numbers. */
  List<String> notes() {
    List<String> notes =
        ways.entrySet().stream()
            .limit(NAMED)
            .map(way -> way.getKey() + ": " + Messages.some(way.getValue(), 5) + ".")
            .toList();
    return ways.size() <= NAMED
        ? notes
        : Stream.concat(
                notes.stream(), Stream.of("fields.csv lists every column's states in order."))
            .toList();
  }

  private void add(Column column, int @Nullable [] ranks, boolean namedNominal) {
    List<String> levels = column.levels();
    if (levels.size() > 2 && (namedNominal || (ranks == null && !column.isNumeric()))) {
      labels.add(levels);
      scores.add(new double[0]);
      note(
          namedNominal
              ? "Nominal"
              : "Nominal, since no order of their labels is known (see --order)",
          column);
      return;
    }
    double[] values = new double[levels.size()];
    Arrays.setAll(
        values,
        level ->
            ranks != null
                ? ranks[level]
                : column.isNumeric() ? Labels.number(levels.get(level)) : level);
    List<Integer> order =
        IntStream.range(0, values.length)
            .boxed()
            .sorted(Comparator.comparingDouble(level -> values[level]))
            .toList();
    List<String> sorted = order.stream().map(levels::get).toList();
    labels.add(sorted);
    scores.add(order.stream().mapToDouble(level -> values[level] - values[order.get(0)]).toArray());
    if (!column.isNumeric() && !Factor.isDeclared(column)) {
      boolean guessed = ranks == null && !Labels.key(sorted.get(1)).equals("1");
      note(
          (guessed ? "Ordered alphabetically as " : "Ordered as ")
              + sorted.stream().map(Messages::quote).collect(Collectors.joining(" < ")),
          column);
    }
  }

  private void note(String way, Column column) {
    ways.computeIfAbsent(way, unused -> new ArrayList<>()).add(column.name());
  }
}

package org.mcprox.mixed.internal.design;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.mcprox.InputException;
import org.mcprox.io.internal.Labels;
import org.mcprox.io.internal.Messages;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.RandomTerm;

/** Refuses a design whose parameters the data cannot tell, whatever the penalty. */
final class DesignChecks {
  private DesignChecks() {}

  static Design check(Design design) {
    List<String> warnings = new ArrayList<>(design.warnings());
    for (int term = 0; term < design.data().terms().size(); term++) {
      if (design.data().terms().get(term) instanceof RandomTerm.Grouped grouped) {
        checkGroups(design, design.recipe().groupings().get(term), grouped);
        checkRepeats(design, term, grouped);
        warnOfSlopes(design, term, grouped, warnings);
        if (design.data().family().hasDispersion() && grouped.levels() == design.rows()) {
          warnings.add(
              "The grouping factor "
                  + Messages.quote(design.recipe().groupings().get(term).name())
                  + " has a level for every row, so its variance can hardly be told from the dispersion. Leave it out, or use --family poisson.");
        }
      }
    }
    return checkConstants(
        new Design(design.data(), design.recipe(), design.droppedRows(), warnings));
  }

  private static void warnOfSlopes(
      Design design, int index, RandomTerm.Grouped term, List<String> warnings) {
    Grouping grouping = design.recipe().groupings().get(index);
    for (int a = 1; a < term.width() && grouping.effects().get(0).parts().isEmpty(); a++) {
      double[] seen = new double[term.levels()];
      Arrays.fill(seen, Double.NaN);
      boolean varies = false;
      for (int row = 0; row < design.data().rows() && !varies; row++) {
        if (design.data().trials()[row] > 0) {
          int level = term.level()[row];
          varies = !Double.isNaN(seen[level]) && seen[level] != term.loadings()[a][row];
          seen[level] = term.loadings()[a][row];
        }
      }
      if (!varies) {
        warnings.add(
            "The random slope "
                + Messages.quote(grouping.effects().get(a).name())
                + " never varies within a level of "
                + Messages.quote(grouping.name())
                + ", so its variance can hardly be told from the intercept's.");
      }
    }
  }

  /** One constant column may serve as the intercept; an empty cell of an interaction is dropped. */
  private static Design checkConstants(Design design) {
    MixedData data = design.data();
    Set<Integer> empty = new TreeSet<>();
    List<Integer> constant = new ArrayList<>();
    boolean intercept = false;
    for (int j = 0; j < data.fixed(); j++) {
      if (Moments.isConstant(data.columns()[j], data.trials())) {
        double value = Moments.of(data.columns()[j], data.trials()).mean();
        List<Effect.Part> parts = design.recipe().effects().get(j).parts();
        if (value != 0 && !intercept) {
          intercept = true;
        } else if (parts.size() > 1) {
          empty.add(j);
        } else {
          constant.add(j);
        }
      }
    }
    if (!constant.isEmpty()) {
      int first = constant.get(0);
      List<String> others = constant.stream().skip(1).map(design::name).toList();
      throw new InputException(
          Frame.constant(
                  design.recipe().effects().get(first).parts().get(0).variable(),
                  Labels.spell(Moments.of(data.columns()[first], data.trials()).mean()))
              + (others.isEmpty() ? "" : " The same goes for " + Messages.some(others, 30) + "."));
    }
    if (empty.isEmpty()) {
      return design;
    }
    return design.without(
        empty,
        "Dropped "
            + Messages.some(empty.stream().map(design::name).toList(), 5)
            + ": constant in every row, as when a combination of levels never occurs.");
  }

  private static void checkGroups(Design design, Grouping grouping, RandomTerm.Grouped term) {
    MixedData data = design.data();
    String subject = "The grouping factor " + Messages.quote(grouping.name());
    if (term.levels() < 2 && !grouping.variables().isEmpty()) {
      throw new InputException(
          subject
              + " is constant: it has only one level, and a variance needs at least two groups.");
    }
    long[] successes = new long[term.levels()];
    long[] trials = new long[term.levels()];
    for (int row = 0; row < data.rows(); row++) {
      successes[term.level()[row]] += data.successes()[row];
      trials[term.level()[row]] += data.trials()[row];
    }
    for (int a = 0; a < term.width(); a++) {
      Moments moments = Moments.of(term.loadings()[a], data.trials());
      Effect effect = grouping.effects().get(a);
      if (moments.sd() == 0
          && !effect.parts().isEmpty()
          && (moments.mean() == 0 || term.width() > 1)) {
        throw new InputException(
            "The random slope "
                + Messages.quote(effect.name())
                + " is constant in every row that is used, so its variance cannot be estimated.");
      }
    }
    if (data.family().isCount() || !Moments.isConstant(term.loadings()[0], data.trials())) {
      return;
    }
    if (Arrays.stream(trials).allMatch(count -> count <= 1)) {
      throw new InputException(
          subject
              + " has a level for every row. One binary outcome in each group says nothing about"
              + " the variance between groups: leave the term out, or group by another column.");
    }
    if (IntStream.range(0, trials.length)
        .allMatch(g -> successes[g] == 0 || successes[g] == trials[g])) {
      throw new InputException(
          subject
              + " separates the outcomes completely: the response never varies within a group, so"
              + " the groups' standard deviation would be infinite. Fit one row for each group,"
              + " with no random term for it.");
    }
  }

  /** Two terms with the same groups and the same effect have only the sum of their variances. */
  private static void checkRepeats(Design design, int index, RandomTerm.Grouped term) {
    Grouping grouping = design.recipe().groupings().get(index);
    for (int earlier = 0; earlier < index; earlier++) {
      Grouping other = design.recipe().groupings().get(earlier);
      Optional<Effect> shared =
          grouping.effects().stream()
              .filter(
                  effect -> other.effects().stream().anyMatch(o -> o.name().equals(effect.name())))
              .findFirst();
      if (shared.isPresent()
          && design.data().terms().get(earlier) instanceof RandomTerm.Grouped before
          && before.levels() == term.levels()
          && before.parents(term, design.data().trials()).isPresent()) {
        throw new InputException(
            "The random effect "
                + Messages.quote(shared.get().name())
                + " is given twice for the same groups, by "
                + Messages.quote(other.name())
                + " and by "
                + Messages.quote(grouping.name())
                + ", so the two variances cannot be told apart. Leave one out.");
      }
    }
  }
}

package org.mcprox.mixed.internal.fitting;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.fit.internal.selection.Hierarchy;
import org.mcprox.io.internal.Messages;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.design.Design;
import org.mcprox.mixed.internal.design.Effect;
import org.mcprox.mixed.internal.design.Moments;
import org.mcprox.mixed.internal.formula.Functions;
import org.mcprox.penalty.Penalty;
import org.mcprox.penalty.internal.CoordinatePenalty;

/**
 * A mixed model's own options.
 *
 * @param unpenalized names of coefficients, terms or columns
 * @param penalty the user's own, in place of lambda and alpha
 */
public record Options(
    double alpha,
    boolean standardize,
    List<String> unpenalized,
    @Nullable Penalty penalty,
    boolean wholeTerms)
    implements Serializable {
  Hierarchy hierarchy(Design design) {
    return wholeTerms ? new WholeTerms(design.recipe().effects()) : Hierarchy.FLAT;
  }

  /** Whether the penalty acts on each coefficient by itself. */
  boolean isSeparable() {
    return penalty == null || penalty instanceof CoordinatePenalty;
  }

  /** The columns that a penalty applies to: all but the intercept and those named. */
  int[] penalized(Design design, Moments[] moments) {
    List<Effect> effects = design.recipe().effects();
    Set<String> named = new HashSet<>();
    unpenalized.forEach(name -> named.add(name.strip().replace("`", "")));
    int[] free =
        hierarchy(design)
            .close(
                IntStream.range(0, effects.size())
                    .filter(j -> !Collections.disjoint(named, names(effects.get(j))))
                    .toArray());
    return IntStream.range(0, effects.size())
        .filter(j -> moments[j].sd() > 0 && Arrays.binarySearch(free, j) < 0)
        .toArray();
  }

  /** Refuses a name that matches nothing. */
  void check(Design design) {
    Set<String> known = new HashSet<>();
    design.recipe().effects().forEach(effect -> known.addAll(names(effect)));
    for (String name : unpenalized) {
      if (!known.contains(name.strip().replace("`", ""))) {
        throw new InputException(
            "--unpenalized names "
                + Messages.quote(name)
                + ", which is no fixed effect of the model. The terms are "
                + Messages.some(
                    design.recipe().effects().stream().map(Effect::term).distinct().toList(), 12)
                + ".");
      }
    }
  }

  /** An effect answers to its own name and its term's; factor(x) answers to x too. */
  private static Set<String> names(Effect effect) {
    Set<String> names =
        new HashSet<>(List.of(effect.name().replace("`", ""), effect.term().replace("`", "")));
    if (effect.parts().size() == 1
        && (Functions.isFactor(effect.parts().get(0).variable())
            || Functions.isBasis(effect.parts().get(0).variable()))) {
      names.add(Functions.unwrapped(effect.parts().get(0).variable().children().get(0)).label());
    }
    return names;
  }

  /** Tells penalties apart by what they do, since a user's class need not say what it is. */
  public String fingerprint(Design design) {
    if (penalty == null) {
      return "none";
    }
    MixedData data = design.data();
    Moments[] moments =
        Arrays.stream(data.columns())
            .map(column -> Moments.of(column, data.trials()))
            .toArray(Moments[]::new);
    int count = penalized(design, moments).length;
    SplittableRandom random = new SplittableRandom(0);
    int hash = 0;
    for (double size = 1e-2; size < 1e7; size *= 10) {
      double[] probe = random.doubles(count, -size, size).toArray();
      penalty.prox(probe, 1);
      hash = 31 * (31 * hash + Arrays.hashCode(probe)) + Double.hashCode(penalty.value(probe));
    }
    return Integer.toHexString(hash);
  }
}

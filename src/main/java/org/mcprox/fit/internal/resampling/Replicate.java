package org.mcprox.fit.internal.resampling;

import java.io.Serializable;
import java.util.EnumSet;
import java.util.Set;
import java.util.stream.Collectors;
import org.mcprox.fit.internal.selection.Selected;
import org.mcprox.solver.Status;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.State;

/**
 * One refit's result.
 *
 * @param estimates on coordinates that the model chooses
 * @param measures any further figures, in the model's own order
 * @param troubles what went otherwise than in a plain fit
 */
@SuppressWarnings("ArrayRecordComponent")
public record Replicate(SparseVector estimates, double[] measures, Set<Trouble> troubles)
    implements Serializable {
  /** Each is counted, and told in these words. */
  public enum Trouble {
    CONSTANT_COLUMN("had a constant or aliased column, which was left out there"),
    WEAK_RIDGE("had separation, so a weak ridge held them"),
    NOT_CONVERGED("did not converge, and count with their last estimates"),
    FAILED("could not be fitted, and are left out, or in a test count against a difference");

    final String words;

    Trouble(String words) {
      this.words = words;
    }
  }

  public static Replicate failure() {
    return new Replicate(
        SparseVector.dense(new double[0]), new double[0], EnumSet.of(Trouble.FAILED));
  }

  /** The troubles of a solve. The set may be added to. */
  public static Set<Trouble> troublesOf(Selected selected) {
    Set<Trouble> troubles = EnumSet.noneOf(Trouble.class);
    if (selected.held()) {
      troubles.add(Trouble.WEAK_RIDGE);
    }
    if (!selected.solution().converged()) {
      troubles.add(
          selected.solution().status() == Status.DIVERGED ? Trouble.FAILED : Trouble.NOT_CONVERGED);
    }
    return troubles;
  }

  public boolean failed() {
    return troubles.contains(Trouble.FAILED);
  }

  State save() {
    return estimates
        .save()
        .put("measures", measures)
        .putTexts("troubles", troubles.stream().map(Trouble::name).sorted().toList());
  }

  static Replicate restore(State state) {
    return new Replicate(
        SparseVector.restore(state),
        state.doubles("measures"),
        state.texts("troubles").stream().map(Trouble::valueOf).collect(Collectors.toSet()));
  }
}

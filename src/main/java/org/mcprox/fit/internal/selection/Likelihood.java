package org.mcprox.fit.internal.selection;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.solver.internal.Goal;
import org.mcprox.solver.internal.Solution;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Stage;

/**
 * One model on one set of rows, as selection sees it. Work that is stopped throws {@link Stopped},
 * except that a solve returns its best so far.
 */
public interface Likelihood extends AutoCloseable {
  /**
   * Where a path starts, and how far it may go.
   *
   * @param largest the least lambda that zeroes every term
   * @param ratio between neighbouring lambdas, where the path alone makes the choice
   * @param stride between them where a search follows, which the path only has to start
   * @param mostTerms the largest model that these rows can judge
   */
  record Grid(double largest, double smallest, double ratio, double stride, double mostTerms) {}

  /** The rows that fit one fold's path, and those that judge it. */
  record Fold(Likelihood training, Likelihood heldOut) {}

  Terms terms();

  /** The best model with no term. */
  Solution empty(Goal goal);

  Grid grid(Stage stage, SparseVector empty);

  Solution penalized(double lambda, SparseVector start, Goal goal);

  /** False of a pure ridge, whose fits are judged and reported as they stand. */
  default boolean zeroesTerms() {
    return true;
  }

  /** The maximum on the start's working set, or a point held near it by a weak ridge. */
  Solution refit(SparseVector start, boolean held, Goal goal);

  /** Why these coordinates have no finite, unique maximum, if the data show that at once. */
  Optional<String> obstacle(int[] coordinates);

  /** Why a refit that was not held must be made again with the ridge, if it must. */
  Optional<String> runaway(SparseVector start, Solution refit);

  /**
   * The log-likelihood at theta.
   *
   * @param near a point nearby whose value is known, to build on if that is cheaper
   * @param error the standard error to aim for, which leaves out that of {@code near}
   */
  LogLikelihood at(Stage stage, SparseVector theta, @Nullable Scored near, double error);

  /**
   * The quadratic model at a refit, on its working set and the terms that might join it.
   *
   * @param price what one more term adds to the criterion
   * @param error allowed in the gradient, in standard errors
   */
  Expansion expand(SparseVector refit, double price, double error, long stream);

  /** Whether terms can pay together that a quadratic model at a refit without them does not see. */
  default boolean hidesTerms() {
    return false;
  }

  /**
   * How many refits of about so many terms are cheap enough to spend on moves that may not gain.
   */
  int trials(int size);

  /** The caller closes them. */
  List<Fold> folds(int count, long seed);

  @Override
  void close();
}

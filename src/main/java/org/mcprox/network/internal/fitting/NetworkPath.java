package org.mcprox.network.internal.fitting;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.Selection;
import org.mcprox.fit.internal.LambdaPath;
import org.mcprox.fit.internal.Run;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.model.Family;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.solver.internal.Goal;
import org.mcprox.solver.internal.SparseVector;

/** Walks a network's path of lambdas, and scores each support by its refit. */
final class NetworkPath implements LambdaPath.Scorer, AutoCloseable {
  private static final double RATIO = 0.85;
  private static final double GAMMA = 0.5;

  private static final int MOST_PRUNINGS = 5;

  /** A point's drafts, from which the final fits start. The refit's support is the one scored. */
  record Drafts(double lambda, SparseVector penalized, SparseVector refit) {}

  private final Run run;
  private final NetworkLikelihood whole;
  private final PathTrack track;
  private final List<PathTrack> folds = new ArrayList<>();
  private final List<NetworkLikelihood> opened = new ArrayList<>();
  private final List<Drafts> drafts = new ArrayList<>();

  NetworkPath(Run run, NetworkLikelihood whole) {
    this.run = run;
    this.whole = whole;
    track = new PathTrack(run, whole, whole);
  }

  /** Splits the rows at random, dealing out first those with the rarest states. */
  void makeFolds(boolean exact) {
    NetworkData data = whole.observations.data;
    if (data.rows() < 2 * LambdaPath.FOLDS) {
      throw new InputException(
          "cross-validation needs at least "
              + 2 * LambdaPath.FOLDS
              + " rows, and there are "
              + data.rows());
    }
    List<Integer> order = new ArrayList<>(IntStream.range(0, data.rows()).boxed().toList());
    Collections.shuffle(order, new Random(run.settings().solver().seed()));
    int[] rarest = order.stream().sorted().mapToInt(this::rarestCell).toArray();
    order.sort(Comparator.comparingInt(row -> rarest[row]));
    double unit = Observations.unitOf(data);
    Family family = whole.layout.family;
    for (int fold = 0; fold < LambdaPath.FOLDS; fold++) {
      Observations training =
          new Observations(
              run.backend(), family.interaction(), data.subset(deal(order, fold, false)), unit);
      Observations heldOut =
          new Observations(
              run.backend(), family.interaction(), data.subset(deal(order, fold, true)), unit);
      Layout layout = new Layout(family, data.names(), training.frequencies);
      opened.add(new NetworkLikelihood(run, layout, training, exact));
      opened.add(new NetworkLikelihood(run, layout, heldOut, exact));
      folds.add(new PathTrack(run, opened.get(2 * fold), opened.get(2 * fold + 1)));
    }
  }

  LambdaPath walk() {
    Layout layout = whole.layout;
    SparseVector empty = layout.independent();
    if (!layout.family.penalizesFields()
        && layout.family.fieldShape() != null
        && empty.size() > 0) {
      empty = whole.refit(empty, 0, Goal.draft("path", LambdaPath.DRAFT_TOLERANCE)).theta();
    }
    double largest = LargestLambda.of(layout, whole.observations, empty, run.backend().workers());
    // Below a small share of a gradient's standard error, a penalty no longer selects anything.
    double smallest = Math.min(largest / 20, 0.01 / Math.sqrt(whole.observations.total));
    return LambdaPath.walk(largest * 1.001, RATIO, smallest, this);
  }

  Drafts drafts(int point) {
    return drafts.get(point);
  }

  @Override
  public void close() {
    opened.forEach(NetworkLikelihood::close);
  }

  /** Edges between rare states enter late, after the criterion may have risen for a while. */
  @Override
  public boolean overlooks(int best) {
    SparseVector refit = drafts.get(best).refit();
    return folds.isEmpty() && whole.lacksEdge(refit, track.penalized().indices(), price(refit));
  }

  @Override
  public LambdaPath.@Nullable Score score(double lambda) {
    boolean first = drafts.isEmpty();
    LambdaPath.Score score = null;
    if (first || track.advance(lambda)) {
      score = folds.isEmpty() ? informationScore(lambda) : heldOutScore(lambda, first);
    }
    if (score == null && !run.monitor().wasStopped()) {
      run.monitor()
          .warn(
              String.format(
                  Locale.ROOT,
                  "the path ends before lambda = %.4g, where a fit did not converge; the selection is among larger lambdas",
                  lambda));
    }
    return score;
  }

  private LambdaPath.@Nullable Score informationScore(double lambda) {
    SparseVector lasso = track.penalized();
    Pruning pruned =
        penalizedCount(lasso) == 0
            ? new Pruning(lasso, 0)
            : whole.prune(lasso, lambda, price(track.refit()));
    LambdaPath.Score best = refitScore(pruned);
    if (best == null) {
      return null;
    }
    SparseVector refit = track.refit();
    for (int round = 1; round < MOST_PRUNINGS && hasIdleEdges(refit); round++) {
      LambdaPath.Score again = refitScore(whole.pruneNear(refit.on(lasso.indices()), price(refit)));
      if (again == null || again.criterion() >= best.criterion()) {
        break;
      }
      best = again;
      refit = track.refit();
    }
    drafts.add(new Drafts(lambda, lasso, refit));
    return best;
  }

  private LambdaPath.@Nullable Score refitScore(@Nullable Pruning pruned) {
    LogLikelihood fit = pruned == null ? null : track.score(pruned.theta());
    if (fit == null || pruned == null) {
      return null;
    }
    int kept = penalizedCount(track.refit());
    double unpruned = criterion(fit.value() + pruned.loss(), penalizedCount(track.penalized()));
    return new LambdaPath.Score(kept, fit, criterion(fit.value(), kept), unpruned);
  }

  /** Many edges far below the price show that the lasso was too far from its refit to judge by. */
  private boolean hasIdleEdges(SparseVector refit) {
    int size = penalizedCount(refit);
    Pruning strict = size == 0 ? null : whole.prune(refit, 0, price(refit) / 4);
    return strict != null && size - penalizedCount(strict.theta()) > size / 50;
  }

  /** Of one more parameter than this model has: it falls as a model grows. */
  private double price(SparseVector model) {
    int size = penalizedCount(model);
    return criterion(0, size + 1) - criterion(0, size);
  }

  private double criterion(double logLikelihood, int nonZeros) {
    Layout layout = whole.layout;
    int unpenalized = unpenalizedCount();
    long candidates = (long) layout.pairs + layout.fieldCoordinates().length - unpenalized;
    double gamma = run.settings().selection() == Selection.EBIC ? GAMMA : 0;
    return LambdaPath.extendedBic(
        logLikelihood, nonZeros, unpenalized, whole.observations.total, candidates, gamma);
  }

  private int penalizedCount(SparseVector theta) {
    return theta.size() - unpenalizedCount();
  }

  private int unpenalizedCount() {
    return whole.layout.family.penalizesFields() ? 0 : whole.layout.fieldCoordinates().length;
  }

  private LambdaPath.@Nullable Score heldOutScore(double lambda, boolean first) {
    double sum = 0;
    double error = 0;
    for (PathTrack fold : folds) {
      LogLikelihood part = first || fold.advance(lambda) ? fold.score(fold.penalized()) : null;
      if (part == null) {
        return null;
      }
      sum += part.value();
      error = Math.hypot(error, part.standardError());
    }
    drafts.add(new Drafts(lambda, track.penalized(), track.penalized()));
    return new LambdaPath.Score(
        penalizedCount(track.penalized()), new LogLikelihood(sum, error), -2 * sum);
  }

  /** The position among the frequencies of the row's rarest state. */
  private int rarestCell(int row) {
    NetworkData data = whole.observations.data;
    double[] frequencies = whole.observations.frequencies;
    int rarest = -1;
    for (int site = 0; site < data.sites(); site++) {
      int cell = site * data.states() + data.state(site, row);
      if (!data.isMissing(site, row) && (rarest < 0 || frequencies[cell] < frequencies[rarest])) {
        rarest = cell;
      }
    }
    return rarest;
  }

  private static int[] deal(List<Integer> order, int fold, boolean inside) {
    return IntStream.range(0, order.size())
        .filter(i -> (i % LambdaPath.FOLDS == fold) == inside)
        .map(order::get)
        .sorted()
        .toArray();
  }
}

package org.mcprox.fit.internal.resampling;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.backend.Device;
import org.mcprox.fit.Resampling;
import org.mcprox.fit.TaskRunner;
import org.mcprox.fit.internal.FitSettings;
import org.mcprox.fit.internal.FitSpec;
import org.mcprox.fit.internal.Run;
import org.mcprox.internal.Quantiles;
import org.mcprox.internal.Streams;
import org.mcprox.solver.Cancellation;
import org.mcprox.solver.internal.Checkpoints;
import org.mcprox.solver.internal.SolverSettings;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Stage;
import org.mcprox.solver.internal.State;

/** Runs a fit's replicates as stages of its run, and gathers what they show. */
public final class Replicates {
  /** Monte Carlo error of this many standard errors widens an interval by 3%. */
  private static final double TOLERANCE = 0.25;

  public static final String SKIPPED =
      "There are no replicates, since the fit itself did not converge.";

  private static final int MOST = 1_000_000;

  private final Run run;
  private final TaskRunner runner;
  private final List<Resampling.Tally> tallies = new ArrayList<>();

  /** With no runner, they run on this machine. */
  public Replicates(Run run, @Nullable TaskRunner runner) {
    this.run = run;
    this.runner =
        runner != null
            ? runner
            : TaskRunner.local(run.settings().device(), run.settings().threads());
  }

  /** Returns a user's number of replicates, or refuses it. */
  public static int checkCount(String option, int count) {
    if (count < 1 || count > MOST) {
      throw new InputException(
          option + " takes a number of replicates from 1 to " + MOST + ", not " + count + ".");
    }
    return count;
  }

  /** Refuses options that replicates cannot repeat. */
  public static void check(FitSettings settings) {
    if (settings.isScheduled()) {
      throw new InputException("Replicates need the automatic solver: leave out --step.");
    }
  }

  /**
   * The run of one replicate, which is silent, saves nothing, and is as rough as will do unless it
   * is to be shown.
   */
  public static Run open(
      FitSpec spec,
      long seed,
      boolean shown,
      Device device,
      int threads,
      Cancellation cancellation) {
    SolverSettings solver =
        new SolverSettings(
            shown ? spec.tolerance() : Math.max(TOLERANCE, spec.tolerance()),
            seed,
            null,
            null,
            progress -> {},
            cancellation);
    return Run.open(
        new FitSettings(
            solver,
            spec.lambda(),
            spec.selection(),
            spec.gamma(),
            device,
            spec.gradient(),
            threads,
            null,
            false),
        spec.inputHash(),
        Map.of(),
        0);
  }

  /** The stream of one task of a stage. */
  public static long stream(FitSpec spec, String stage, int task) {
    return Streams.child(Stage.of(Stage.Kind.INFERENCE).part(stage).stream(spec.seed()), task);
  }

  /** The results by their tasks, of which some are missing if the run was stopped. */
  public SortedMap<Integer, Replicate> run(String stage, int count, TaskRunner.Job<Replicate> job) {
    Checkpoints checkpoints = run.context().checkpoints();
    State all =
        checkpoints.stage(
            Stage.of(Stage.Kind.INFERENCE).part(stage),
            (stream, progress) -> {
              State done = progress == null ? new State() : progress;
              int[] tasks =
                  IntStream.range(0, count)
                      .filter(task -> !done.has(Integer.toString(task)))
                      .toArray();
              long start = System.nanoTime();
              int[] finished = {0};
              checkpoints.hold(() -> done);
              if (!run.monitor().mustStop()) {
                try {
                  runner.run(
                      job,
                      tasks,
                      run.monitor()::mustStop,
                      (replicate, task) -> {
                        done.put(Integer.toString(task), replicate.save());
                        checkpoints.hold(() -> done);
                        int left = tasks.length - ++finished[0];
                        run.settings()
                            .solver()
                            .listener()
                            .onTask(
                                stage,
                                count - left,
                                count,
                                (System.nanoTime() - start) * 1e-9 / finished[0] * left);
                      });
                } catch (RuntimeException e) {
                  checkpoints.saveNow();
                  throw e;
                }
              }
              return done;
            });
    SortedMap<Integer, Replicate> results = new TreeMap<>();
    IntStream.range(0, count)
        .filter(task -> all.has(Integer.toString(task)))
        .forEach(task -> results.put(task, Replicate.restore(all.child(Integer.toString(task)))));
    tally(stage, count, results.values());
    return results;
  }

  public List<Resampling.Tally> tallies() {
    return List.copyOf(tallies);
  }

  /**
   * The percentile interval of each of these ascending coordinates, times its unit. NaN estimates
   * are passed over.
   */
  public static List<Resampling.Estimate> intervals(
      SparseVector estimates,
      IntFunction<List<String>> names,
      IntToDoubleFunction units,
      Collection<Replicate> replicates) {
    List<SparseVector> sound =
        replicates.stream().filter(each -> !each.failed()).map(Replicate::estimates).toList();
    return Arrays.stream(estimates.indices())
        .mapToObj(
            j -> {
              double unit = units.applyAsDouble(j);
              double[] values =
                  sound.stream()
                      .mapToDouble(each -> unit * each.get(j))
                      .filter(value -> !Double.isNaN(value))
                      .sorted()
                      .toArray();
              return new Resampling.Estimate(
                  names.apply(j),
                  unit * estimates.get(j),
                  (double) Arrays.stream(values).filter(value -> value != 0).count() / sound.size(),
                  Quantiles.ofSorted(values, 0.025),
                  Quantiles.ofSorted(values, 0.975));
            })
        .toList();
  }

  private void tally(String stage, int count, Collection<Replicate> results) {
    Map<Replicate.Trouble, Integer> counts = new TreeMap<>();
    results.forEach(
        each -> each.troubles().forEach(trouble -> counts.merge(trouble, 1, Integer::sum)));
    counts.forEach(
        (trouble, times) ->
            run.monitor()
                .warn(
                    times
                        + " of "
                        + results.size()
                        + " replicates ("
                        + stage
                        + ") "
                        + trouble.words
                        + "."));
    tallies.add(
        new Resampling.Tally(
            stage,
            count,
            results.size(),
            counts.getOrDefault(Replicate.Trouble.CONSTANT_COLUMN, 0),
            counts.getOrDefault(Replicate.Trouble.WEAK_RIDGE, 0),
            counts.getOrDefault(Replicate.Trouble.NOT_CONVERGED, 0),
            counts.getOrDefault(Replicate.Trouble.FAILED, 0)));
  }
}

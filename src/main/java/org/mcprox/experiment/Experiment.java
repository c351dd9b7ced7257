package org.mcprox.experiment;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ObjDoubleConsumer;
import java.util.stream.IntStream;
import org.mcprox.InputException;
import org.mcprox.backend.Device;
import org.mcprox.fit.Estimator;
import org.mcprox.fit.GradientMethod;
import org.mcprox.internal.Streams;

/**
 * The experiments of Atchade, Fort and Moulines (2017), with the automatic solver beside the
 * paper's. Each problem is drawn once; the repeats differ in the solvers' seeds alone.
 */
public final class Experiment {
  private final String name;
  private List<Integer> sizes;
  private int repeats = 5;
  private long seed = 1;
  private Device device = Device.AUTO;
  private int threads = Runtime.getRuntime().availableProcessors();
  private ObjDoubleConsumer<String> listener = (run, fraction) -> {};

  private Experiment(String name, List<Integer> sizes) {
    this.name = name;
    this.sizes = sizes;
  }

  /** Section 4: Solvers 1 and 2 on Potts networks of 50, 100 and 200 nodes. */
  public static Experiment potts() {
    return new Experiment("potts", List.of(50, 100, 200));
  }

  /** Section 5: Algos 1 to 5 on a logistic mixed model with 1000 covariates. */
  public static Experiment mixed() {
    return new Experiment("mixed", List.of(1000));
  }

  /** Other values of p than the paper's. The mixed model takes one. */
  public Experiment sizes(List<Integer> values) {
    if (values.isEmpty() || (name.equals("mixed") && values.size() > 1)) {
      throw new InputException("give one p for the mixed model, and one or more for Potts");
    }
    sizes = values.stream().distinct().toList();
    return this;
  }

  /** Runs of each solver. The default is 5; the paper has 30 for Potts and 50 for mixed. */
  public Experiment repeats(int count) {
    if (count < 1 || count > 1000) {
      throw new InputException("the number of repeats must be from 1 to 1000, not " + count);
    }
    repeats = count;
    return this;
  }

  /** Decides the data and every run. */
  public Experiment seed(long value) {
    seed = value;
    return this;
  }

  public Experiment device(Device where) {
    device = where;
    return this;
  }

  public Experiment threads(int count) {
    threads = count;
    return this;
  }

  /** Hears the name of each run as it starts, and the share of the runs that are done. */
  public Experiment onProgress(ObjDoubleConsumer<String> progress) {
    listener = progress;
    return this;
  }

  public Reproduction run() {
    List<Curve> runs = new ArrayList<>();
    List<Curve> means = new ArrayList<>();
    Map<String, List<Integer>> supports = new LinkedHashMap<>();
    for (int size : sizes) {
      Trial trial = name.equals("potts") ? new PottsTrial(size, seed) : new MixedTrial(size, seed);
      if (trial instanceof MixedTrial mixed) {
        supports.put("Truth", support(mixed.truth()));
        supports.put("Minimum", support(trial.penalized(trial.minimum())));
      }
      if (runs.isEmpty()) {
        // Unscored, so that no curve's clock includes the compiler's warm-up.
        solve(trial, trial.solvers().get(0), 0);
        solve(trial, Trial.Solver.AUTOMATIC, 0);
      }
      for (Trial.Solver solver : trial.solvers()) {
        for (int repeat = 1; repeat <= repeats; repeat++) {
          double total = (double) sizes.size() * trial.solvers().size() * repeats;
          listener.accept("p = " + size + ", " + solver.name(), runs.size() / total);
          Recorder run = solve(trial, solver, repeat);
          runs.add(new Curve(size, solver.name(), repeat, run.score(trial)));
          if (trial instanceof MixedTrial) {
            supports.putIfAbsent(solver.name(), support(trial.penalized(run.last())));
          }
        }
        means.add(Curves.mean(runs.subList(runs.size() - repeats, runs.size())));
      }
    }
    return new Reproduction(
        name, List.copyOf(runs), List.copyOf(means), Collections.unmodifiableMap(supports));
  }

  private Recorder solve(Trial trial, Trial.Solver solver, int repeat) {
    Estimator<?> estimator = solver.applyTo(trial.estimator()).gradient(GradientMethod.MCMC);
    estimator.device(device).threads(threads).seed(Streams.child(seed, repeat));
    Recorder recorder = new Recorder();
    estimator.onProgress(recorder).fit();
    return recorder;
  }

  private static List<Integer> support(double[] values) {
    return IntStream.rangeClosed(1, values.length).filter(j -> values[j - 1] != 0).boxed().toList();
  }
}

package org.mcprox.mixed.internal.fitting;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.backend.Device;
import org.mcprox.backend.internal.Deviates;
import org.mcprox.fit.Resampling;
import org.mcprox.fit.TaskRunner;
import org.mcprox.fit.internal.FitSpec;
import org.mcprox.fit.internal.Run;
import org.mcprox.fit.internal.resampling.Replicate;
import org.mcprox.fit.internal.resampling.Replicates;
import org.mcprox.fit.internal.selection.Selected;
import org.mcprox.internal.Streams;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.RandomTerm;
import org.mcprox.mixed.internal.design.Design;
import org.mcprox.mixed.internal.design.Effect;
import org.mcprox.mixed.internal.exact.ExactLikelihood;
import org.mcprox.solver.Cancellation;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Stopped;

/**
 * A mixed model's bootstrap. It resamples the outermost groups, or the rows if there are none.
 * Crossed effects leave no groups to resample, so there it draws new responses from the fit.
 *
 * @param theta the estimates, on the user's scale
 * @param units each set of rows that is resampled whole; none to draw from the fit
 */
@SuppressWarnings("ArrayRecordComponent")
record MixedJob(
    FitSpec spec, Design design, Options options, boolean exact, double[] theta, int[][] units)
    implements TaskRunner.Job<Replicate> {
  private static final String STAGE = "bootstrap";

  static Resampling bootstrap(
      PreparedDesign problem, double[] theta, int count, @Nullable TaskRunner runner) {
    Design design = problem.design;
    MixedJob job =
        new MixedJob(
            problem.run.spec(),
            design,
            problem.options,
            problem.exact,
            theta,
            units(design.data()));
    if (job.units.length == 0) {
      problem
          .run
          .monitor()
          .warn(
              "The groups are crossed, so the bootstrap draws new responses from the fit, and takes the model for true.");
    }
    Replicates replicates = new Replicates(problem.run, runner);
    Collection<Replicate> results = replicates.run(STAGE, count, job).values();
    List<String> names = job.names();
    return new Resampling(
        results.isEmpty()
            ? List.of()
            : Replicates.intervals(
                job.figures(design, theta), at -> List.of(names.get(at)), at -> 1, results),
        List.of(),
        Map.of(),
        Optional.empty(),
        replicates.tallies());
  }

  @Override
  public Replicate run(int task, Device device, int threads, Cancellation cancellation) {
    long stream = Replicates.stream(spec, STAGE, task);
    Deviates random = new Deviates(stream);
    MixedData data = design.data();
    MixedData drawn =
        units.length > 0
            ? resample(random)
            : new MixedData(
                data.columns(),
                data.simulate(theta, random),
                data.trials(),
                data.offset(),
                data.terms(),
                data.family());
    if (Arrays.stream(drawn.successes()).allMatch(count -> count == 0)
        || IntStream.range(0, drawn.rows()).allMatch(row -> drawn.failures(row) == 0)) {
      return Replicate.failure();
    }
    try (Run run =
        Replicates.open(spec, Streams.child(stream, 0), false, device, threads, cancellation)) {
      Set<String> kept =
          IntStream.range(0, data.fixed())
              .filter(j -> theta[j] != 0)
              .mapToObj(design::name)
              .collect(Collectors.toSet());
      PreparedDesign problem =
          MixedFitter.withoutAliases(
                  new PreparedDesign(
                      run,
                      new Design(drawn, design.recipe(), 0, List.of()),
                      options,
                      exact && ExactLikelihood.obstacle(drawn).isEmpty()))
              .problem();
      Selected selected = MixedFitter.replicate(problem, kept);
      Set<Replicate.Trouble> troubles = Replicate.troublesOf(selected);
      if (problem.data().fixed() < data.fixed()) {
        troubles.add(Replicate.Trouble.CONSTANT_COLUMN);
      }
      return new Replicate(
          figures(problem.design, problem.basis.toUser(selected.solution().theta().toDense())),
          new double[0],
          troubles);
    } catch (InputException | Stopped unfit) {
      return Replicate.failure();
    }
  }

  /** The sets of rows that any effect links, if each is one level of some term. */
  private static int[][] units(MixedData data) {
    int[] linked = Folds.link(data, data.terms());
    Collection<List<Integer>> sets =
        IntStream.range(0, data.rows())
            .filter(row -> data.trials()[row] > 0)
            .boxed()
            .collect(Collectors.groupingBy(row -> linked[row], TreeMap::new, Collectors.toList()))
            .values();
    boolean nested =
        data.terms().stream().allMatch(RandomTerm.Grouped.class::isInstance)
            && (data.terms().isEmpty()
                || data.terms().stream().anyMatch(term -> term.levels() == sets.size()));
    return nested
        ? sets.stream()
            .map(rows -> rows.stream().mapToInt(Integer::intValue).toArray())
            .toArray(int[][]::new)
        : new int[0][];
  }

  /** A group that is drawn twice becomes two groups. */
  private MixedData resample(Deviates random) {
    MixedData data = design.data();
    int[][] chosen =
        IntStream.range(0, units.length)
            .mapToObj(draw -> units[(int) (random.uniform() * units.length)])
            .toArray(int[][]::new);
    int[] rows = Arrays.stream(chosen).flatMapToInt(Arrays::stream).toArray();
    List<RandomTerm> terms = new ArrayList<>();
    for (RandomTerm term : data.terms()) {
      RandomTerm.Grouped grouped = (RandomTerm.Grouped) term;
      Map<List<Integer>, Integer> levels = new HashMap<>();
      int[] level = new int[rows.length];
      for (int draw = 0, at = 0; draw < chosen.length; draw++) {
        for (int row : chosen[draw]) {
          level[at++] =
              levels.computeIfAbsent(List.of(draw, grouped.level()[row]), key -> levels.size());
        }
      }
      terms.add(
          new RandomTerm.Grouped(
              level, levels.size(), pick(grouped.loadings(), rows), grouped.correlated()));
    }
    return new MixedData(
        pick(data.columns(), rows),
        Arrays.stream(rows).map(row -> data.successes()[row]).toArray(),
        Arrays.stream(rows).map(row -> data.trials()[row]).toArray(),
        pick(new double[][] {data.offset()}, rows)[0],
        terms,
        data.family());
  }

  private static double[][] pick(double[][] columns, int[] rows) {
    return Arrays.stream(columns)
        .map(column -> Arrays.stream(rows).mapToDouble(row -> column[row]).toArray())
        .toArray(double[][]::new);
  }

  private List<String> names() {
    List<String> names =
        new ArrayList<>(design.recipe().effects().stream().map(Effect::name).toList());
    design
        .recipe()
        .groupings()
        .forEach(
            group ->
                group
                    .effects()
                    .forEach(
                        effect -> names.add("sd(" + effect.name() + "|" + group.name() + ")")));
    if (design.data().family().hasDispersion()) {
      names.add("dispersion");
    }
    return names;
  }

  /** In the order of {@link #names}, with NaN for a column that this fit lacks. */
  private SparseVector figures(Design fitted, double[] estimates) {
    Map<String, Double> byName = new HashMap<>();
    for (int j = 0; j < fitted.data().fixed(); j++) {
      byName.put(fitted.name(j), estimates[j]);
    }
    double[] sizes = fitted.data().sizes(estimates);
    if (fitted.data().family().hasDispersion()) {
      sizes[sizes.length - 1] = Math.pow(sizes[sizes.length - 1], -2);
    }
    return SparseVector.dense(
        DoubleStream.concat(
                design.recipe().effects().stream()
                    .mapToDouble(effect -> byName.getOrDefault(effect.name(), Double.NaN)),
                Arrays.stream(sizes))
            .toArray());
  }
}

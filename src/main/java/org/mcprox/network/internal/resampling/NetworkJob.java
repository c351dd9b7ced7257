package org.mcprox.network.internal.resampling;

import java.util.Arrays;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mcprox.backend.Device;
import org.mcprox.backend.internal.Deviates;
import org.mcprox.fit.TaskRunner;
import org.mcprox.fit.internal.Run;
import org.mcprox.fit.internal.resampling.Replicate;
import org.mcprox.fit.internal.resampling.Replicates;
import org.mcprox.internal.Streams;
import org.mcprox.network.internal.fitting.NetworkRefit;
import org.mcprox.solver.Cancellation;
import org.mcprox.solver.internal.SparseVector;

/**
 * A network's replicates of one kind: the same likelihood under other row weights. A result has the
 * standardized edges by the pairs of sites; those of a second group follow after all the pairs.
 */
@SuppressWarnings("ArrayRecordComponent")
record NetworkJob(Kind kind, NetworkRefit refit, boolean[] inFirst)
    implements TaskRunner.Job<Replicate> {
  enum Kind {
    BOOTSTRAP("bootstrap"),
    SUBSETS("case-drop"),
    GROUPS("groups"),
    PERMUTATIONS("permutations");

    final String stage;

    Kind(String stage) {
      this.stage = stage;
    }
  }

  /** As bootnet has them: ten shares from 5% to 75%. */
  static double dropped(int task) {
    return Math.round(1000 * (0.05 + 0.7 * (task % 10) / 9)) / 1000.0;
  }

  @Override
  public Replicate run(int task, Device device, int threads, Cancellation cancellation) {
    long stream = Replicates.stream(refit.spec(), kind.stage, task);
    Deviates random = new Deviates(stream);
    RowWeights people = new RowWeights(refit.data());
    double[] weights =
        switch (kind) {
          case BOOTSTRAP -> people.bootstrap(random);
          case SUBSETS ->
              people.subset((int) Math.round(people.total * (1 - dropped(task))), random);
          case GROUPS -> people.of(inFirst);
          case PERMUTATIONS -> people.subset(people.count(inFirst), random);
        };
    LongFunction<Run> open =
        side ->
            Replicates.open(
                refit.spec(),
                Streams.child(stream, side),
                kind == Kind.GROUPS,
                device,
                threads,
                cancellation);
    Replicate first = refit.on(weights, kind == Kind.SUBSETS, open.apply(0));
    return kind == Kind.BOOTSTRAP || kind == Kind.SUBSETS
        ? first
        : join(first, refit.on(people.rest(weights), false, open.apply(1)));
  }

  private static Replicate join(Replicate first, Replicate second) {
    int pairs = first.estimates().dimension();
    int[] indices =
        IntStream.concat(
                Arrays.stream(first.estimates().indices()),
                Arrays.stream(second.estimates().indices()).map(pair -> pairs + pair))
            .toArray();
    double[] values =
        DoubleStream.concat(
                Arrays.stream(first.estimates().values()),
                Arrays.stream(second.estimates().values()))
            .toArray();
    return new Replicate(
        new SparseVector(2 * pairs, indices, values),
        new double[0],
        Stream.concat(first.troubles().stream(), second.troubles().stream())
            .collect(Collectors.toSet()));
  }
}

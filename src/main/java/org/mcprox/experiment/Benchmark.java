package org.mcprox.experiment;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.backend.Device;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.Backends;
import org.mcprox.backend.internal.Traffic;
import org.mcprox.backend.internal.check.Workload;
import org.mcprox.backend.internal.cuda.CudaBackend;
import org.mcprox.fit.Estimator;
import org.mcprox.fit.Fit;
import org.mcprox.fit.FitSummary;
import org.mcprox.fit.GradientMethod;
import org.mcprox.io.internal.Messages;
import org.mcprox.io.internal.ResultFolder;
import org.mcprox.network.NetworkFit;
import org.mcprox.protein.Alignment;
import org.mcprox.simulate.MixedSimulator;
import org.mcprox.simulate.NetworkSimulator;
import org.mcprox.simulate.SimulatedNetwork;
import org.mcprox.solver.ProgressListener;
import org.mcprox.solver.internal.SolverSettings;

/** Times an estimator on a simulated problem, and a peer's program on the same data. */
public final class Benchmark {
  /** The kinds of problem, with their default sizes. */
  public enum Kind {
    /** The paper's Potts example, for the automatic solver and for Solver 2. */
    POTTS(200, PottsTrial.ROWS, Workload.PAPER_POTTS),
    /** A sparse Ising network. */
    ISING(200, 5000, Workload.SPARSE_ISING),
    /** The paper's logistic example. */
    MIXED(1000, 500, Workload.MIXED_SWEEP),
    /** A full Potts model of a protein family. */
    PROTEIN(53, 2000, Workload.FULL_POTTS_53);

    private final int size;
    private final int rows;
    private final Workload kernel;

    Kind(int size, int rows, Workload kernel) {
      this.kernel = kernel;
      this.size = size;
      this.rows = rows;
    }
  }

  /** A solver is run again only while its runs have taken less than this. */
  private static final double PATIENCE_SECONDS = 10;

  private static final int MOST_RUNS = 3;
  private static final Duration KERNEL_TIME = Duration.ofMillis(300);

  private final Kind kind;
  private int size;
  private int rows;
  private int groups = 5;
  private int multiprocessors;
  private long seed = 1;
  private int threads = Runtime.getRuntime().availableProcessors();
  private double lambda = Double.NaN;
  private double tolerance = SolverSettings.DEFAULT_TOLERANCE;
  private Device device = Device.AUTO;
  private GradientMethod gradient = GradientMethod.MCMC;
  private ProgressListener listener = progress -> {};
  private @Nullable Alignment family;
  private @Nullable Path peer;

  private Benchmark(Kind kind) {
    this.kind = kind;
    size = kind.size;
    rows = kind.rows;
  }

  public static Benchmark of(Kind kind) {
    return new Benchmark(kind);
  }

  /** Nodes, covariates or sites. */
  public Benchmark size(int p) {
    size = p;
    return this;
  }

  public Benchmark rows(int count) {
    rows = count;
    return this;
  }

  /** The mixed model's groups. The default is 5. */
  public Benchmark groups(int count) {
    require(Kind.MIXED, "groups");
    groups = count;
    return this;
  }

  /** A real family, in place of the simulated one. */
  public Benchmark alignment(Alignment alignment) {
    require(Kind.PROTEIN, "an alignment");
    family = alignment;
    return this;
  }

  /** In place of the default, which suits the problem's size. */
  public Benchmark lambda(double value) {
    lambda = value;
    return this;
  }

  public Benchmark seed(long value) {
    seed = value;
    return this;
  }

  public Benchmark threads(int count) {
    threads = count;
    return this;
  }

  public Benchmark tolerance(double standardErrors) {
    tolerance = standardErrors;
    return this;
  }

  public Benchmark device(Device where) {
    device = where;
    return this;
  }

  /** The default is {@link GradientMethod#MCMC}, which is what a device is for. */
  public Benchmark gradient(GradientMethod method) {
    gradient = method;
    return this;
  }

  /**
   * Runs as many chains as a GPU with so many multiprocessors would, to time the host's work then.
   */
  public Benchmark fill(int count) {
    if (count < 1 || count > 1024) {
      throw new InputException("--fill takes from 1 to 1024 multiprocessors, not " + count + ".");
    }
    multiprocessors = count;
    return this;
  }

  public Benchmark onProgress(ProgressListener progress) {
    listener = progress;
    return this;
  }

  /**
   * A program to time too. It is run as {@code PROGRAM DATA 20 2 none} for Potts, where it must
   * print Solver 2's edges; with plmc's options for a protein; and else as {@code PROGRAM DATA
   * LAMBDA}.
   */
  public Benchmark peer(Path program) {
    if (!Files.isRegularFile(program) || !Files.isExecutable(program)) {
      throw new InputException("The peer " + program + " is not a program that can be run.");
    }
    peer = program;
    return this;
  }

  private void require(Kind wanted, String what) {
    if (kind != wanted) {
      throw new InputException(
          "Only the " + wanted.name().toLowerCase(Locale.ROOT) + " benchmark takes " + what + ".");
    }
  }

  public BenchmarkResult run() {
    if (peer != null && kind == Kind.POTTS && !Double.isNaN(lambda)) {
      throw new InputException("The Potts peer works out the paper's lambda itself: give none.");
    }
    Problem problem = problem();
    double penalty = Double.isNaN(lambda) ? problem.lambda() : lambda;
    PeakMemory.resetHeap();
    List<Measurement> measurements = new ArrayList<>();
    Fit fit = measure(problem, penalty, Trial.Solver.AUTOMATIC, measurements);
    if (kind == Kind.POTTS) {
      fit = measure(problem, penalty, PottsTrial.second(size), measurements);
    }
    long heap = PeakMemory.heap();
    long resident = PeakMemory.resident();
    FitSummary summary = fit.summary();
    return new BenchmarkResult(
        String.format(Locale.ROOT, "%s, lambda = %.4g", problem.description(), summary.lambda()),
        summary.device() + " (" + summary.kernels() + ")",
        threads,
        kind.kernel.title(),
        kernelRate(Device.parse(summary.device())),
        kind == Kind.MIXED ? "PG draws" : "site updates",
        peer == null ? "" : compare(peer, problem, fit, measurements),
        List.copyOf(measurements),
        resident,
        heap);
  }

  private double kernelRate(Device used) {
    try (Backend backend = Backends.open(used, threads, 0, listener::onWarning)) {
      boolean standIn = backend instanceof CudaBackend gpu && gpu.info().isStandIn();
      return standIn ? Double.NaN : kind.kernel.rate(backend, KERNEL_TIME);
    }
  }

  private Problem problem() {
    return switch (kind) {
      case POTTS ->
          Problem.potts(draw(NetworkSimulator.potts(size, PottsTrial.STATES)), PottsTrial.STATES);
      case ISING -> Problem.ising(draw(NetworkSimulator.ising(size)));
      case MIXED ->
          Problem.mixed(MixedSimulator.logistic(size).groups(groups).seed(seed).draw(rows), groups);
      case PROTEIN ->
          Problem.protein(
              family != null
                  ? family
                  : Problem.family(draw(NetworkSimulator.potts(size, 20).strength(0.7))));
    };
  }

  private SimulatedNetwork draw(NetworkSimulator simulator) {
    return simulator.seed(seed).threads(threads).draw(rows);
  }

  /** Adds the solver's measurement, and returns its fit, which is the same in every run. */
  private Fit measure(Problem problem, double penalty, Trial.Solver solver, List<Measurement> to) {
    PhaseClock first = new PhaseClock(listener, multiprocessors);
    Fit fit = solve(problem, penalty, solver, first);
    FitSummary summary = fit.summary();
    if (!summary.status().isComplete()) {
      listener.onWarning(summary.verdict());
    }
    double fastest = summary.seconds();
    PhaseClock best = first;
    double spent = fastest;
    for (int run = 1; run < MOST_RUNS && spent < PATIENCE_SECONDS; run++) {
      PhaseClock clock = new PhaseClock(listener, multiprocessors);
      double seconds = solve(problem, penalty, solver, clock).summary().seconds();
      spent += seconds;
      if (seconds < fastest) {
        fastest = seconds;
        best = clock;
      }
    }
    Traffic traffic = best.meter().traffic().orElse(new Traffic(0, 0));
    to.add(
        new Measurement(
            solver.name(),
            summary.status().name().toLowerCase(Locale.ROOT),
            fastest,
            summary.seconds(),
            summary.iterations(),
            (double) summary.samples() * problem.workPerSample(),
            best.phases(fastest),
            Math.max(0, fastest - best.meter().busySeconds()),
            traffic.launches(),
            traffic.bytesCopied()));
    return fit;
  }

  private Fit solve(Problem problem, double penalty, Trial.Solver solver, PhaseClock clock) {
    Estimator<?> estimator = solver.applyTo(problem.estimator().get());
    if (!Double.isNaN(penalty)) {
      estimator.lambda(penalty);
    }
    estimator.gradient(gradient).tolerance(tolerance).device(device).seed(seed).threads(threads);
    return estimator.onProgress(clock).fit();
  }

  private String compare(Path program, Problem problem, Fit fit, List<Measurement> measurements) {
    try (Peer other = new Peer(program)) {
      Path data = other.file(kind == Kind.PROTEIN ? "data.fasta" : "data.csv");
      ResultFolder.writeFile(data, problem.file());
      Measurement theirs =
          other.run(
              switch (kind) {
                case POTTS -> List.of(data, problem.states(), 2, "none");
                case PROTEIN ->
                    List.of("-c", "couplings.txt", "-le", 16, "-lh", 0.01, "-m", 100, data);
                default -> List.of(data, fit.summary().lambda());
              });
      Measurement ours = measurements.get(measurements.size() - 1);
      measurements.add(theirs);
      return String.format(
              Locale.ROOT,
              "The peer took %.1f times as long as the fastest run of %s, and %.1f times the first.",
              theirs.seconds() / ours.seconds(),
              kind == Kind.POTTS ? ours.solver() : "the automatic solver",
              theirs.seconds() / ours.firstSeconds())
          + (kind == Kind.POTTS ? other.compareEdges((NetworkFit) fit) : "");
    } catch (IOException e) {
      throw new InputException("Cannot run the peer " + program + ": " + Messages.reason(e), e);
    }
  }
}

package org.mcprox.fit.internal;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.BackendMeter;
import org.mcprox.backend.internal.Backends;
import org.mcprox.backend.internal.KernelsUsed;
import org.mcprox.fit.CloseCall;
import org.mcprox.fit.GradientMethod;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.PathPoint;
import org.mcprox.fit.Selection;
import org.mcprox.internal.Stops;
import org.mcprox.io.internal.ResultFolder;
import org.mcprox.solver.internal.Checkpoints;
import org.mcprox.solver.internal.Ending;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.SolverContext;
import org.mcprox.solver.internal.Stage;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Stopped;

/** One fit in progress: its device, its monitor and its checkpoints. */
public final class Run implements AutoCloseable {
  private final FitSettings settings;
  private final FitSpec spec;
  private final Backend backend;
  private final @Nullable CheckpointFile checkpoint;
  private final SolverContext context;

  private Run(
      FitSettings settings, String inputHash, Map<String, String> options, Backend backend) {
    this.settings = settings;
    spec = settings.spec(inputHash, options);
    this.backend = backend;
    Consumer<String> notes = settings.solver().listener()::onWarning;
    Path folder = settings.checkpointFolder();
    CheckpointFile file = folder == null ? null : new CheckpointFile(folder, identity(), notes);
    State saved = null;
    if (file != null && settings.resume() && file.exists()) {
      saved = file.read();
    } else if (file != null && settings.resume()) {
      notes.accept(
          "there is no checkpoint in " + folder + ", so the fit starts from the beginning");
    } else if (file != null && file.exists()) {
      notes.accept("starting over: --resume would go on from the checkpoint in " + folder);
    }
    checkpoint = file;
    Monitor monitor = new Monitor(settings.solver());
    Checkpoints checkpoints =
        new Checkpoints(
            settings.solver().seed(), monitor, file == null ? null : file::write, saved);
    context = new SolverContext(settings.solver(), monitor, checkpoints);
  }

  /**
   * Opens the device and any checkpoint, and starts the clock.
   *
   * @param options each of the model's own options that the result depends on, by a plural name
   *     that completes "it was made with other ...", such as "columns"
   * @param updates see {@link Backends#open}
   */
  public static Run open(
      FitSettings settings, String inputHash, Map<String, String> options, double updates) {
    if (settings.checkpointFolder() != null) {
      ResultFolder.checkWritable(settings.checkpointFolder());
    }
    Backend backend =
        Backends.open(
            settings.device(),
            settings.threads(),
            updates,
            settings.solver().listener()::onWarning);
    if (settings.solver().listener() instanceof BackendMeter.Owner owner) {
      backend = owner.meter().watch(backend);
    }
    try {
      return new Run(settings, inputHash, options, backend);
    } catch (RuntimeException | Error e) {
      backend.close();
      throw e;
    }
  }

  public FitSettings settings() {
    return settings;
  }

  public Backend backend() {
    return backend;
  }

  public SolverContext context() {
    return context;
  }

  public Monitor monitor() {
    return context.monitor();
  }

  public FitSpec spec() {
    return spec;
  }

  /**
   * Runs work that keeps no progress as a stage, from the stage's stream. It may be {@link
   * Stopped}.
   */
  public State stage(Stage stage, LongFunction<State> work) {
    return context
        .checkpoints()
        .stage(
            stage,
            (stream, progress) -> {
              monitor().check();
              return Stops.during(monitor()::check, () -> work.apply(stream));
            });
  }

  /** The result of work that a fit can do without, or null if the run has been stopped. */
  public <T> @Nullable T unlessStopped(Supplier<@Nullable T> work) {
    try {
      return monitor().wasStopped() ? null : work.get();
    } catch (Stopped stop) {
      return null;
    }
  }

  /** Estimates a log-likelihood as a {@link #stage}. */
  public LogLikelihood logLikelihood(Stage stage, LongFunction<LogLikelihood> estimate) {
    State result =
        stage(
            stage,
            stream -> {
              LogLikelihood value = estimate.apply(stream);
              return new State().put("value", value.value()).put("error", value.standardError());
            });
    return new LogLikelihood(result.number("value"), result.number("error"));
  }

  /**
   * Ends the run. If any stage was stopped, the summary says so whatever the status given.
   *
   * @param path empty if lambda was given
   */
  public RunSummary summarize(
      Ending ending,
      double lambda,
      boolean exact,
      @Nullable LogLikelihood logLikelihood,
      List<PathPoint> path,
      List<CloseCall> closeCalls) {
    Monitor monitor = monitor();
    context.checkpoints().flush();
    Stopped stop = monitor.stop();
    Ending last = stop == null ? ending : stop.ending();
    return new RunSummary(
        last.status(),
        last.verdict(),
        monitor.samples(),
        monitor.seconds(),
        monitor.trace(),
        monitor.warnings(),
        lambda,
        backend.name(),
        exact ? KernelsUsed.NONE : backend.kernels(),
        exact ? GradientMethod.EXACT : GradientMethod.MCMC,
        settings.solver().seed(),
        Optional.ofNullable(logLikelihood),
        path.isEmpty() ? Optional.empty() : Optional.of(spec.selection()),
        path,
        closeCalls,
        !path.isEmpty() && spec.selection() == Selection.EBIC
            ? OptionalDouble.of(spec.gamma())
            : OptionalDouble.empty(),
        spec.inputHash(),
        stop == null ? checkpoint : null);
  }

  @Override
  public void close() {
    backend.close();
  }

  private Map<String, String> identity() {
    Map<String, String> identity = spec.identity();
    identity.put("--device", backend.name().replaceAll(":.*", ""));
    return identity;
  }
}

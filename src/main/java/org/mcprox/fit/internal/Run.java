package org.mcprox.fit.internal;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.BackendMeter;
import org.mcprox.backend.internal.Backends;
import org.mcprox.backend.internal.KernelsUsed;
import org.mcprox.fit.GradientMethod;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.io.internal.Labels;
import org.mcprox.io.internal.ResultFolder;
import org.mcprox.solver.Status;
import org.mcprox.solver.internal.Checkpoints;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.Schedules;
import org.mcprox.solver.internal.SolverContext;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Stopped;

/** One fit in progress: its device, its monitor and its checkpoints. */
public final class Run implements AutoCloseable {
  private final FitSettings settings;
  private final String inputHash;
  private final Backend backend;
  private final @Nullable CheckpointFile checkpoint;
  private final SolverContext context;

  private Run(
      FitSettings settings, String inputHash, Map<String, String> options, Backend backend) {
    this.settings = settings;
    this.inputHash = inputHash;
    this.backend = backend;
    Consumer<String> notes = settings.solver().listener()::onWarning;
    Path folder = settings.checkpointFolder();
    CheckpointFile file =
        folder == null ? null : new CheckpointFile(folder, identity(options), notes);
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

  /**
   * Runs work that keeps no progress as a stage, from the stage's stream. Null if it was stopped.
   */
  public @Nullable State stage(LongFunction<State> work) {
    try {
      return context
          .checkpoints()
          .stage(
              (stream, progress) -> {
                monitor().check();
                return work.apply(stream);
              });
    } catch (Stopped stop) {
      return null;
    }
  }

  /** Estimates a log-likelihood as a {@link #stage}. */
  public @Nullable LogLikelihood logLikelihood(LongFunction<LogLikelihood> estimate) {
    State result =
        stage(
            stream -> {
              long start = System.nanoTime();
              LogLikelihood value = estimate.apply(stream);
              monitor().charge("likelihood", start);
              return new State().put("value", value.value()).put("error", value.standardError());
            });
    return result == null
        ? null
        : new LogLikelihood(result.number("value"), result.number("error"));
  }

  /**
   * Ends the run. If any stage was stopped, the summary says so whatever the status given.
   *
   * @param path null if lambda was given
   */
  public RunSummary summarize(
      Status status,
      String verdict,
      double lambda,
      boolean exact,
      @Nullable LogLikelihood logLikelihood,
      @Nullable LambdaPath path) {
    Monitor monitor = monitor();
    Stopped stop = monitor.stop();
    return new RunSummary(
        stop == null ? status : stop.status(),
        stop == null ? verdict : stop.verdict(),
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
        path == null ? Optional.empty() : Optional.of(settings.selection()),
        path == null ? List.of() : path.points(),
        inputHash,
        stop == null ? checkpoint : null);
  }

  @Override
  public void close() {
    backend.close();
  }

  private Map<String, String> identity(Map<String, String> options) {
    Map<String, String> identity = new LinkedHashMap<>();
    identity.put("data", inputHash);
    identity.putAll(new TreeMap<>(options));
    identity.put("--lambda", settings.hasLambda() ? Labels.spell(settings.lambda()) : "none");
    identity.put("--select", settings.selection().name());
    identity.put("--gradient", settings.gradient().name());
    identity.put("--tol", Labels.spell(settings.solver().tolerance()));
    identity.put("--seed", Long.toString(settings.solver().seed()));
    identity.put("--device", backend.name().replaceAll(":.*", ""));
    Schedules schedules = settings.solver().schedules();
    identity.put("--step", schedules == null ? "none" : schedules.step().toString());
    if (schedules != null) {
      identity.put("--batch", String.valueOf(schedules.batch()));
      identity.put("--average", String.valueOf(schedules.average()));
      identity.put("--iterations", Integer.toString(schedules.iterations()));
    }
    return identity;
  }
}

package org.mcprox.fit.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.mcprox.InputException;
import org.mcprox.io.internal.Messages;
import org.mcprox.io.internal.ResultFolder;
import org.mcprox.solver.internal.Checkpoints;
import org.mcprox.solver.internal.Stage;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.StateFile;

/** The file checkpoint.bin: a run's state, beside what the run was of. */
public final class CheckpointFile {
  private final Path file;
  private final Map<String, String> identity;
  private final Consumer<String> notes;
  private boolean failed;

  /** The identity has an entry, named as the user knows it, for all that the result depends on. */
  CheckpointFile(Path folder, Map<String, String> identity, Consumer<String> notes) {
    this.file = folder.resolve("checkpoint.bin");
    this.identity = identity;
    this.notes = notes;
  }

  boolean exists() {
    return Files.exists(file);
  }

  /** Refuses a checkpoint of another run. */
  State read() {
    State saved = StateFile.read(file);
    State was = saved.child("identity");
    for (Map.Entry<String, String> entry : identity.entrySet()) {
      // An option that is newer than the checkpoint has no entry in it.
      if (was.has(entry.getKey()) && !was.text(entry.getKey()).equals(entry.getValue())) {
        throw new InputException(
            "cannot resume from "
                + file
                + ": it was made with other "
                + entry.getKey()
                + " ("
                + Messages.quote(was.text(entry.getKey()))
                + ", now "
                + Messages.quote(entry.getValue())
                + "). Use the same data and options, or leave out --resume.");
      }
    }
    State run = saved.child("run");
    return run.has("inherited") ? run : migrated(run, was);
  }

  /** A failure is told once, and does not cost the fit. */
  void write(State run) {
    State names = new State();
    identity.forEach(names::put);
    try {
      ResultFolder.writeFile(
          file, out -> StateFile.write(new State().put("identity", names).put("run", run), out));
    } catch (InputException e) {
      if (!failed) {
        notes.accept("going on without a new checkpoint. " + e.getMessage());
      }
      failed = true;
    }
  }

  /** For when the result is safely written. */
  public void delete() {
    try {
      Files.deleteIfExists(file);
    } catch (IOException e) {
      notes.accept("cannot remove " + file + ": " + Messages.reason(e));
    }
  }

  /**
   * Format 1 listed its stages in order. The paper's algorithm and the protein solver had one, and
   * go on from it. Any other fit starts again from the latest estimate.
   */
  private static State migrated(State run, State identity) {
    List<State> stages = new ArrayList<>(run.children("finished"));
    State finished = new State();
    State progress = new State();
    State inherited = new State();
    boolean unfinished = stages.isEmpty() && run.has("progress");
    State first =
        unfinished ? run.child("progress") : stages.isEmpty() ? new State() : stages.get(0);
    if (!identity.text("--step").equals("none") || first.has("oracle")) {
      if (unfinished) {
        progress.put(Stage.FIT.key(), first);
      } else if (!stages.isEmpty()) {
        boolean exact = run.child("monitor").whole("samples") == 0;
        finished.put(
            Stage.FIT.key(),
            first.put("exact", exact).put("shortfall", 0.0).put("curvatures", new double[0]));
      }
    } else {
      if (run.has("progress")) {
        stages.add(run.child("progress"));
      }
      for (State stage : stages) {
        inherited = stage.has("theta") ? stage.child("theta") : inherited;
      }
    }
    return Checkpoints.of(finished, progress, inherited, run.child("monitor"));
  }
}

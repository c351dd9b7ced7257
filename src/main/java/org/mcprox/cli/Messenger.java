package org.mcprox.cli;

import java.io.Console;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import org.mcprox.io.internal.ModelFile;
import org.mcprox.solver.Progress;
import org.mcprox.solver.ProgressListener;

/** All that goes to standard error: notes, warnings, and on a terminal a progress bar. */
final class Messenger implements ProgressListener, AutoCloseable {
  private static final long REDRAW_NANOS = 100_000_000;
  private static final long NOTE_NANOS = 15_000_000_000L;
  private static final int BAR = 20;
  private static final int WIDTH = 79;

  private final PrintWriter err;
  private final boolean quiet;
  private final boolean animated;
  private final long started = System.nanoTime();
  private final Set<String> warned = new HashSet<>();
  private long drawnAt = started - REDRAW_NANOS;
  private boolean drawn;
  private long notedAt = started;

  /** Quiet leaves the warnings alone. */
  Messenger(PrintWriter err, boolean quiet) {
    this(err, quiet, isTerminal());
  }

  Messenger(PrintWriter err, boolean quiet, boolean terminal) {
    this.err = err;
    this.quiet = quiet;
    this.animated = terminal && !quiet;
  }

  /** Java cannot ask this of standard error, so the launcher says. */
  @SuppressWarnings("SystemConsoleNull") // It is null before Java 22, and asked from then on.
  private static boolean isTerminal() {
    String said = System.getProperty("mcprox.terminal");
    if (said != null) {
      return said.equals("true") && !"dumb".equals(System.getenv("TERM"));
    }
    Console console = System.console();
    try {
      return console != null && (Boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException beforeJava22) {
      return true;
    }
  }

  synchronized void note(String text) {
    if (!quiet) {
      erase();
      err.println(text);
      err.flush();
    }
  }

  @Override
  public synchronized void onWarning(String warning) {
    if (warned.add(warning)) {
      erase();
      err.println("Warning: " + warning);
      err.flush();
    }
  }

  @Override
  public void onIteration(Progress progress) {
    if (animated) {
      show(
          progress.stage(),
          progress.fraction(),
          "iteration " + progress.iteration() + ", " + progress.nonZeros() + " non-zero");
    }
  }

  /** With no terminal, as in a batch job's log, it says so now and then. */
  @Override
  public synchronized void onTask(String stage, int done, int total, double secondsLeft) {
    long left = Math.round(secondsLeft);
    String detail =
        done
            + " of "
            + total
            + ", about "
            + (left < 120 ? left + " s" : left / 60 + " min")
            + " left";
    show(stage, (double) done / total, detail);
    if (!animated && System.nanoTime() - notedAt > NOTE_NANOS) {
      notedAt = System.nanoTime();
      note(stage + ": " + detail);
    }
  }

  /** Draws the bar, at most ten times a second. */
  synchronized void show(String stage, double fraction, String detail) {
    long now = System.nanoTime();
    if (animated && now - drawnAt >= REDRAW_NANOS) {
      int filled = (int) Math.round(BAR * Math.max(0, Math.min(1, fraction)));
      String bar = "[" + "#".repeat(filled) + "-".repeat(BAR - filled) + "] ";
      String line = bar + (now - started) / 1_000_000_000 + " s, " + stage + ": " + detail;
      err.print("\r" + (line + " ".repeat(WIDTH)).substring(0, WIDTH));
      err.flush();
      drawnAt = now;
      drawn = true;
    }
  }

  /** Takes the bar off the screen, so that other text can follow. */
  synchronized void erase() {
    if (drawn) {
      err.print("\r" + " ".repeat(WIDTH) + "\r");
      err.flush();
      drawn = false;
    }
  }

  @Override
  public void close() {
    erase();
  }

  /** What comes of a model is no better than its fit. */
  void warnOfFailure(Path fit, ModelFile model) {
    String failure = model.failure();
    if (!failure.isEmpty()) {
      onWarning("the fit in " + fit + " fell short, so this may be wrong too. " + failure);
    }
  }
}

package org.mcprox.cli;

import org.mcprox.solver.Cancellation;

/** While it is open, Ctrl-C and SIGTERM cancel the fit and let the command write what it has. */
final class Interruption implements AutoCloseable {
  private static volatile boolean signalled;

  private final Cancellation cancellation = new Cancellation();
  private final Thread hook;

  Interruption(Messenger messenger) {
    Thread command = Thread.currentThread();
    hook = new Thread(() -> cancelAndWait(command, messenger), "mcprox-interruption");
    Runtime.getRuntime().addShutdownHook(hook);
  }

  /** Ends the process. After a signal the JVM is already on its way out, with the wrong code. */
  static void exit(int code) {
    if (signalled) {
      Runtime.getRuntime().halt(code);
    }
    System.exit(code);
  }

  Cancellation cancellation() {
    return cancellation;
  }

  private void cancelAndWait(Thread command, Messenger messenger) {
    signalled = true;
    cancellation.cancel();
    messenger.note(
        "Stopping with the best fit so far." + (releaseCtrlC() ? " Ctrl-C again to quit." : ""));
    try {
      command.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** The JVM ignores a second Ctrl-C unless it is handed back to the operating system. */
  private static boolean releaseCtrlC() {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      Object interrupt = signal.getConstructor(String.class).newInstance("INT");
      Object standard = handler.getField("SIG_DFL").get(null);
      signal.getMethod("handle", signal, handler).invoke(null, interrupt, standard);
      return true;
    } catch (ReflectiveOperationException e) {
      return false;
    }
  }

  @Override
  public void close() {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException shuttingDown) {
      signalled = true;
    }
  }
}

package org.mcprox.cli;

/** What the process returns. Scripts rely on these numbers. */
final class ExitCode {
  static final int DONE = 0;
  static final int BUG = 1;
  static final int BAD_INPUT = 2;
  static final int NOT_CONVERGED = 3;
  static final int NO_DEVICE = 4;

  private ExitCode() {}
}

package org.mcprox.cli;

import org.mcprox.backend.Device;
import org.mcprox.internal.Workers;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** Where and how a command that draws samples runs. */
final class RunOptions {
  @Option(
      names = "--device",
      paramLabel = "NAME",
      description = "auto (the default), cpu, cuda or cuda:N.")
  Device device = Device.AUTO;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Default: every core. The results do not depend on it.")
  int threads = Runtime.getRuntime().availableProcessors();

  @Option(names = "--seed", paramLabel = "N", description = "Default 1.")
  long seed = 1;

  @Option(
      names = {"-q", "--quiet"},
      description = "No progress and no notes. Warnings are still shown.")
  boolean quiet;

  /** The first thing that a command asks for, so it also checks these options. */
  Messenger messenger(CommandSpec spec) {
    Workers.checkCount(threads);
    return new Messenger(spec.commandLine().getErr(), quiet);
  }
}

package org.mcprox.cli;

import java.util.List;

/** The subcommands by name, so that a run loads and inspects only the one that it needs. */
final class Commands {
  /** In the order of the help page. */
  static final List<String> NAMES =
      List.of(
          "network",
          "mixed",
          "protein",
          "sample",
          "predict",
          "compare",
          "simulate",
          "reproduce",
          "bench",
          "devices",
          "completion");

  private Commands() {}

  static Object create(String name) {
    return switch (name) {
      case "network" -> new NetworkCommand();
      case "mixed" -> new MixedCommand();
      case "protein" -> new ProteinCommand();
      case "sample" -> new SampleCommand();
      case "predict" -> new PredictCommand();
      case "compare" -> new CompareCommand();
      case "simulate" -> new SimulateCommand();
      case "reproduce" -> new ReproduceCommand();
      case "bench" -> new BenchCommand();
      case "devices" -> new DevicesCommand();
      case "completion" -> new CompletionCommand();
      default -> throw new IllegalArgumentException(name);
    };
  }
}

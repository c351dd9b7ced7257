package org.mcprox.cli;

import java.util.List;
import java.util.Optional;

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
          "simulate",
          "reproduce",
          "bench",
          "devices",
          "completion");

  private Commands() {}

  /** An instance of the class named for the command: {@code NetworkCommand} for "network". */
  static Optional<Object> create(String name) {
    String type = Character.toUpperCase(name.charAt(0)) + name.substring(1) + "Command";
    try {
      return Optional.of(
          Class.forName("org.mcprox.cli." + type).getDeclaredConstructor().newInstance());
    } catch (ClassNotFoundException e) {
      return Optional.empty();
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }
}

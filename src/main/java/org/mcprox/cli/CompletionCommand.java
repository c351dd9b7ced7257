package org.mcprox.cli;

import java.util.concurrent.Callable;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code mcprox completion}: the script that completes commands and options in a shell. */
@Command(
    name = "completion",
    description = "Print a tab-completion script for bash and zsh.",
    footer = {
      "%nExamples:",
      "  source <(mcprox completion)",
      "  mcprox completion > ~/.local/share/bash-completion/completions/mcprox"
    })
final class CompletionCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Override
  public Integer call() {
    spec.commandLine().getOut().print(AutoComplete.bash("mcprox", Main.parser()));
    return ExitCode.DONE;
  }
}

package org.mcprox.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;
import org.mcprox.InputException;
import org.mcprox.backend.DeviceException;
import org.mcprox.io.internal.Messages;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns whatever a command threw into one message and an exit code. */
final class Failure {
  private Failure() {}

  static int report(Throwable thrown, PrintWriter err) {
    int code = ExitCode.BAD_INPUT;
    String message;
    if (thrown instanceof ParameterException e) {
      message = usage(e);
    } else if (thrown instanceof InputException) {
      message = thrown.getMessage();
    } else if (thrown instanceof DeviceException) {
      message = thrown.getMessage();
      code = ExitCode.NO_DEVICE;
    } else if (thrown instanceof IOException e) {
      message = describe(e);
    } else if (thrown instanceof UncheckedIOException e && e.getCause() != null) {
      message = describe(e.getCause());
    } else if (thrown instanceof OutOfMemoryError) {
      message =
          "out of memory: Java may use "
              + (Runtime.getRuntime().maxMemory() >> 20)
              + " MB. Give it more, as in JAVA_OPTS=-Xmx16g, or make the problem smaller";
    } else {
      err.println("mcprox: internal error. Please report it, with the command and these lines:");
      thrown.printStackTrace(err);
      err.flush();
      return ExitCode.BUG;
    }
    err.println("mcprox: " + message);
    err.flush();
    return code;
  }

  private static String usage(ParameterException e) {
    CommandLine command = e.getCommandLine();
    String hint = "";
    if (e instanceof UnmatchedArgumentException unmatched
        && !unmatched.getSuggestions().isEmpty()) {
      hint = "Did you mean " + String.join(" or ", unmatched.getSuggestions()) + "? ";
    }
    String name = command.getCommandSpec().qualifiedName();
    return e.getMessage() + System.lineSeparator() + hint + "See '" + name + " --help'.";
  }

  private static String describe(IOException e) {
    String file = e instanceof FileSystemException failed ? failed.getFile() + ": " : "";
    return file + Messages.reason(e);
  }
}

package org.mcprox.cli;

import java.io.IOException;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.mcprox.InputException;
import org.mcprox.backend.Device;
import org.mcprox.internal.Version;
import org.mcprox.solver.Schedule;
import picocli.CommandLine;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.TypeConversionException;

/** The entry point of the command line. */
public final class Main {
  private static final String[] FOOTER = {
    "",
    "Examples:",
    "  mcprox network answers.csv --out fit",
    "  mcprox mixed visits.csv --formula 'y ~ . + (1|patient)' --out fit",
    "  mcprox protein family.fasta --out fit",
    "  mcprox sample fit -n 1000 --out new.csv",
    "",
    "'mcprox COMMAND --help' lists a command's options.",
    "Exit codes: 0 done, 2 bad option or input, 3 not converged, 4 no such device."
  };

  private Main() {}

  public static void main(String[] args) throws IOException {
    // Spare picocli its search for Groovy, SQL and date classes.
    System.setProperty("picocli.disable.closures", "true");
    System.setProperty("picocli.converters.excludes", "java[.](sql|time)[.].*");
    String warmUpFolder = System.getProperty("mcprox.warm.up");
    if (warmUpFolder != null) {
      WarmUp.run(Path.of(warmUpFolder));
      System.exit(ExitCode.DONE);
    }
    Interruption.exit(run(writer(System.out, "stdout"), writer(System.err, "stderr"), args));
  }

  /** In the encoding that the terminal expects, which from Java 18 on is not the default one. */
  private static PrintWriter writer(PrintStream stream, String name) {
    String encoding =
        System.getProperty(name + ".encoding", System.getProperty("sun." + name + ".encoding"));
    boolean known = encoding != null && Charset.isSupported(encoding);
    return new PrintWriter(
        stream, true, known ? Charset.forName(encoding) : Charset.defaultCharset());
  }

  /** Runs one command line and returns its exit code. */
  static int run(PrintWriter out, PrintWriter err, String... args) {
    try {
      Thread vectors = new VectorModule();
      vectors.start();
      CommandLine root = parser(args).setOut(out).setErr(err);
      ParseResult parsed = root.parseArgs(args);
      if (CommandLine.printHelpIfRequested(parsed)) {
        return ExitCode.DONE;
      }
      List<CommandLine> chain = parsed.asCommandLineList();
      CommandLine last = chain.get(chain.size() - 1);
      if (!(last.getCommand() instanceof Callable<?> command)) {
        String choices = String.join(", ", last.getSubcommands().keySet());
        throw new ParameterException(last, "name one of: " + choices);
      }
      vectors.join();
      return command.call() instanceof Integer code ? code : ExitCode.DONE;
    } catch (Exception | OutOfMemoryError e) {
      return Failure.report(e, err);
    } finally {
      out.flush();
      err.flush();
    }
  }

  /** A parser that knows the command which the arguments start with, or else every command. */
  static CommandLine parser(String... args) {
    CommandSpec spec = CommandSpec.create().name("mcprox").version("mcprox " + Version.NUMBER);
    spec.usageMessage()
        .description("Fits sparse models whose likelihood cannot be computed.")
        .footer(FOOTER);
    spec.addOption(
        OptionSpec.builder("-V", "--version")
            .versionHelp(true)
            .description("Show the version.")
            .build());
    CommandLine root = new CommandLine(spec);
    boolean named = args.length > 0 && Commands.NAMES.contains(args[0]);
    for (String name : named ? List.of(args[0]) : Commands.NAMES) {
      root.addSubcommand(name, Commands.create(name));
    }
    complete(root);
    return root.setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setOverwrittenOptionsAllowed(true)
        .registerConverter(Device.class, converter(Device::parse))
        .registerConverter(Schedule.class, converter(Schedule::parse));
  }

  private static void complete(CommandLine command) {
    CommandSpec spec = command.getCommandSpec();
    if (spec.findOption("--help") == null) {
      spec.addOption(
          OptionSpec.builder("-h", "--help")
              .usageHelp(true)
              .description("Show this help.")
              .build());
    }
    spec.usageMessage().sortOptions(false).abbreviateSynopsis(true).longOptionsMaxWidth(24);
    for (CommandLine subcommand : command.getSubcommands().values()) {
      complete(subcommand);
    }
  }

  private static <T> ITypeConverter<T> converter(Function<String, T> parse) {
    return text -> {
      try {
        return parse.apply(text);
      } catch (InputException e) {
        throw new TypeConversionException(e.getMessage());
      }
    };
  }
}

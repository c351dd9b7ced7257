package org.mcprox.cli;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.Device;
import org.mcprox.backend.DeviceCheck;
import org.mcprox.backend.DeviceException;
import org.mcprox.backend.Devices;
import org.mcprox.internal.Version;
import org.mcprox.io.internal.ResultFolder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code mcprox devices}: what this machine can run on, and whether its GPUs work. */
@Command(
    name = "devices",
    description = "List the processor and the GPUs, and check the GPUs.",
    footer = {
      "%nExamples:",
      "  mcprox devices",
      "  mcprox devices --check",
      "  mcprox devices --report gpu.txt"
    })
final class DevicesCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Option(
      names = "--check",
      description =
          "Run every kernel on each GPU against the CPU, and print a verdict and the rates.")
  boolean check;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Check, time three whole fits on both devices, and write it all to one file.")
  @Nullable Path report;

  @Override
  public Integer call() {
    PrintWriter out = spec.commandLine().getOut();
    if (report == null) {
      return describe(out);
    }
    ResultFolder.checkWritableFile(report);
    check = true;
    StringWriter text = new StringWriter();
    int code = describe(new PrintWriter(text));
    ResultFolder.writeFile(
        report, file -> file.write(text.toString().getBytes(StandardCharsets.UTF_8)));
    out.printf("%s%nWritten to %s. Please send us that file.%n", text, report);
    return code;
  }

  private int describe(PrintWriter out) {
    out.printf("%-7s %s%n", Device.CPU, Devices.describe(Device.CPU));
    List<Device> gpus;
    try {
      gpus = Devices.gpus();
    } catch (DeviceException e) {
      if (check) {
        throw e;
      }
      out.printf("%-7s unavailable: %s%n", "cuda", e.getMessage());
      return ExitCode.DONE;
    }
    gpus.forEach(gpu -> out.printf("%-7s %s%n", gpu, Devices.describe(gpu)));
    boolean passed = true;
    for (Device gpu : check ? gpus : List.<Device>of()) {
      out.printf(
          "%nChecking %s with mcprox %s, Java %s, %s%n",
          gpu, Version.NUMBER, Runtime.version(), System.getProperty("os.name"));
      DeviceCheck result = Devices.check(gpu);
      print(gpu, result, out);
      passed &= result.passed();
      if (report != null && result.passed() && gpu.equals(gpus.get(0))) {
        try (Messenger messenger = new Messenger(spec.commandLine().getErr(), false)) {
          passed &= DeviceReport.print(gpu, result.rates().isEmpty(), out, messenger);
        }
      }
    }
    return passed ? ExitCode.DONE : ExitCode.NO_DEVICE;
  }

  static void print(Device gpu, DeviceCheck result, PrintWriter out) {
    for (DeviceCheck.Comparison row : result.comparisons()) {
      out.printf("  %-7s %-42s %s%n", row.verdict(), row.name(), row.detail());
    }
    if (!result.rates().isEmpty()) {
      out.printf("%n  %-72s %10s %10s %7s%n", "Millions a second", "cpu", gpu, "ratio");
    } else if (result.passed()) {
      out.println("  No rates: a stand-in is not a GPU, and its speed says nothing about one.");
    }
    for (DeviceCheck.Rate rate : result.rates()) {
      out.printf(
          Locale.ROOT,
          "  %-72s %10.1f %10.1f %7.1f%n",
          rate.name() + " (" + rate.unit() + ")",
          rate.cpu() / 1e6,
          rate.gpu() / 1e6,
          rate.gpu() / rate.cpu());
    }
    out.printf(
        "Verdict: %s%n",
        result.passed()
            ? gpu + " agrees with the CPU in every job that ran"
            : gpu + " FAILED: do not rely on it for the jobs marked so");
  }
}

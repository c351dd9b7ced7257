package org.mcprox.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mcprox.backend.Device;
import org.mcprox.backend.DeviceCheck;
import org.mcprox.backend.internal.cuda.StandIn;

/** {@code devices}, and what a user sees when part of CUDA is missing. */
class DevicesCommandTest {
  @TempDir Path folder;

  @Test
  void theCheckGivesAVerdictButNoRateOfAStandIn() {
    StandIn.assumeLoaded();
    assertThat(Outcome.of("devices", "--report", folder.resolve("gpu.txt")).done().out())
        .contains(
            "cpu ",
            "cuda:1  mcprox stand-in",
            "No rates",
            "Verdict: cuda:0 agrees",
            "Verdict: cuda:1 agrees")
        .doesNotContain("FAILED", "SKIPPED", "a second");
    assertThat(folder.resolve("gpu.txt"))
        .content()
        .contains(
            "Verdict: cuda:0 agrees",
            "Sparse Ising",
            "Full Potts model",
            "Logistic mixed",
            "launches",
            "No times");
    StandIn.assertClean();
  }

  @Test
  void ratesArePrintedSideBySide() {
    StringWriter text = new StringWriter();
    DeviceCheck check =
        new DeviceCheck(List.of(), List.of(new DeviceCheck.Rate("Sweeps", "updates", 2e6, 5e6)));
    DevicesCommand.print(Device.cuda(0), check, new PrintWriter(text));
    assertThat(text.toString()).containsPattern("Sweeps \\(updates\\) +2.0 +5.0 +2.5");
  }

  @Test
  void withNoDriverTheListSaysSoAndTheCheckFails() throws IOException, InterruptedException {
    StandIn.assumeLoaded();
    ProcessBuilder list = Outcome.process("devices");
    list.environment().remove("LD_LIBRARY_PATH");
    assertThat(run(list).done().out()).contains("cpu ", "unavailable", "libcuda.so.1");
    list.command().add("--check");
    Outcome check = run(list);
    assertThat(check.code()).isEqualTo(ExitCode.NO_DEVICE);
    assertThat(check.err()).contains("driver was not found (libcuda.so.1)").doesNotContain("\tat ");
  }

  /** This tolerance makes the job large enough for auto to look for a GPU. */
  @Test
  void withNoDriverCudaIsRefusedAndAutoRunsOnTheCpu() throws IOException, InterruptedException {
    StandIn.assumeLoaded();
    ProcessBuilder fit =
        Outcome.process(
            "network",
            "examples/ising.csv",
            "--lambda",
            0.05,
            "--gradient",
            "mcmc",
            "--tol",
            1e-4,
            "--max-time",
            0.1,
            "--out",
            folder.resolve("fit"));
    fit.environment().remove("LD_LIBRARY_PATH");
    assertThat(run(fit).code()).isEqualTo(ExitCode.NOT_CONVERGED);
    assertThat(folder.resolve("fit/summary.json"))
        .content()
        .containsPattern("\"device\" *: *\"cpu");
    fit.command().addAll(List.of("--device", "cuda"));
    Outcome refused = run(fit);
    assertThat(refused.code()).isEqualTo(ExitCode.NO_DEVICE);
    assertThat(refused.err()).contains("libcuda.so.1").doesNotContain("\tat ");
  }

  @ParameterizedTest
  @CsvSource({
    "no-device, driver finds no GPU",
    "no-curand, (libcurand.so.10)",
    "out-of-memory, 4.0 KiB free",
    "launch, CUDA_ERROR_LAUNCH_FAILED"
  })
  void eachFaultIsNamedAndLeaksNothing(String fault, String words)
      throws IOException, InterruptedException {
    Outcome outcome =
        withFault(
            fault,
            "mixed",
            "examples/mixed.csv",
            "--formula",
            "y ~ x1 + (1|group)",
            "--lambda",
            0,
            "--gradient",
            "mcmc",
            "--device",
            "cuda");
    // A leak or a misuse would make the script exit with 70.
    assertThat(outcome.code()).as(outcome.err()).isEqualTo(ExitCode.NO_DEVICE);
    assertThat(outcome.err()).contains(words).doesNotContain("\tat ");
  }

  @Test
  void networksNeedNothingButTheDriver() throws IOException, InterruptedException {
    assertThat(withFault("no-curand", "devices", "--check").done().out())
        .containsPattern("PASSED +Potts sweeps")
        .containsPattern("SKIPPED +Products with X +cuRAND");
  }

  @Test
  void withoutCublasAMixedModelStillGetsTheGpuAndIsToldSo()
      throws IOException, InterruptedException {
    Outcome outcome =
        withFault(
                "no-cublas",
                "mixed",
                "examples/mixed.csv",
                "--formula",
                "y ~ x1 + (1|group)",
                "--lambda",
                0,
                "--gradient",
                "mcmc",
                "--tol",
                0.3,
                "--device",
                "cuda")
            .done();
    assertThat(outcome.out()).contains("cuda:0", "Converged");
    assertThat(outcome.err()).contains("cuBLAS 12 was not found");
  }

  @Test
  void aGpuThatFailsTheCheckIsSaidTo() throws IOException, InterruptedException {
    Outcome outcome = withFault("launch", "devices", "--check");
    assertThat(outcome.code()).isEqualTo(ExitCode.NO_DEVICE);
    assertThat(outcome.out()).contains("Verdict: cuda:0 FAILED", "Verdict: cuda:1 agrees");
  }

  private Outcome withFault(String fault, Object... arguments)
      throws IOException, InterruptedException {
    StandIn.assumeLoaded();
    ProcessBuilder command = Outcome.process(arguments);
    command.command().add(0, "native/standin");
    command.environment().remove("LD_LIBRARY_PATH");
    command.environment().put("MCPROX_STANDIN_FAULT", fault);
    return run(command);
  }

  private Outcome run(ProcessBuilder command) throws IOException, InterruptedException {
    Path out = folder.resolve("out");
    Path err = folder.resolve("err");
    int code = command.redirectOutput(out.toFile()).redirectError(err.toFile()).start().waitFor();
    return new Outcome(code, Files.readString(out), Files.readString(err));
  }
}

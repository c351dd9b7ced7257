package org.mcprox.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.mcprox.network.NetworkModel;

/** What needs a process of its own: signals, standard input and the Vector API's module. */
@DisabledOnOs(OS.WINDOWS)
@Timeout(300)
class ProcessTest {
  private static final List<String> SCHEDULED =
      List.of(
          "network examples/ising.csv --lambda=0.02 --step=0.3*n^-0.6 --batch=16384 --gradient=mcmc"
              .split(" "));

  @TempDir Path folder;

  private Process startAndAwaitCheckpoint(Path out, int iterations) throws Exception {
    Process process =
        Outcome.process(SCHEDULED, "--iterations", iterations, "--out", out)
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("log").toFile())
            .start();
    while (process.isAlive() && !Files.exists(out.resolve("checkpoint.bin"))) {
      Thread.sleep(5);
    }
    return process;
  }

  /** By SIGTERM, which Java treats as it does Ctrl-C, and which no parent shell can have muted. */
  @Test
  void aSignalWritesTheFitSoFarAndOnlyTheSameRunMayResumeIt() throws Exception {
    Path out = folder.resolve("fit");
    Process process = startAndAwaitCheckpoint(out, 10_000_000);
    try {
      process.destroy();
      assertThat(process.waitFor()).as(Files.readString(folder.resolve("log"))).isEqualTo(3);
    } finally {
      process.destroyForcibly();
    }
    assertThat(ResultFiles.summary(out)).contains("\"converged\": false", "cancelled");
    assertThat(NetworkModel.load(out).nodes()).hasSize(12);
    List<Object> resume =
        List.of("--iterations", 10_000_000, "--out", out, "--resume", "--max-time=1");
    Outcome.of(SCHEDULED, resume, "--seed", 2).refused("cannot resume", "--seed");
    Outcome.of(SCHEDULED, resume, "--exclude", "x1").refused("cannot resume", "columns");
  }

  @Test
  void aKilledRunResumesToTheSameFiles() throws Exception {
    Path out = folder.resolve("fit");
    assertThat(startAndAwaitCheckpoint(out, 1000).destroyForcibly().waitFor()).isEqualTo(137);
    Outcome resumed = Outcome.of(SCHEDULED, "--iterations", 1000, "--out", out, "--resume").done();
    assertThat(resumed.err()).doesNotContain("no checkpoint");
    Outcome.of(SCHEDULED, "--iterations", 1000, "--out", folder.resolve("straight")).done();
    ResultFiles.assertSame(out, folder.resolve("straight"));
  }

  @Test
  void standardInputIsFittedOnTheVectorKernelsWithNoWarning() throws Exception {
    Process process =
        Outcome.process("protein", "-", "--tol=0.5", "-q")
            .redirectInput(new File("examples/family.fasta"))
            .redirectErrorStream(true)
            .start();
    String printed = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(printed).isZero();
    assertThat(printed)
        .contains("500 protein sequences")
        .containsPattern("\\(\\d+-bit vector kernels\\)")
        .doesNotContainIgnoringCase("warning");
  }
}

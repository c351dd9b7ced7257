package org.mcprox.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OverwriteTest {
  @Test
  void sampleAndPredictKeepTheirInputs(@TempDir Path folder) throws IOException {
    Outcome.of(FitCommandsTest.ISING, "--columns=x2,x3", "--lambda=0", "--out", folder).done();
    Path rows = Files.writeString(folder.resolve("rows.csv"), "x3,x2\n1,NA\n");
    Outcome.of("predict", folder, rows, "--out", folder.resolve("./rows.csv")).refused("the input");
    assertThat(rows).hasContent("x3,x2\n1,NA\n");
    for (String name : List.of("model.json", "edges.csv")) {
      Path out = folder.resolve(name);
      Outcome.of("predict", folder, rows, "--out", out).refused("the fit's files");
      Outcome.of("sample", folder.resolve("model.json"), "-n", 5, "--out", out)
          .refused("the fit's files");
    }
    Outcome.of("sample", folder, "-n", 70, "--out", rows).done();
  }
}

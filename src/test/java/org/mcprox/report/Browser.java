package org.mcprox.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.ResultFolder;

/** Runs a page in headless Chromium. Without it the test is skipped, but never in CI. */
final class Browser {
  private Browser() {}

  /** The document once its scripts have run, without the scripts. Any console message fails. */
  static String render(OutputFile page, Path folder) throws IOException, InterruptedException {
    Optional<Path> browser = find();
    assumeTrue(
        browser.isPresent() || "true".equals(System.getenv("CI")), "Chromium is not installed");
    Path file = folder.resolve(page.name());
    ResultFolder.writeFile(file, page.content());
    List<String> command =
        new ArrayList<>(
            List.of(
                browser.orElseThrow(() -> new AssertionError("CI needs Chromium")).toString(),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--enable-logging=stderr",
                "--window-size=1280,900",
                "--user-data-dir=" + Files.createTempDirectory(folder, "profile"),
                "--dump-dom",
                file.toUri().toString()));
    if (System.getProperty("user.name").equals("root")) {
      command.add(1, "--no-sandbox");
    }
    Path out = folder.resolve("dom.html");
    Path log = folder.resolve("browser.log");
    Process process =
        new ProcessBuilder(command)
            .redirectOutput(out.toFile())
            .redirectError(log.toFile())
            .start();
    try {
      assertThat(process.waitFor(3, TimeUnit.MINUTES)).as("Chromium ends").isTrue();
    } finally {
      process.destroyForcibly();
    }
    assertThat(Files.readAllLines(log)).noneMatch(line -> line.contains(":CONSOLE"));
    String document = Files.readString(out);
    assertThat(document).as(Files.readString(log)).contains("</footer>");
    return document.substring(document.indexOf("<body>"), document.indexOf("</footer>"));
  }

  private static Optional<Path> find() {
    return Stream.of(System.getenv("PATH").split(File.pathSeparator))
        .flatMap(
            dir ->
                Stream.of("chromium", "chromium-browser", "google-chrome")
                    .map(name -> Path.of(dir, name)))
        .filter(Files::isExecutable)
        .findFirst();
  }
}

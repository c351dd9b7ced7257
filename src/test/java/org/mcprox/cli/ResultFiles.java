package org.mcprox.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Reads a result folder in the form in which two runs must agree. */
final class ResultFiles {
  private ResultFiles() {}

  /** Each file's content by its name, without the one figure that is a time. */
  static Map<String, String> of(Path folder) throws IOException {
    Map<String, String> files = new TreeMap<>();
    try (Stream<Path> entries = Files.list(folder)) {
      for (Path file : entries.toList()) {
        String content = Files.readString(file, StandardCharsets.ISO_8859_1);
        files.put(file.getFileName().toString(), content.replaceAll("\"seconds\": [^,]*,", ""));
      }
    }
    return files;
  }

  static void assertSame(Path folder, Path other) throws IOException {
    Map<String, String> files = of(folder);
    Map<String, String> others = of(other);
    assertThat(files.keySet()).contains("summary.json").isEqualTo(others.keySet());
    assertThat(files.keySet())
        .filteredOn(name -> !files.get(name).equals(others.get(name)))
        .as("files that differ")
        .isEmpty();
  }

  static String summary(Path folder) throws IOException {
    return Files.readString(folder.resolve("summary.json"));
  }
}

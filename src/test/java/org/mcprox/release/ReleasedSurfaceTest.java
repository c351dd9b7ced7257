package org.mcprox.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What any release offered must still be there. The files in released/ are never edited. */
class ReleasedSurfaceTest {
  @Test
  void everyReleasedClassOptionColumnAndFixtureIsAsItWas(@TempDir Path folder) throws Exception {
    Set<String> today = Surface.lines(folder);
    try (Stream<Path> releases = Files.list(Path.of("src/test/resources/released"))) {
      assertThat(releases.toList())
          .isNotEmpty()
          .allSatisfy(
              release ->
                  assertThat(Files.readAllLines(release))
                      .isNotEmpty()
                      .filteredOn(line -> !today.contains(line))
                      .as("what %s has lost", release)
                      .isEmpty());
    }
  }
}

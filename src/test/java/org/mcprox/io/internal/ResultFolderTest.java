package org.mcprox.io.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcprox.InputException;
import org.mcprox.io.OutputFile;

/** A result is replaced whole or not at all. */
class ResultFolderTest {
  @TempDir Path folder;

  private static List<OutputFile> result(String text, String... names) {
    return Stream.of(names)
        .map(name -> new OutputFile(name, out -> out.write(text.getBytes(UTF_8))))
        .toList();
  }

  private Map<String, String> contents() throws IOException {
    Map<String, String> contents = new TreeMap<>();
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.filter(path -> !path.endsWith(ResultFolder.LIST)).toList()) {
        contents.put(
            file.getFileName().toString(), Files.isDirectory(file) ? "/" : Files.readString(file));
      }
    }
    return contents;
  }

  private static void fillTheDisk(OutputStream out) throws IOException {
    out.write(new byte[100_000]);
    throw new IOException("No space left on device");
  }

  @Test
  void removesTheEarlierResultAndNothingElse() throws IOException {
    Files.writeString(folder.resolve("random.csv"), "mine");
    Files.writeString(folder.resolve("checkpoint.bin"), "kept");
    ResultFolder.write(folder, result("old", "summary.json", "edges.csv", "path.csv"));
    Files.writeString(
        Files.createDirectory(folder.resolve(ResultFolder.STAGING)).resolve("edges.csv"), "ha");
    Files.writeString(folder.resolve(".mcprox-tmp-999999999-1f"), "half");
    ResultFolder.write(folder, result("new", "summary.json", "edges.csv"));
    assertThat(contents())
        .isEqualTo(
            Map.of(
                "summary.json",
                "new",
                "edges.csv",
                "new",
                "random.csv",
                "mine",
                "checkpoint.bin",
                "kept"));
  }

  @Test
  void aFullDiskLeavesTheLastResult() throws IOException {
    ResultFolder.write(folder, result("old", "summary.json", "edges.csv"));
    List<OutputFile> files = new ArrayList<>(result("new", "summary.json"));
    files.add(new OutputFile("edges.csv", ResultFolderTest::fillTheDisk));
    assertThatThrownBy(() -> ResultFolder.write(folder, files))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("No space left");
    assertThatThrownBy(
            () ->
                ResultFolder.writeFile(folder.resolve("edges.csv"), ResultFolderTest::fillTheDisk))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("No space left");
    assertThat(contents()).isEqualTo(Map.of("summary.json", "old", "edges.csv", "old"));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3})
  void aReplacementThatWasCutShortIsCompletedByTheNextReader(int moved) throws IOException {
    String[] names = {"edges.csv", "model.json", "summary.json"};
    String model = "{\"format\": 1, \"kind\": \"new\"}";
    ResultFolder.write(
        folder, result("old", "edges.csv", "model.json", "summary.json", "path.csv"));
    ResultFolder.stage(folder, result(model, names));
    for (String name : Arrays.copyOf(names, moved)) {
      Files.move(
          folder.resolve(ResultFolder.COMMITTED).resolve(name),
          folder.resolve(name),
          StandardCopyOption.REPLACE_EXISTING);
    }
    assertThat(ModelFile.read(folder).kind()).isEqualTo("new");
    assertThat(contents())
        .isEqualTo(Map.of("edges.csv", model, "model.json", model, "summary.json", model));
  }

  @Test
  void checksAFolderWithoutMakingIt() throws IOException {
    ResultFolder.checkWritable(folder.resolve("a/b"));
    assertThat(folder).isEmptyDirectory();
    Path file = Files.writeString(folder.resolve("file"), "");
    assertThatThrownBy(() -> ResultFolder.checkWritable(file.resolve("out")))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("is not a folder");
    assertThatThrownBy(() -> ResultFolder.checkWritableFile(folder))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("it is a folder");
  }
}

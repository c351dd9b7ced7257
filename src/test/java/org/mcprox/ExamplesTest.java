package org.mcprox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Compiles and runs the programs in examples/ and the Java blocks of the README and docs/. */
class ExamplesTest {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^ *```java\\R(.*?)^ *```");
  private static final Pattern IMPORT = Pattern.compile("(?m)^import .*;");

  @TempDir static Path classes;

  @TestFactory
  Stream<DynamicTest> everyExampleRuns() throws IOException {
    Map<String, String> sources = new TreeMap<>();
    for (Path program : files("examples", ".java")) {
      sources.put(program.getFileName().toString().replace(".java", ""), Files.readString(program));
    }
    List<Path> pages = new ArrayList<>(files("docs", ".md"));
    pages.add(Path.of("README.md"));
    for (Path page : pages) {
      String text = Files.readString(page);
      for (Matcher block = BLOCK.matcher(text); block.find(); ) {
        long line = text.substring(0, block.start(1)).lines().count();
        String name = page.toString().replaceAll("\\W", "_") + "_line_" + line;
        sources.put(name, program(name, block.group(1)));
      }
    }
    assertThat(sources).isNotEmpty();
    compile(sources);
    return sources.keySet().stream().map(name -> DynamicTest.dynamicTest(name, () -> run(name)));
  }

  private static List<Path> files(String folder, String ending) throws IOException {
    if (!Files.isDirectory(Path.of(folder))) {
      return List.of();
    }
    try (Stream<Path> files = Files.walk(Path.of(folder))) {
      return files.filter(file -> file.toString().endsWith(ending)).sorted().toList();
    }
  }

  /** The block as a main method, with the public packages imported. */
  private static String program(String name, String block) throws IOException {
    StringBuilder imports = new StringBuilder("import java.util.*; import java.nio.file.*;");
    Path root = Path.of("src/main/java");
    for (Path info : files(root.toString(), "package-info.java")) {
      String pack = root.relativize(info.getParent()).toString().replace(File.separatorChar, '.');
      if (!pack.contains(".internal") && !pack.endsWith(".cli")) {
        imports.append("import ").append(pack).append(".*;");
      }
    }
    IMPORT.matcher(block).results().forEach(line -> imports.append(line.group()));
    return "%s public class %s { public static void main(String[] args) throws Exception {%n%s}}"
        .formatted(imports, name, IMPORT.matcher(block).replaceAll(""));
  }

  private static void compile(Map<String, String> sources) throws IOException {
    List<String> args = new ArrayList<>(List.of("-proc:none", "-encoding", "UTF-8"));
    args.addAll(List.of("-cp", System.getProperty("java.class.path")));
    for (Map.Entry<String, String> source : sources.entrySet()) {
      Path file = classes.resolve(source.getKey() + ".java");
      args.add(Files.writeString(file, source.getValue()).toString());
    }
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    int code =
        ToolProvider.getSystemJavaCompiler().run(null, log, log, args.toArray(String[]::new));
    assertThat(code).as(log.toString(UTF_8)).isZero();
  }

  private static void run(String name) throws Exception {
    PrintStream console = System.out;
    java.net.URL[] path = {classes.toUri().toURL()};
    try (var loader = new java.net.URLClassLoader(path, ExamplesTest.class.getClassLoader())) {
      System.setOut(new PrintStream(OutputStream.nullOutputStream()));
      loader.loadClass(name).getMethod("main", String[].class).invoke(null, (Object) new String[0]);
    } finally {
      System.setOut(console);
    }
  }
}

package org.mcprox.backend.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Assumptions;

/** The stand-in CUDA libraries of native/, loaded into the tests' JVM, and their controls. */
public final class StandIn {
  private static final String SCRIPT = "native/standin";
  private static final boolean IN_CI = Boolean.parseBoolean(System.getenv("CI"));
  private static boolean loaded;

  private StandIn() {}

  /** Whether the tests run on a real GPU: there is one, and they are not under the script. */
  public static boolean hasRealGpu() {
    if (System.getenv("MCPROX_STANDIN_REPORT") != null) {
      return false;
    }
    return DriverAnswer.HAS_GPU;
  }

  /** Asked in another process, since a driver that is loaded here would shut the stand-in out. */
  private static final class DriverAnswer {
    static final boolean HAS_GPU = ask();

    private static boolean ask() {
      try {
        Process query = new ProcessBuilder("nvidia-smi", "-L").redirectErrorStream(true).start();
        String listed = new String(query.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        return listed.lines().anyMatch(line -> line.startsWith("GPU "));
      } catch (IOException noDriver) {
        return false;
      }
    }
  }

  /** Whether the stand-in can be built here. In CI it must be, so that nothing is skipped. */
  public static boolean canBuild() {
    boolean able =
        System.getProperty("os.name").equals("Linux")
            && System.getProperty("os.arch").equals("amd64")
            && onPath(System.getenv().getOrDefault("CXX", "g++"));
    if (IN_CI && !able) {
      throw new AssertionError("CI must run the CUDA tests, and they need g++ on Linux x86-64");
    }
    return able;
  }

  /** The GPUs to test: the first real one, or the stand-in's two, which run in opposite orders. */
  public static List<Integer> ordinals() {
    if (hasRealGpu()) {
      return List.of(0);
    }
    if (!canBuild()) {
      return List.of();
    }
    load();
    return List.of(0, 1);
  }

  /** Skips a test that needs a GPU, real or not, where there is none. */
  public static void assumeAnyGpu() {
    Assumptions.assumeFalse(ordinals().isEmpty(), "no GPU, and no C++ compiler for the stand-in");
  }

  /** Skips a test that needs the stand-in's controls where they cannot be had. */
  public static void assumeLoaded() {
    Assumptions.assumeTrue(ordinals().size() == 2, "the stand-in is not in use");
  }

  /** Fails the test if the stand-in has seen a misuse, or holds anything still. */
  public static void assertClean() {
    if (loaded) {
      assertThat(takeViolations()).as("misuses of the device; see standard error").isZero();
      assertThat(liveObjects()).as("contexts, allocations and handles").isZero();
    }
  }

  /** The dynamic linker takes a library that is already loaded for any with the same name. */
  private static synchronized void load() {
    if (loaded) {
      return;
    }
    try {
      Process build = new ProcessBuilder(SCRIPT, "--build").redirectErrorStream(true).start();
      String output = new String(build.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      assertThat(build.waitFor()).as(output).isZero();
      Path folder = Path.of(output.lines().reduce((first, last) -> last).orElseThrow());
      for (String file :
          List.of("cuda/libcuda.so.1", "cublas/libcublas.so.12", "curand/libcurand.so.10")) {
        System.load(folder.resolve(file).toString());
      }
      loaded = true;
    } catch (IOException | InterruptedException e) {
      throw new AssertionError("the stand-in was not built", e);
    }
  }

  private static boolean onPath(String program) {
    return Arrays.stream(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
        .anyMatch(folder -> Files.isExecutable(Path.of(folder).resolve(program)));
  }

  /** Each of the three is counted from when it was last taken. */
  static native long takeViolations();

  static native long takePeakMemory();

  static native long takeFewestSweepingBlocks();

  /** 0 for the small card, and then a T4, an RTX 4090 and an H100. */
  static native void setCard(int index);

  static native long liveObjects();

  static native void setMemory(long bytes);

  /** Makes the call after so many more fail, or none for -1. Returns what was left of the count. */
  static native long failCall(long after);

  /** As {@link #failCall} for launches, whose failure sticks to the context. */
  static native long failLaunch(long after);
}

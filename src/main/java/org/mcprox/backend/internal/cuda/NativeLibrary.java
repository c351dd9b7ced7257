package org.mcprox.backend.internal.cuda;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import jcuda.JCudaVersion;
import jcuda.LibUtils;
import jcuda.driver.JCudaDriver;
import jcuda.jcublas.JCublas2;
import jcuda.jcurand.JCurand;
import org.mcprox.backend.DeviceException;

/** One of NVIDIA's libraries, loaded through JCuda when it is first needed. */
enum NativeLibrary {
  DRIVER("JCudaDriver", "NVIDIA's driver", "libcuda.so.1", "nvcuda.dll"),
  BLAS("JCublas2", "cuBLAS 12", "libcublas.so.12", "cublas64_12.dll"),
  RANDOM("JCurand", "cuRAND 10, which mixed models need,", "libcurand.so.10", "curand64_10.dll");

  private static final String TEMPORARY = "java.io.tmpdir";
  private static final Set<NativeLibrary> LOADED = EnumSet.noneOf(NativeLibrary.class);

  private final String binding;
  private final String title;
  private final String linuxFile;
  private final String windowsFile;

  NativeLibrary(String binding, String title, String linuxFile, String windowsFile) {
    this.binding = binding;
    this.title = title;
    this.linuxFile = linuxFile;
    this.windowsFile = windowsFile;
  }

  /**
   * Loads the library, once.
   *
   * @throws DeviceException naming the file that is missing
   */
  void load() {
    synchronized (LOADED) {
      if (LOADED.contains(this)) {
        return;
      }
      String system = System.getProperty("os.name");
      String processor = System.getProperty("os.arch");
      if (!system.matches("Linux|Windows.*") || !processor.matches("amd64|x86_64")) {
        throw new DeviceException(
            "CUDA needs Linux or Windows on x86-64, not " + system + " on " + processor);
      }
      try {
        loadFromPrivateFolder();
      } catch (UnsatisfiedLinkError e) {
        throw new DeviceException(explain(String.valueOf(e.getMessage()), system), e);
      } catch (IOException e) {
        throw new DeviceException(cannotUnpack(), e);
      }
      LOADED.add(this);
    }
  }

  /** Why it does not load, if it does not. */
  Optional<String> problem() {
    try {
      load();
      return Optional.empty();
    } catch (DeviceException e) {
      return Optional.ofNullable(e.getMessage());
    }
  }

  /**
   * JCuda unpacks its binding to a fixed name in the temporary folder, and runs any file that it
   * finds there, be it another user's or half written. So it is shown a new folder while it loads.
   */
  private void loadFromPrivateFolder() throws IOException {
    String shared = System.getProperty(TEMPORARY);
    String name = LibUtils.createPlatformLibraryName(binding + "-" + JCudaVersion.get());
    File folder = Files.createTempDirectory("mcprox-cuda").toFile();
    System.setProperty(TEMPORARY, folder.getPath());
    try {
      // A failure here can be tried again, unlike one in the binding's class initializer.
      LibUtils.loadLibrary(name);
      switch (this) {
        case DRIVER -> JCudaDriver.setExceptionsEnabled(true);
        case BLAS -> JCublas2.setExceptionsEnabled(true);
        case RANDOM -> JCurand.setExceptionsEnabled(true);
      }
    } finally {
      System.setProperty(TEMPORARY, shared);
      // Windows keeps a loaded file, and so its folder.
      if (new File(folder, LibUtils.createLibraryFileName(name)).delete() && !folder.delete()) {
        folder.deleteOnExit();
      }
    }
  }

  private String explain(String failure, String system) {
    if (failure.contains("failed to map segment")) {
      return cannotUnpack();
    }
    boolean linux = system.equals("Linux");
    if (linux && !failure.contains(linuxFile)) {
      return "JCuda's binding " + binding + " does not load: " + lastError(failure);
    }
    String remedy =
        this == DRIVER
            ? "install it"
            : "put the runtime libraries of CUDA 12 or 13 on "
                + (linux ? "LD_LIBRARY_PATH" : "PATH");
    return "%s was not found (%s): %s, or use --device cpu"
        .formatted(title, linux ? linuxFile : windowsFile, remedy);
  }

  /** JCuda's message holds two whole stack traces. */
  private static String lastError(String failure) {
    return failure
        .lines()
        .filter(line -> line.contains("Error: ") || line.contains("Exception: "))
        .reduce((first, second) -> second)
        .orElse(failure);
  }

  private static String cannotUnpack() {
    return "JCuda's binding cannot be unpacked and run in "
        + System.getProperty(TEMPORARY)
        + ": name another folder with -Djava.io.tmpdir";
  }
}

package org.mcprox.backend;

import java.util.Locale;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;

/** Where the samplers run: {@code auto}, {@code cpu}, {@code cuda} or {@code cuda:N}. */
public final class Device {
  /** A GPU when the problem is large enough to gain and a self-check passes, else the CPU. */
  public static final Device AUTO = new Device("auto", -1);

  /** The processor, with the vector kernels where the JVM offers them. */
  public static final Device CPU = new Device("cpu", -1);

  private final String name;
  private final int cudaOrdinal;

  private Device(String name, int cudaOrdinal) {
    this.name = name;
    this.cudaOrdinal = cudaOrdinal;
  }

  /** The GPU with this number, counted from 0. A fit that asks for it never falls back. */
  public static Device cuda(int ordinal) {
    if (ordinal < 0) {
      throw new InputException("GPUs are numbered from 0, not " + ordinal);
    }
    return new Device("cuda:" + ordinal, ordinal);
  }

  /** Reads {@code auto}, {@code cpu}, {@code cuda} or {@code cuda:N}. */
  public static Device parse(String text) {
    String name = text.strip().toLowerCase(Locale.ROOT);
    if (name.matches("cuda:[0-9]{1,4}")) {
      return cuda(Integer.parseInt(name.substring("cuda:".length())));
    }
    return switch (name) {
      case "auto" -> AUTO;
      case "cpu" -> CPU;
      case "cuda" -> cuda(0);
      default ->
          throw new InputException("unknown device '" + text + "': use auto, cpu, cuda or cuda:N");
    };
  }

  /** The GPU's number, if this names a GPU. */
  public OptionalInt cudaOrdinal() {
    return cudaOrdinal < 0 ? OptionalInt.empty() : OptionalInt.of(cudaOrdinal);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Device device && name.equals(device.name);
  }

  @Override
  public int hashCode() {
    return name.hashCode();
  }

  @Override
  public String toString() {
    return name;
  }
}

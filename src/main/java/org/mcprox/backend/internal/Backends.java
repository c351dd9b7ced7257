package org.mcprox.backend.internal;

import java.util.function.Consumer;
import org.mcprox.backend.Device;
import org.mcprox.backend.DeviceException;
import org.mcprox.backend.internal.cpu.CpuBackend;

/** Turns a user's choice of device into a backend. */
public final class Backends {
  private Backends() {}

  /**
   * Opens the device.
   *
   * @param updates roughly how many site updates or draws the job takes, by which {@code auto}
   *     decides whether a GPU is worth starting
   * @param notes takes what the user should hear, such as how to get the vector kernels
   * @throws DeviceException if a GPU was asked for and cannot be had
   */
  public static Backend open(Device device, int threads, double updates, Consumer<String> notes) {
    if (device.cudaOrdinal().isPresent()) {
      throw new DeviceException("this build has no CUDA backend");
    }
    return CpuBackend.fastest(threads, notes);
  }
}

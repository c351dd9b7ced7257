package org.mcprox.backend.internal;

import java.util.function.Consumer;
import org.mcprox.backend.Device;
import org.mcprox.backend.DeviceException;
import org.mcprox.backend.internal.cpu.CpuBackend;
import org.mcprox.backend.internal.cuda.CudaBackend;

/** Turns a user's choice of device into a backend. */
public final class Backends {
  /**
   * Starting a GPU and checking it takes seconds, and so does a job of this size on a few cores. It
   * does not depend on the thread count, because results must not.
   */
  static final double WORTH_A_GPU = 2e10;

  private Backends() {}

  /**
   * Opens the device. Under {@code auto}, a small job loads nothing of CUDA.
   *
   * @param updates roughly the whole job's work, by which {@code auto} decides whether a GPU is
   *     worth starting. The unit is a sparse network's site update: a Polya-Gamma draw is about 10,
   *     and an update of a full Potts model about its number of sites.
   * @param notes takes what the user should hear, such as how to get the vector kernels
   * @throws DeviceException if a GPU was asked for and cannot be had
   */
  public static Backend open(Device device, int threads, double updates, Consumer<String> notes) {
    if (device.cudaOrdinal().isPresent()) {
      return new CudaBackend(device.cudaOrdinal().getAsInt(), threads, notes);
    }
    if (device.equals(Device.AUTO) && updates >= WORTH_A_GPU) {
      return AutoBackend.open(threads, notes);
    }
    return CpuBackend.fastest(threads, notes);
  }
}

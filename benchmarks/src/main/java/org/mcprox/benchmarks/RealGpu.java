package org.mcprox.benchmarks;

import java.util.Optional;
import org.mcprox.backend.Device;
import org.mcprox.backend.DeviceException;
import org.mcprox.backend.internal.cuda.GpuInfo;

/** Keeps the tests' stand-in from ever being timed as a GPU. */
final class RealGpu {
  private RealGpu() {}

  static Optional<GpuInfo> first() {
    try {
      return GpuInfo.all().stream().filter(gpu -> !gpu.isStandIn()).findFirst();
    } catch (DeviceException none) {
      return Optional.empty();
    }
  }

  static Device require(Device device) {
    if (device.cudaOrdinal().stream().anyMatch(ordinal -> GpuInfo.of(ordinal).isStandIn())) {
      throw new DeviceException(device + " is a stand-in, whose time says nothing about a GPU");
    }
    return device;
  }
}

package org.mcprox.backend.internal.cuda;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import jcuda.CudaException;
import jcuda.driver.CUdevice;
import jcuda.driver.CUdevice_attribute;
import jcuda.driver.JCudaDriver;
import org.mcprox.backend.DeviceException;

/**
 * What the driver says of a GPU, which takes no context to ask.
 *
 * @param capability the compute capability times ten
 * @param driver the newest CUDA that the driver supports, as 12060 for 12.6
 */
public record GpuInfo(
    int ordinal, String name, int multiprocessors, long memory, int capability, int driver) {
  /**
   * Every GPU; there is at least one.
   *
   * @throws DeviceException naming what is missing
   */
  public static List<GpuInfo> all() {
    NativeLibrary.DRIVER.load();
    try {
      JCudaDriver.cuInit(0);
      int[] count = new int[1];
      JCudaDriver.cuDeviceGetCount(count);
      if (count[0] == 0) {
        throw new CudaException("CUDA_ERROR_NO_DEVICE");
      }
      return IntStream.range(0, count[0]).mapToObj(GpuInfo::ask).toList();
    } catch (CudaException e) {
      String cause = String.valueOf(e.getMessage());
      throw new DeviceException(
          cause.contains("NO_DEVICE")
              ? "NVIDIA's driver finds no GPU: check nvidia-smi and CUDA_VISIBLE_DEVICES"
              : "NVIDIA's driver does not start (" + cause + "): check nvidia-smi",
          e);
    }
  }

  public static GpuInfo of(int ordinal) {
    List<GpuInfo> all = all();
    if (ordinal >= all.size()) {
      throw new DeviceException(
          "there is no cuda:" + ordinal + ": the last GPU here is cuda:" + (all.size() - 1));
    }
    return all.get(ordinal);
  }

  /** Whether this is the tests' imitation of a GPU, whose speed means nothing. */
  public boolean isStandIn() {
    return name.contains("stand-in");
  }

  public String description() {
    return "%s (%s multiprocessors, %s, compute capability %s.%s, driver for CUDA %s.%s)"
        .formatted(
            name,
            multiprocessors,
            size(memory),
            capability / 10,
            capability % 10,
            driver / 1000,
            driver % 1000 / 10);
  }

  static String size(long bytes) {
    int power = bytes < 1 << 20 ? 1 : bytes < 1 << 30 ? 2 : 3;
    return String.format(
        Locale.ROOT, "%.1f %siB", Math.scalb((double) bytes, -10 * power), "KMG".charAt(power - 1));
  }

  CUdevice handle() {
    return handle(ordinal);
  }

  private static CUdevice handle(int ordinal) {
    CUdevice device = new CUdevice();
    JCudaDriver.cuDeviceGet(device, ordinal);
    return device;
  }

  private static GpuInfo ask(int ordinal) {
    CUdevice device = handle(ordinal);
    byte[] name = new byte[256];
    JCudaDriver.cuDeviceGetName(name, name.length - 1, device);
    String padded = new String(name, StandardCharsets.UTF_8);
    long[] memory = new long[1];
    JCudaDriver.cuDeviceTotalMem(memory, device);
    int[] driver = new int[1];
    JCudaDriver.cuDriverGetVersion(driver);
    return new GpuInfo(
        ordinal,
        padded.substring(0, padded.indexOf(0)),
        attribute(device, CUdevice_attribute.CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT),
        memory[0],
        10 * attribute(device, CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR)
            + attribute(device, CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR),
        driver[0]);
  }

  private static int attribute(CUdevice device, int attribute) {
    int[] value = new int[1];
    JCudaDriver.cuDeviceGetAttribute(value, attribute, device);
    return value[0];
  }
}

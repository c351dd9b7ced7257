package org.mcprox.backend.internal.cuda;

import jcuda.driver.CUdeviceptr;
import jcuda.driver.JCudaDriver;

/** Device memory of a planned size, which grows if more is put in it. */
final class DeviceArray {
  /** A null pointer, for a kernel's optional argument. */
  static final CUdeviceptr NONE = new CUdeviceptr();

  private final Arena arena;
  private final Gpu gpu;
  private CUdeviceptr pointer = NONE;
  private long capacity;

  DeviceArray(Arena arena) {
    this.arena = arena;
    this.gpu = arena.gpu();
  }

  /** The address so many bytes in. */
  CUdeviceptr at(long offset) {
    checkOpen();
    return offset == 0 ? pointer : pointer.withByteOffset(offset);
  }

  long capacity() {
    return capacity;
  }

  /** Makes room. If the array has to grow, its contents are lost. */
  DeviceArray reserve(long bytes) {
    checkOpen();
    if (bytes > capacity) {
      // Freeing stalls the device, so an array that grows by steps takes a quarter more.
      long size = Math.max(bytes, capacity + Math.min(capacity / 4, 1 << 24));
      free();
      gpu.require("the next arrays", size);
      allocate(size);
    }
    return this;
  }

  void allocate(long bytes) {
    if (bytes > capacity) {
      free();
      CUdeviceptr fresh = new CUdeviceptr();
      gpu.call("allocate " + GpuInfo.size(bytes), () -> JCudaDriver.cuMemAlloc(fresh, bytes));
      pointer = fresh;
      capacity = bytes;
    }
  }

  DeviceArray zeros(long bytes) {
    if (bytes > 0) {
      reserve(bytes);
      gpu.call("clear memory", () -> JCudaDriver.cuMemsetD8(pointer, (byte) 0, bytes));
    }
    return this;
  }

  DeviceArray set(int[] values) {
    return set(HostArray.of(values));
  }

  DeviceArray set(float[] values) {
    return set(HostArray.of(values));
  }

  DeviceArray set(double[] values) {
    return set(HostArray.of(values));
  }

  DeviceArray set(HostArray values) {
    reserve(values.bytes()).write(0, values);
    return this;
  }

  void copy(DeviceArray from, long bytes) {
    reserve(bytes);
    gpu.call("copy memory", () -> JCudaDriver.cuMemcpyDtoD(pointer, from.at(0), bytes));
  }

  void write(long offset, HostArray values) {
    gpu.copy("receive data", values, staging -> staging.write(at(offset), values));
  }

  void read(long offset, HostArray values) {
    gpu.copy("send its results", values, staging -> staging.read(at(offset), values));
  }

  void free() {
    if (capacity > 0) {
      gpu.release(() -> JCudaDriver.cuMemFree(pointer));
      pointer = NONE;
      capacity = 0;
    }
  }

  private void checkOpen() {
    if (arena.isClosed()) {
      throw new IllegalStateException("the chains are closed");
    }
  }
}

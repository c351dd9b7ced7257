package org.mcprox.backend.internal.cuda;

import jcuda.Pointer;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.JCudaDriver;

/** Device memory that grows to what is put in it. Copies are synchronous, as Java arrays need. */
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

  /** Makes room. If the array has to grow, its contents are lost. */
  DeviceArray reserve(long bytes) {
    checkOpen();
    if (bytes > capacity) {
      // Freeing stalls the device, so an array that grows by steps takes a quarter more.
      long size = Math.max(bytes, capacity + Math.min(capacity / 4, 1 << 24));
      free();
      gpu.require("the next arrays", size);
      CUdeviceptr fresh = new CUdeviceptr();
      gpu.call("allocate " + GpuInfo.size(size), () -> JCudaDriver.cuMemAlloc(fresh, size));
      pointer = fresh;
      capacity = size;
    }
    return this;
  }

  DeviceArray zeros(long bytes) {
    if (bytes > 0) {
      reserve(bytes);
      gpu.call("clear memory", () -> JCudaDriver.cuMemsetD8(pointer, (byte) 0, bytes));
    }
    return this;
  }

  DeviceArray set(byte[] values) {
    return set(Pointer.to(values), values.length);
  }

  DeviceArray set(int[] values) {
    return set(Pointer.to(values), 4L * values.length);
  }

  DeviceArray set(float[] values) {
    return set(Pointer.to(values), 4L * values.length);
  }

  DeviceArray set(double[] values) {
    return set(Pointer.to(values), 8L * values.length);
  }

  DeviceArray set(Pointer values, long bytes) {
    reserve(bytes).write(0, values, bytes);
    return this;
  }

  void copy(DeviceArray from, long bytes) {
    reserve(bytes);
    gpu.call("copy memory", () -> JCudaDriver.cuMemcpyDtoD(pointer, from.at(0), bytes));
  }

  void write(long offset, Pointer values, long bytes) {
    gpu.copy("receive data", bytes, () -> JCudaDriver.cuMemcpyHtoD(at(offset), values, bytes));
  }

  /** Call {@link Gpu#finish} first: a copy that waits for kernels holds up the JVM's collector. */
  void read(long offset, Pointer values, long bytes) {
    gpu.copy("send its results", bytes, () -> JCudaDriver.cuMemcpyDtoH(values, at(offset), bytes));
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

package org.mcprox.backend.internal.cuda;

import java.util.ArrayList;
import java.util.List;

/** The device memory of one set of chains, which is freed together. */
final class Arena implements AutoCloseable {
  private final Gpu gpu;
  private final List<DeviceArray> arrays = new ArrayList<>();
  private boolean closed;

  Arena(Gpu gpu) {
    this.gpu = gpu;
  }

  Gpu gpu() {
    return gpu;
  }

  /** An empty array, which a kernel sees as a null pointer. */
  DeviceArray array() {
    DeviceArray array = new DeviceArray(this);
    arrays.add(array);
    return array;
  }

  boolean isClosed() {
    return closed;
  }

  @Override
  public void close() {
    if (!closed) {
      arrays.forEach(DeviceArray::free);
      closed = true;
    }
  }
}

package org.mcprox.backend.internal.cuda;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The device memory of one set of chains, which is freed together. While the chains are built they
 * only declare their arrays, so the plan is known, whole, before anything is allocated.
 */
final class Arena implements AutoCloseable {
  /** Arrays whose contents last for one call, which all chains of a GPU share. */
  enum Scratch {
    HISTORY,
    TOTALS,
    RESIDUAL_TOTALS,
    WORKSPACE
  }

  private final Gpu gpu;
  private final List<DeviceArray> arrays = new ArrayList<>();
  private final Map<DeviceArray, Long> plan = new LinkedHashMap<>();
  private final List<Runnable> loads = new ArrayList<>();
  private boolean closed;

  Arena(Gpu gpu) {
    this.gpu = gpu;
  }

  Gpu gpu() {
    return gpu;
  }

  /** With no bytes, a kernel sees it as a null pointer. */
  DeviceArray array(long bytes) {
    DeviceArray array = new DeviceArray(this);
    arrays.add(array);
    plan.put(array, bytes);
    return array;
  }

  DeviceArray array(HostArray values) {
    DeviceArray array = array(values.bytes());
    then(() -> array.set(values));
    return array;
  }

  DeviceArray zeros(long bytes) {
    DeviceArray array = array(bytes);
    then(() -> array.zeros(bytes));
    return array;
  }

  DeviceArray scratch(Scratch kind, long bytes) {
    DeviceArray array = gpu.scratch(kind);
    plan.merge(array, bytes, Math::max);
    return array;
  }

  /** Runs once the arrays are allocated. */
  void then(Runnable load) {
    loads.add(load);
  }

  /** What {@link #open} will add to the memory in use. */
  long missingBytes() {
    return plan.entrySet().stream()
        .mapToLong(entry -> Math.max(0, entry.getValue() - entry.getKey().capacity()))
        .sum();
  }

  long heldBytes() {
    return arrays.stream().mapToLong(DeviceArray::capacity).sum();
  }

  void open() {
    plan.forEach(DeviceArray::allocate);
    loads.forEach(Runnable::run);
    loads.clear();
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

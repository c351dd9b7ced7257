package org.mcprox.backend.internal.cuda;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import jcuda.CudaException;
import jcuda.driver.CUcontext;
import jcuda.driver.JCudaDriver;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.DeviceException;
import org.mcprox.backend.internal.Traffic;

/** One GPU's primary context, and the owner of all that is made in it. For one thread at a time. */
final class Gpu implements AutoCloseable {
  /** The shared memory that any GPU gives a block without being asked. */
  static final int SHARED_BYTES = 48 * 1024;

  /** The compute capability, times ten, that the PTX is written for. */
  private static final int OLDEST = 50;

  /** The driver rounds allocations up, and needs some memory for the kernels' code. */
  private static final double HEADROOM = 1.05;

  private final GpuInfo info;
  private final CUcontext context = new CUcontext();
  private final Map<String, Kernel> kernels = new HashMap<>();
  private final List<Arena> arenas = new ArrayList<>();
  private final List<Runnable> cleanups = new ArrayList<>();
  private final Arena shared = new Arena(this);
  private final Map<Arena.Scratch, DeviceArray> scratch = new EnumMap<>(Arena.Scratch.class);
  private @Nullable Staging staging;
  private long mostPlanned;
  private String lastKernel = "";
  private long launches;
  private long bytesCopied;
  private boolean closed;

  Gpu(int ordinal) {
    info = GpuInfo.of(ordinal);
    if (info.capability() < OLDEST) {
      throw new DeviceException(
          info.description() + " is too old: the kernels need compute capability 5.0");
    }
    try {
      JCudaDriver.cuDevicePrimaryCtxRetain(context, info.handle());
    } catch (CudaException e) {
      throw failure("start", e);
    }
  }

  GpuInfo info() {
    return info;
  }

  /**
   * Makes CUDA calls in this context, and leaves the thread with the context that it had.
   *
   * @param action completes "the GPU failed to"
   */
  void call(String action, Runnable calls) {
    if (closed) {
      throw new IllegalStateException("cuda:" + info.ordinal() + " is closed");
    }
    try {
      JCudaDriver.cuCtxPushCurrent(context);
      try {
        calls.run();
      } finally {
        JCudaDriver.cuCtxPopCurrent(new CUcontext());
      }
    } catch (CudaException e) {
      throw failure(action, e);
    }
  }

  /** A {@link #call} that queues a kernel, be it a library's. */
  void launch(String action, Runnable call) {
    call(action, call);
    launches++;
  }

  /** A {@link #call} that copies to or from the host. */
  void copy(String action, HostArray values, Consumer<Staging> call) {
    if (values.bytes() > 0) {
      staging = staging == null ? new Staging(this) : staging;
      Staging buffers = staging;
      call(action, () -> call.accept(buffers));
      bytesCopied += values.bytes();
    }
  }

  Traffic traffic() {
    return new Traffic(launches, bytesCopied);
  }

  /** Frees something. After a failed launch nothing can be, and releasing the context frees it. */
  void release(Runnable free) {
    try {
      call("free memory", free);
    } catch (DeviceException alreadyFailed) {
      // Throwing would hide the first error, and keep the rest from being freed.
    }
  }

  void onClose(Runnable free) {
    cleanups.add(free);
  }

  /** Waits for the launches so far, and reports their failure. */
  void finish() {
    call("run its kernels, the last being " + lastKernel, JCudaDriver::cuCtxSynchronize);
  }

  Kernel kernel(String name) {
    lastKernel = name;
    return kernels.computeIfAbsent(name, unused -> new Kernel(this, name));
  }

  /** The names of the kernels that have been asked for. */
  Set<String> kernelNames() {
    return Set.copyOf(kernels.keySet());
  }

  DeviceArray scratch(Arena.Scratch kind) {
    return scratch.computeIfAbsent(kind, unused -> shared.array(0));
  }

  /** Builds something in an arena of its own, or refuses it if its plan does not fit. */
  <T> T build(String what, Function<Arena, T> builder) {
    arenas.removeIf(Arena::isClosed);
    long held = shared.heldBytes() + arenas.stream().mapToLong(Arena::heldBytes).sum();
    Arena arena = new Arena(this);
    arenas.add(arena);
    try {
      T built = builder.apply(arena);
      long needed = (long) (HEADROOM * arena.missingBytes());
      require(what, needed);
      mostPlanned = Math.max(mostPlanned, held + needed);
      arena.open();
      return built;
    } catch (RuntimeException | Error e) {
      arena.close();
      throw e;
    }
  }

  long mostPlanned() {
    return mostPlanned;
  }

  long freeMemory() {
    long[] free = new long[1];
    call("report its memory", () -> JCudaDriver.cuMemGetInfo(free, new long[1]));
    return free[0];
  }

  /** Refuses, with the figures, what will not fit. */
  void require(String what, long bytes) {
    long free = freeMemory();
    if (bytes > free) {
      throw new DeviceException(
          "out of GPU memory: %s need %s, and cuda:%s has %s free of %s; use a larger GPU or --device cpu"
              .formatted(
                  what,
                  GpuInfo.size(bytes),
                  info.ordinal(),
                  GpuInfo.size(free),
                  GpuInfo.size(info.memory())));
    }
  }

  @Override
  public void close() {
    if (closed) {
      return;
    }
    arenas.forEach(Arena::close);
    shared.close();
    cleanups.forEach(this::release);
    closed = true;
    try {
      JCudaDriver.cuDevicePrimaryCtxRelease(info.handle());
    } catch (CudaException alreadyFailed) {
      // The driver is gone, and all that it held with it.
    }
  }

  private DeviceException failure(String action, CudaException cause) {
    return new DeviceException(
        "cuda:%s (%s) failed to %s: %s"
            .formatted(info.ordinal(), info.name(), action, cause.getMessage()),
        cause);
  }
}

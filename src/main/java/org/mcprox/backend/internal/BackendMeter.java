package org.mcprox.backend.internal;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.cuda.CudaBackend;

/**
 * Times the calls to one backend and to its chains. The rest of a fit's time is the host's, which
 * no device can shorten. It works by proxy, so that a new method of the chains cannot be missed.
 */
public final class BackendMeter {
  /** A progress listener that wants its fit's backend measured. */
  public interface Owner {
    BackendMeter meter();
  }

  private static final long LARGE_MEMORY = 24L << 30;

  private final int multiprocessors;
  private @Nullable Backend watched;
  private int running;
  private long since;
  private long busyNanos;

  /** With multiprocessors above 0, any backend runs as many chains as a GPU that has so many. */
  public BackendMeter(int multiprocessors) {
    this.multiprocessors = multiprocessors;
  }

  /** The same backend, measured from now on. */
  public Backend watch(Backend backend) {
    watched = backend;
    return (Backend) timed(Backend.class, backend);
  }

  /** The wall time in which at least one call was running. */
  public synchronized double busySeconds() {
    return busyNanos * 1e-9;
  }

  public Optional<Traffic> traffic() {
    return watched == null ? Optional.empty() : watched.traffic();
  }

  private Object timed(Class<?> type, Object target) {
    return Proxy.newProxyInstance(
        type.getClassLoader(),
        new Class<?>[] {type},
        (proxy, method, arguments) -> call(target, method, arguments));
  }

  private @Nullable Object call(Object target, Method method, Object[] arguments) throws Throwable {
    if (multiprocessors > 0 && method.getName().equals("chainsToFill")) {
      return CudaBackend.chainsToFill(
          multiprocessors, LARGE_MEMORY, (int) arguments[0], (long) arguments[1]);
    }
    // A fit's clock has stopped by the time that it closes its backend.
    boolean counted = !(target instanceof Backend && method.getName().equals("close"));
    count(counted ? 1 : 0);
    try {
      Object result = method.invoke(target, arguments);
      Class<?> type = method.getReturnType();
      return type.isInterface() && result instanceof AutoCloseable ? timed(type, result) : result;
    } catch (InvocationTargetException e) {
      throw e.getCause();
    } finally {
      count(counted ? -1 : 0);
    }
  }

  private synchronized void count(int change) {
    long now = System.nanoTime();
    busyNanos += running > 0 ? now - since : 0;
    since = now;
    running += change;
  }
}

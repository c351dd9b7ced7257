package org.mcprox.internal;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets long work that knows nothing of its run, such as a factorization or a kernel, be stopped.
 * The check throws to stop. {@link Workers} carries it to its threads, and makes it before each
 * piece.
 */
public final class Stops {
  static final Runnable NEVER = () -> {};

  private static final ThreadLocal<Runnable> CHECK = ThreadLocal.withInitial(() -> NEVER);

  private Stops() {}

  /** Does work whose state may be left torn by a stop. */
  public static <T extends @Nullable Object> T during(Runnable check, Supplier<T> work) {
    Runnable before = current();
    set(check);
    try {
      return work.get();
    } finally {
      set(before);
    }
  }

  /** Long work calls this every few tenths of a second. */
  public static void check() {
    current().run();
  }

  static Runnable current() {
    return CHECK.get();
  }

  static void set(Runnable check) {
    CHECK.set(check);
  }
}

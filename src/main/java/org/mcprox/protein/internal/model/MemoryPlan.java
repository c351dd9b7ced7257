package org.mcprox.protein.internal.model;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.util.Locale;
import org.mcprox.InputException;

/** Works out what a job needs before anything large is allocated, and refuses what will not fit. */
public final class MemoryPlan {
  /** The iterate, its average, the gradient, the data's frequencies and the sampler's table. */
  public static final int FIT_COPIES = 5;

  private static final double MEGABYTE = 1 << 20;

  /** The chains, the threads' scratch, the report and the JVM's own. */
  private static final double OVERHEAD = 48 * MEGABYTE;

  private MemoryPlan() {}

  /** Checks that so many float copies of the couplings fit the heap, beside what is in it now. */
  public static void require(int sites, int states, int copies) {
    Runtime runtime = Runtime.getRuntime();
    if (bytes(sites, states, copies) > available(runtime)) {
      System.gc();
    }
    require(sites, states, copies, available(runtime));
  }

  public static void require(int sites, int states, int copies, double available) {
    double couplings = couplings(sites, states);
    String size =
        String.format(
            Locale.ROOT, "%d sites of %d states have %,.0f couplings", sites, states, couplings);
    if (couplings + (double) sites * states > Integer.MAX_VALUE - 8) {
      throw new InputException(
          size
              + ", and the limit is 2.1 billion. Fit one domain at a time, or keep one sequence's columns with --focus.");
    }
    double needed = bytes(sites, states, copies);
    if (needed > available) {
      throw new InputException(
          String.format(
              Locale.ROOT,
              "%s, which need %,.0f MB of memory, and Java has %,.0f MB free. Give it more, as with"
                  + " JAVA_OPTS=-Xmx%.0fg, or use fewer columns, as with --focus.",
              size,
              needed / MEGABYTE,
              available / MEGABYTE,
              Math.ceil(1.7 * needed / MEGABYTE / 1024)));
    }
  }

  private static double couplings(int sites, int states) {
    return sites * (sites - 1.0) / 2 * states * states;
  }

  private static double bytes(int sites, int states, int copies) {
    return Float.BYTES * (copies + 2.0 / states) * couplings(sites, states) + OVERHEAD;
  }

  /**
   * Arrays that live long must fit the old generation, which some collectors keep to two thirds.
   */
  private static double available(Runtime runtime) {
    double largestPool = 0;
    for (MemoryPoolMXBean pool : ManagementFactory.getMemoryPoolMXBeans()) {
      if (pool.getType() == MemoryType.HEAP) {
        largestPool = Math.max(largestPool, (double) pool.getUsage().getMax());
      }
    }
    double limit = largestPool > 0 ? largestPool : runtime.maxMemory();
    return Math.max(0, limit - (runtime.totalMemory() - runtime.freeMemory()));
  }
}

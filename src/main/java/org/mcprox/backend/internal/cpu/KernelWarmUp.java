package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Pairs;

/**
 * Gets a vector kernel compiled on a thread of its own, once enough work has come to repay that.
 *
 * <p>Until the JVM has compiled it, vector code is many times slower than scalar code. A kernel is
 * ready when it keeps up with its scalar twin on a small exercise; if it never does, as with no
 * optimizing compiler, the twin stays.
 *
 * <p>The JVM compiles first what is called most, and asks for more calls the busier it is. So most
 * calls of the exercise have no work, and cost next to nothing.
 */
final class KernelWarmUp {
  /** The kernels that are compiled apart, so that a fit pays only for those that it uses. */
  private enum Exercise {
    BINARY,
    SOFTMAX,
    BOTH,
    DIFFERING
  }

  private static final KernelWarmUp BINARY = new KernelWarmUp(Exercise.BINARY);
  private static final KernelWarmUp SOFTMAX = new KernelWarmUp(Exercise.SOFTMAX);
  private static final KernelWarmUp BOTH = new KernelWarmUp(Exercise.BOTH);
  private static final KernelWarmUp DIFFERING = new KernelWarmUp(Exercise.DIFFERING);

  /** Work that has come so far is likely to go on for long enough to repay the compiling. */
  private static final long WORTHWHILE_CYCLES = 800_000_000;

  /**
   * With a thinner profile of the Vector API's own methods, the compiler boxes vectors for good.
   */
  private static final int PROFILING_CALLS = 250;

  private static final int IDLE_CALLS = 500;
  private static final int SCALAR_TIMINGS = 20;
  private static final int ROUNDS = 10_000;
  private static final long PAUSE_NANOS = 1_000_000;

  private final Exercise exercise;
  private final AtomicLong cycles = new AtomicLong();
  private volatile boolean ready;

  private KernelWarmUp(Exercise exercise) {
    this.exercise = exercise;
  }

  static KernelWarmUp ofLanes(int states) {
    return states == 2 ? BINARY : SOFTMAX;
  }

  static KernelWarmUp ofTiles(boolean ising) {
    return ising ? BOTH : DIFFERING;
  }

  /** Notes work that would take the scalar twin so many cycles. */
  void announce(long work) {
    if (cycles.get() >= WORTHWHILE_CYCLES) {
      return;
    }
    long before = cycles.getAndAdd(work);
    if (before < WORTHWHILE_CYCLES && before + work >= WORTHWHILE_CYCLES) {
      Thread thread = new Thread(this::train, "mcprox-warm-up");
      thread.setDaemon(true);
      thread.start();
    }
  }

  boolean ready() {
    return ready;
  }

  private void train() {
    Caller caller = new Caller();
    long scalar = Long.MAX_VALUE;
    for (int timing = 0; timing < SCALAR_TIMINGS; timing++) {
      scalar = Math.min(scalar, caller.time(KernelChoice.SCALAR));
    }
    // The first compiler needs the classes loaded, and then a moment to make code that profiles.
    caller.repeat(1, 1);
    caller.repeat(IDLE_CALLS, 0);
    LockSupport.parkNanos(10 * PAUSE_NANOS);
    caller.repeat(PROFILING_CALLS, 1);
    for (int round = 0; round < ROUNDS && !ready; round++) {
      caller.repeat(IDLE_CALLS, 0);
      LockSupport.parkNanos(PAUSE_NANOS);
      scalar = Math.min(scalar, caller.time(KernelChoice.SCALAR));
      ready = caller.time(KernelChoice.VECTOR) < scalar;
    }
  }

  /** Calls the kernels of the exercise on arrays of its own. */
  private final class Caller {
    private static final int STATES = 3;
    private static final int HUB = 8;

    private final long[] words = new long[1024];
    private final long[] sums = new long[2 * TileKernels.PAIRS];
    private final float[] totals = new float[(STATES + 1) * BitPlanes.LANES];

    /** Site 0 has no edge, and the last site has one to each of the others. */
    private final RoundedEnergies energies;

    Caller() {
      int[] spokes = new int[HUB - 1];
      Arrays.setAll(spokes, spoke -> Pairs.index(spoke + 1, HUB));
      NetworkModel model = new NetworkModel(HUB + 1, Interaction.potts(STATES));
      model.set(Pairs.at(spokes), new double[spokes.length], new double[model.fields.length]);
      energies = new RoundedEnergies(model);
      energies.clear();
    }

    void repeat(int calls, int size) {
      for (int call = 0; call < calls; call++) {
        call(KernelChoice.VECTOR, size);
      }
    }

    /** The second call finds the code in the cache. */
    long time(KernelChoice choice) {
      call(choice, 1);
      long start = System.nanoTime();
      call(choice, 1);
      return System.nanoTime() - start;
    }

    /** Gives the kernels some work if {@code size} is 1, and none if it is 0. */
    void call(KernelChoice choice, int size) {
      switch (exercise) {
        case BOTH -> choice.tiles(true).countBoth(words, 0, 0, 24 * size, sums);
        case DIFFERING -> choice.tiles(false).countDiffering(words, 0, 0, 4 * size, sums);
        case BINARY -> summed(choice.lanes(2), size).drawBinary(sums, 0, size, 1, 0);
        case SOFTMAX ->
            summed(choice.lanes(STATES), size)
                .drawSoftmax(sums, energies, HUB, STATES * size, 0, totals);
      }
    }

    private LaneKernels summed(LaneKernels kernels, int size) {
      kernels.sum(words, energies, HUB * size, exercise == Exercise.BINARY ? 1 : STATES, sums);
      return kernels;
    }
  }
}

package org.mcprox.backend.internal.cpu;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.mcprox.backend.internal.Interaction;

/**
 * Gets a vector kernel compiled on a thread of its own, once enough work has come to repay that.
 *
 * <p>Until the JVM has compiled it, vector code is many times slower than scalar code. A kernel is
 * ready when it keeps up with its scalar twin on a small exercise; if it never does, as with no
 * optimizing compiler, the twin stays.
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

  /** About what it costs to load and compile a kernel. */
  private static final long WORTHWHILE_CYCLES = 400_000_000;

  /** Enough calls for the JVM to queue a kernel for its optimizing compiler. */
  private static final int EAGER_ROUNDS = 100;

  private static final int ROUNDS = 3000;
  private static final int CALLS = 50;
  private static final long PAUSE_NANOS = 4_000_000;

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
    Consumer<KernelChoice> calls = calls();
    long scalar = Long.MAX_VALUE;
    for (int round = 0; round < ROUNDS && !ready; round++) {
      scalar = Math.min(scalar, time(calls, KernelChoice.SCALAR));
      ready = time(calls, KernelChoice.VECTOR) < scalar;
      if (round >= EAGER_ROUNDS) {
        LockSupport.parkNanos(PAUSE_NANOS);
      }
    }
  }

  private static long time(Consumer<KernelChoice> calls, KernelChoice choice) {
    long start = System.nanoTime();
    for (int call = 0; call < CALLS; call++) {
      calls.accept(choice);
    }
    return System.nanoTime() - start;
  }

  private Consumer<KernelChoice> calls() {
    if (exercise == Exercise.BOTH || exercise == Exercise.DIFFERING) {
      long[] words = new long[1024];
      long[] counts = new long[2 * TileKernels.PAIRS];
      return exercise == Exercise.BOTH
          ? choice -> choice.tiles(true).countBoth(words, 0, 0, 32, counts)
          : choice -> choice.tiles(false).countDiffering(words, 0, 0, 8, counts);
    }
    int states = exercise == Exercise.BINARY ? 2 : 4;
    int sites = 12;
    RoundedEnergies energies = new RoundedEnergies(new NetworkModel(1, Interaction.potts(states)));
    energies.weights = new int[sites];
    energies.repeatedWeights = new long[sites];
    int[] neighbours = new int[sites];
    long[] sums = new long[states * LaneKernels.WORDS];
    float[] totals = new float[states * BitPlanes.LANES];
    return choice -> {
      LaneKernels kernels = choice.lanes(states);
      kernels.sum(sums, 0, neighbours, energies, 0, 0, 0, sums, 0);
      kernels.sum(sums, 0, neighbours, energies, 0, sites, 0, sums, 0);
      if (states == 2) {
        sums[1] = kernels.drawBinary(sums, 0, 1, 1, sums[1]);
      } else {
        kernels.drawSoftmax(sums, energies.bases, 0, states, 1, 1, sums[1], totals);
        sums[1] = kernels.plane(sums, 0);
      }
    };
  }
}

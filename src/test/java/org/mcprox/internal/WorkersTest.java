package org.mcprox.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class WorkersTest {
  @Test
  void everyPieceRunsOnceAndNoTwoThreadsShareAWorkerNumber() {
    try (Workers workers = new Workers(4)) {
      AtomicIntegerArray busy = new AtomicIntegerArray(workers.count());
      for (int call = 0; call < 3000; call++) {
        int[] runs = new int[call % 11];
        workers.forEach(
            runs.length,
            (index, worker) -> {
              runs[index] += busy.incrementAndGet(worker);
              busy.decrementAndGet(worker);
            });
        assertThat(Arrays.stream(runs).filter(count -> count != 1).count()).isZero();
      }
    }
  }

  @Test
  void sleepingThreadsWakeForEachCallAndEndOnClose() throws InterruptedException {
    Set<Thread> seen = ConcurrentHashMap.newKeySet();
    try (Workers workers = new Workers(3)) {
      for (int call = 0; call < 3; call++) {
        Phaser together = new Phaser(3);
        workers.forEach(
            3,
            (index, worker) -> {
              seen.add(Thread.currentThread());
              together.arriveAndAwaitAdvance();
            });
        seen.remove(Thread.currentThread());
        for (Thread helper : seen) {
          while (helper.getState() != Thread.State.WAITING) {
            Thread.sleep(1);
          }
        }
      }
    }
    assertThat(seen).hasSize(2);
    for (Thread helper : seen) {
      helper.join(60_000);
      assertThat(helper.isAlive()).isFalse();
    }
  }

  @Test
  void aFailureIsRethrownAndThenForgotten() {
    try (Workers workers = new Workers(2)) {
      Workers.Task failing =
          (index, worker) -> {
            if (index == 5) {
              throw new IllegalStateException("piece 5");
            }
          };
      assertThatThrownBy(() -> workers.forEach(9, failing)).hasMessage("piece 5");
      AtomicInteger runs = new AtomicInteger();
      workers.forEach(9, (index, worker) -> runs.incrementAndGet());
      assertThat(runs).hasValue(9);
    }
  }

  @Test
  void anInterruptedCallerWaitsForAllPiecesAndStaysInterrupted() {
    try (Workers workers = new Workers(2)) {
      Phaser together = new Phaser(2);
      AtomicInteger ended = new AtomicInteger();
      Thread.currentThread().interrupt();
      workers.forEach(
          2,
          (index, worker) -> {
            together.arriveAndAwaitAdvance();
            LockSupport.parkNanos(worker * 20_000_000L);
            ended.incrementAndGet();
          });
      assertThat(Thread.interrupted()).isTrue();
      assertThat(ended).hasValue(2);
    }
  }
}

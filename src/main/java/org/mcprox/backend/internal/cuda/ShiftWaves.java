package org.mcprox.backend.internal.cuda;

import org.mcprox.backend.internal.MixedChains;

/** The shifts on the device, in waves that share no effect and so can be drawn at once. */
final class ShiftWaves {
  private static final int THREADS = 256;

  /** A long shift is cut into slices of about so many entries, a thread each. */
  private static final int SLICE = 16;

  private final Gpu gpu;
  private final MixedState state;
  private final int effects;
  private final DeviceArray byWave;
  private final DeviceArray start;
  private final DeviceArray effect;
  private final DeviceArray weight;
  private int[] waveStart = {0};
  private int[] longest = {};

  ShiftWaves(Arena arena, MixedState state, MixedChains.Shape shape) {
    this.state = state;
    effects = shape.effects();
    gpu = arena.gpu();
    long entries = plannedEntries(shape);
    byWave = arena.array(2 * entries);
    start = arena.array(2 * entries + 4);
    effect = arena.array(4 * entries);
    weight = arena.array(4 * entries);
  }

  /** Two blocks can trade each loading that they share, over all their effects. */
  static long plannedEntries(MixedChains.Shape shape) {
    long entries = 0;
    for (int second = 0; second < shape.blocks().size(); second++) {
      MixedChains.Block block = shape.blocks().get(second);
      for (MixedChains.Block earlier : shape.blocks().subList(0, second)) {
        entries +=
            Math.min(block.width(), earlier.width()) * ((long) block.effects() + earlier.effects());
      }
    }
    return entries;
  }

  int count() {
    return waveStart[waveStart.length - 1];
  }

  /** A shift comes a wave after the last one that it overlaps, which keeps the contract's order. */
  void set(MixedChains.Shifts shifts) {
    int[] nextWave = new int[effects];
    int[] waveOf = new int[shifts.count()];
    int waves = 0;
    for (int shift = 0; shift < waveOf.length; shift++) {
      for (int at = shifts.start()[shift]; at < shifts.start()[shift + 1]; at++) {
        waveOf[shift] = Math.max(waveOf[shift], nextWave[shifts.effect()[at]]);
      }
      for (int at = shifts.start()[shift]; at < shifts.start()[shift + 1]; at++) {
        nextWave[shifts.effect()[at]] = waveOf[shift] + 1;
      }
      waves = Math.max(waves, waveOf[shift] + 1);
    }
    waveStart = new int[waves + 1];
    if (waves == 0) {
      return;
    }
    longest = new int[waves];
    for (int shift = 0; shift < waveOf.length; shift++) {
      waveStart[waveOf[shift] + 1]++;
      longest[waveOf[shift]] =
          Math.max(longest[waveOf[shift]], shifts.start()[shift + 1] - shifts.start()[shift]);
    }
    for (int wave = 0; wave < waves; wave++) {
      waveStart[wave + 1] += waveStart[wave];
    }
    int[] next = waveStart.clone();
    int[] order = new int[waveOf.length];
    for (int shift = 0; shift < order.length; shift++) {
      order[next[waveOf[shift]]++] = shift;
    }
    float[] weights = new float[shifts.weight().length];
    for (int at = 0; at < weights.length; at++) {
      weights[at] = (float) shifts.weight()[at];
    }
    byWave.set(order);
    start.set(shifts.start());
    effect.set(shifts.effect());
    weight.set(weights);
  }

  void draw() {
    for (int wave = 0; wave + 1 < waveStart.length; wave++) {
      int count = waveStart[wave + 1] - waveStart[wave];
      int slices = Math.min(THREADS, Integer.highestOneBit(Math.max(1, longest[wave] / SLICE)));
      int width = THREADS / slices;
      gpu.kernel("shift_effects")
          .launch(
              new Kernel.Grid(
                  Kernel.ceilDiv((long) count * state.chains, width),
                  1,
                  width,
                  slices,
                  4 * THREADS),
              byWave.at(4L * waveStart[wave]),
              count,
              start,
              effect,
              weight,
              state.normals.at(4L * effects * state.chains),
              state.chains,
              state.effects);
    }
  }
}

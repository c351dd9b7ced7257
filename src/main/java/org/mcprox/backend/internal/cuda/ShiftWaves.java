package org.mcprox.backend.internal.cuda;

import org.mcprox.backend.internal.MixedChains;

/** The shifts on the device, in waves that share no effect and so can be drawn at once. */
final class ShiftWaves {
  private final Gpu gpu;
  private final MixedState state;
  private final int effects;
  private final DeviceArray byWave;
  private final DeviceArray start;
  private final DeviceArray effect;
  private final DeviceArray weight;
  private int[] waveStart = {0};

  ShiftWaves(Arena arena, MixedState state, int effects) {
    this.state = state;
    this.effects = effects;
    gpu = arena.gpu();
    byWave = arena.array();
    start = arena.array();
    effect = arena.array();
    weight = arena.array();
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
    for (int wave : waveOf) {
      waveStart[wave + 1]++;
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
      gpu.kernel("shift_effects")
          .run(
              (long) count * state.chains,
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

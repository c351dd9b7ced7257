package org.mcprox.backend.internal.cuda;

import java.util.function.IntToDoubleFunction;
import org.mcprox.backend.internal.Interaction;

/**
 * A general B, or the scores, on the device, as floats no larger than 1. Ising and Potts need no
 * table.
 */
final class ScaledTable {
  /** Values are capped here, so that a site's sum stays within the floats. */
  private static final double HUGE = 1e32;

  /** Each end's site, or a null pointer if there are no scores. */
  final DeviceArray siteOf;

  private final DeviceArray values;
  private final double unit;

  ScaledTable(Arena arena, Interaction interaction) {
    boolean general = interaction.hasScores() || interaction.kind() == Interaction.Kind.TABLE;
    double[] table = general ? interaction.table() : new double[0];
    // Scores are halved again, so that the two terms of a pair's residual add up to at most 1.
    double scale = general ? unitOf(table) * (interaction.hasScores() ? 2 : 1) : 1;
    unit = interaction.hasScores() ? scale * scale : scale;
    values = arena.array(HostArray.of(floats(table.length, cell -> table[cell] / scale)));
    siteOf = arena.array(HostArray.of(interaction.siteOf()));
  }

  /** A power of two that brings the values within 1. */
  static double unitOf(double[] values) {
    double largest = Double.MIN_NORMAL;
    for (double value : values) {
      largest = Math.max(largest, Math.abs(value));
    }
    return Math.scalb(1.0, Math.getExponent(largest) + 1);
  }

  static double capped(double value) {
    return Math.max(-HUGE, Math.min(HUGE, value));
  }

  static float[] floats(int count, IntToDoubleFunction value) {
    float[] floats = new float[count];
    for (int at = 0; at < count; at++) {
      floats[at] = (float) capped(value.applyAsDouble(at));
    }
    return floats;
  }

  DeviceArray values() {
    return values;
  }

  /** What a value of B of 1 on the device stands for. */
  double unit() {
    return unit;
  }
}

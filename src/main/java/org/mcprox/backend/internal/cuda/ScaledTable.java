package org.mcprox.backend.internal.cuda;

import org.mcprox.backend.internal.Interaction;

/** A general B on the device, as floats no larger than 1. Ising and Potts need no table. */
final class ScaledTable {
  private final DeviceArray values;
  private final double unit;

  ScaledTable(Arena arena, Interaction interaction) {
    values = arena.array();
    unit =
        interaction.kind() == Interaction.Kind.TABLE ? setScaled(values, interaction.table()) : 1;
  }

  /** Sends the values over a power of two that brings them within 1, and returns that power. */
  static double setScaled(DeviceArray array, double[] values) {
    double largest = Double.MIN_NORMAL;
    for (double value : values) {
      largest = Math.max(largest, Math.abs(value));
    }
    double unit = Math.scalb(1.0, Math.getExponent(largest) + 1);
    float[] scaled = new float[values.length];
    for (int at = 0; at < scaled.length; at++) {
      scaled[at] = (float) (values[at] / unit);
    }
    array.set(scaled);
    return unit;
  }

  DeviceArray values() {
    return values;
  }

  /** What a value of 1 on the device stands for. */
  double unit() {
    return unit;
  }
}

package org.mcprox.network.internal.model;

import org.mcprox.network.internal.data.StateCoding;

/**
 * All that defines a fitted network.
 *
 * @param family "ising", "potts", "ordinal" or "general"
 * @param failure the verdict of its fit if that fell short, and else empty
 */
public record NetworkParameters(String family, StateCoding coding, Energy energy, String failure) {
  public NetworkParameters(String family, StateCoding coding, Energy energy) {
    this(family, coding, energy, "");
  }
}

package org.mcprox.network.internal.model;

import org.mcprox.network.internal.data.StateCoding;

/**
 * All that defines a fitted network.
 *
 * @param family "ising", "potts" or "general"
 */
public record NetworkParameters(String family, StateCoding coding, Energy energy) {}

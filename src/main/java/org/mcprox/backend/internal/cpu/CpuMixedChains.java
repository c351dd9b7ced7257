package org.mcprox.backend.internal.cpu;

import org.mcprox.backend.internal.MixedChains;
import org.mcprox.internal.Workers;

final class CpuMixedChains {
  static MixedChains create(MixedChains.Shape shape, Workers workers, boolean vectorized) {
    throw new UnsupportedOperationException();
  }
}

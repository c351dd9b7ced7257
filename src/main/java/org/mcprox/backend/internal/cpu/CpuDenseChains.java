package org.mcprox.backend.internal.cpu;

import org.mcprox.backend.internal.DenseChains;
import org.mcprox.internal.Workers;

final class CpuDenseChains {
  static DenseChains create(DenseChains.Shape shape, Workers workers, boolean vectorized) {
    throw new UnsupportedOperationException();
  }
}

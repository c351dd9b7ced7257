package org.mcprox.backend.internal.cpu;

import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.internal.Workers;

final class CpuNetworkChains {
  static NetworkChains create(NetworkChains.Shape shape, Workers workers, boolean vectorized) {
    throw new UnsupportedOperationException();
  }
}

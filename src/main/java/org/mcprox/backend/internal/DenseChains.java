package org.mcprox.backend.internal;

/** Chains for a Potts model with a block of couplings for every pair of sites. */
public interface DenseChains extends AutoCloseable {
  /** What stays fixed while the chains live. */
  record Shape(int chains) {}

  @Override
  void close();
}

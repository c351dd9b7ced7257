package org.mcprox.backend.internal;

/** Polya-Gamma Gibbs chains for the random effects of a logistic model. */
public interface MixedChains extends AutoCloseable {
  /** What stays fixed while the chains live. */
  record Shape(int chains) {}

  @Override
  void close();
}

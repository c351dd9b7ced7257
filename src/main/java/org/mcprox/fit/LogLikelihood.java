package org.mcprox.fit;

/**
 * A summed log-likelihood with all its constants.
 *
 * @param standardError of the Monte Carlo estimate; 0 if the value is exact
 */
public record LogLikelihood(double value, double standardError) {
  public boolean isExact() {
    return standardError == 0;
  }
}

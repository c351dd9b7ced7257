package org.mcprox.backend.internal;

/**
 * A run's kernels, in words.
 *
 * @param ran those that ran, which may depend on when the JVM finished compiling
 * @param repeatable as much of that as is the same in every run, for the result's files
 */
public record KernelsUsed(String ran, String repeatable) {
  /** Of a fit that draws no samples. */
  public static final KernelsUsed NONE = always("none");

  public static KernelsUsed always(String kernels) {
    return new KernelsUsed(kernels, kernels);
  }
}

package org.mcprox.internal;

/** Derives independent random streams from a seed, so that no draw depends on a thread. */
public final class Streams {
  private Streams() {}

  /** The key of the child stream with the given index, by two rounds of SplitMix64's finalizer. */
  public static long child(long stream, long index) {
    return mix(mix(stream + 0x9e3779b97f4a7c15L) + index * 0xd1342543de82ef95L);
  }

  private static long mix(long value) {
    long z = (value ^ value >>> 30) * 0xbf58476d1ce4e5b9L;
    z = (z ^ z >>> 27) * 0x94d049bb133111ebL;
    return z ^ z >>> 31;
  }
}

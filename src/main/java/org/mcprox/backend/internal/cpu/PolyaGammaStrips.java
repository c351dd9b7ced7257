package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import org.mcprox.backend.internal.Deviates;
import org.mcprox.backend.internal.PortableMath;

/**
 * Exact PG(1, z) draws by rejection under a tabulated envelope.
 *
 * <p>The density is proportional to exp(-z^2 x / 2) p(x), and log-concave. For each narrow cell of
 * |z|, strips of equal area cover every density of the cell. The foot of a strip lies below all of
 * them too, so about 19 draws in 20 are settled by one random word and one look-up. The rest are
 * tested against the density itself. Beyond the table the envelope is an inverse Gaussian.
 */
final class PolyaGammaStrips {
  static final int STRIP_BITS = 8;
  static final float CELLS_PER_UNIT = 16;

  /** The first cell beyond the table. Its strips have no foot. */
  static final int CELLS = 256;

  private static final int STRIPS = 1 << STRIP_BITS;

  /** [cell][strip]: the strip's left edge, then the fraction of its height that is its foot. */
  static final float[] TABLE = new float[2 * (CELLS + 1) * STRIPS + 1];

  /** Below this the series in 1 / x converges faster, and above it the series in x. */
  private static final double CROSSOVER = 1 / (2 * Math.PI);

  private static final double SAFETY = 1 + 1e-6;
  private static final Cell[] ENVELOPES = new Cell[CELLS];

  static {
    double slack = 1.02;
    for (int index = 0; index < CELLS; index++) {
      Cell cell = new Cell(index);
      while (!cell.cover(slack)) {
        slack *= 1.004;
      }
      slack *= cell.tailStrip < STRIPS - 2 ? 0.996 : 1;
      ENVELOPES[index] = cell;
    }
  }

  private PolyaGammaStrips() {}

  /**
   * The draw for a word that missed the foot of its strip, at the place {@code at} of the table.
   */
  static float finish(float z, int at, Deviates random) {
    int index = at >> (STRIP_BITS + 1);
    if (index == CELLS) {
      return Float.isNaN(z) ? z : (float) beyondTable(Math.abs((double) z), random);
    }
    Cell cell = ENVELOPES[index];
    double tilt = 0.5 * z * z;
    int strip = at >> 1 & (STRIPS - 1);
    double height = TABLE[at + 1] + (1 - TABLE[at + 1]) * random.uniform();
    while (true) {
      int slot = cell.first + 2 * strip;
      if (strip < cell.tailStrip) {
        double width = (double) TABLE[slot + 2] - TABLE[slot];
        double x = TABLE[slot] + width * random.uniform();
        if (height < TABLE[slot + 1] || height * cell.area < width * cell.density(tilt, x)) {
          return (float) x;
        }
      } else if (strip == cell.tailStrip) {
        double fall = random.uniform();
        double x = TABLE[slot] - PortableMath.log(fall) / cell.tailRate;
        if (height * cell.area * cell.tailRate * fall < cell.density(tilt, x)) {
          return (float) x;
        }
      }
      long bits = random.bits();
      strip = (int) bits & (STRIPS - 1);
      height = (bits >>> 11) * 0x1p-53;
    }
  }

  /** The proposal is drawn as by Michael, Schucany and Haas (1976), without cancellation. */
  private static double beyondTable(double z, Deviates random) {
    double mean = 0.5 / z;
    while (true) {
      double normal = random.gaussian();
      double y = 4 * mean * normal * normal;
      double ratio = 1 + y / 2 + Math.sqrt(y + y * y / 4);
      double x = random.uniform() * (1 + ratio) < ratio ? mean / ratio : mean * ratio;
      double accepted =
          x < CROSSOVER
              ? series(1 / x)
              : tilted(0, x) * Math.sqrt(2 * Math.PI * x * x * x) * PortableMath.exp(0.125 / x);
      if (random.uniform() < accepted) {
        return x;
      }
    }
  }

  /** The density of PG(1, 0), times exp(exponent). */
  private static double tilted(double exponent, double x) {
    if (x >= CROSSOVER) {
      double rate = Math.PI * Math.PI * x;
      return 2 * Math.PI * PortableMath.exp(exponent - rate / 2) * series(4 * rate);
    }
    if (x <= 0) {
      return 0;
    }
    double inverse = 1 / x;
    double scale = inverse * Math.sqrt(inverse * CROSSOVER);
    return scale * PortableMath.exp(exponent - inverse / 8) * series(inverse);
  }

  /** Jacobi's alternating series. From 2 pi up, the first term left out is under 3e-16. */
  private static double series(double argument) {
    double e = PortableMath.exp(-argument);
    return 1 - e * (3 - 5 * e * e);
  }

  /** The envelope of one cell. Its densities are scaled to agree at the middle one's mode. */
  private static final class Cell {
    final int first;
    private final double lowTilt;
    private final double tilt;
    private final double spread;
    private final double mode;
    private final double mass;
    double area;
    int tailStrip;
    double tailRate;

    Cell(int index) {
      first = 2 * STRIPS * index;
      double low = Math.max(0, index - 0.5) / CELLS_PER_UNIT;
      double high = (index + 0.5) / CELLS_PER_UNIT;
      lowTilt = low * low / 2;
      spread = (high * high / 2 - lowTilt) / 2;
      tilt = lowTilt + spread;
      mode = (float) findMode(tilt);
      mass = StrictMath.exp(tilt * mode) / StrictMath.cosh(Math.sqrt(tilt / 2));
    }

    /** Bisects on the slope of the leading terms of the series in 1 / x. */
    private static double findMode(double tilt) {
      double low = 0;
      double high = CROSSOVER;
      for (int step = 0; step < 30; step++) {
        double x = (low + high) / 2;
        double slope = 0.125 - 1.5 * x - tilt * x * x - 3 * PortableMath.exp(-1 / x);
        low = slope > 0 ? x : low;
        high = slope > 0 ? high : x;
      }
      return low;
    }

    double density(double anyTilt, double x) {
      return tilted(anyTilt * (mode - x), x);
    }

    /** Lays strips outwards from the mode, and tells whether there were enough of them. */
    boolean cover(double slack) {
      area = slack * mass / STRIPS;
      float[] edges = new float[STRIPS];
      float[] feet = new float[STRIPS];
      int left = march(-1, edges, feet, STRIPS - 2);
      if (left < 0) {
        return false;
      }
      Arrays.fill(TABLE, first, first + 2 * STRIPS, 0);
      for (int strip = 0; strip < left; strip++) {
        TABLE[first + 2 * strip] = edges[left - strip];
        TABLE[first + 2 * strip + 1] = feet[left - strip - 1];
      }
      int right = march(1, edges, feet, STRIPS - 1 - left);
      for (int strip = 0; strip <= right; strip++) {
        TABLE[first + 2 * (left + strip)] = edges[strip];
        TABLE[first + 2 * (left + strip) + 1] = strip < right ? feet[strip] : 0;
      }
      tailStrip = left + right;
      return right >= 0;
    }

    /** The number of strips that one side takes, or -1 if that is more than {@code most}. */
    private int march(int side, float[] edges, float[] feet, int most) {
      edges[0] = (float) mode;
      double inner = density(tilt, mode);
      for (int strip = 0; strip < most; strip++) {
        double from = edges[strip];
        double reach = Math.abs(from - mode) + area / inner;
        double width = area / (SAFETY * inner * PortableMath.exp(spread * reach));
        float rounded = (float) (from + side * width);
        float to = side > 0 ? Math.nextDown(rounded) : Math.max(0, Math.nextUp(rounded));
        double outer = density(tilt, to);
        double lowest = outer * (1 - spread * Math.abs(to - mode)) / SAFETY;
        edges[strip + 1] = to;
        feet[strip] = (float) Math.max(0, lowest * Math.abs(to - from) / area);
        if (to == 0 || (side > 0 && outer < 0.8 * inner && coversTail(from, to))) {
          return strip + 1;
        }
        inner = outer;
      }
      return -1;
    }

    /** A log-concave density stays below the extension of any of its secants. */
    private boolean coversTail(double from, double to) {
      double end = density(lowTilt, to);
      tailRate = StrictMath.log(density(lowTilt, from) / end) / (to - from);
      return SAFETY * end < area * tailRate;
    }
  }
}

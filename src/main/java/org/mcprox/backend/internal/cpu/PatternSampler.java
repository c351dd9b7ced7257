package org.mcprox.backend.internal.cpu;

import java.util.Arrays;

/**
 * Exact Gibbs updates of a Potts site with level fields, on 64 lanes at once in bit planes.
 *
 * <p>Such a site's conditional depends only on which neighbours agree with each other. A lane
 * copies a neighbour by its pattern's {@link PatternChances}, or else takes one of the remaining
 * states by rejection. The cost hardly depends on the number of states.
 */
final class PatternSampler {
  /** States are padded to so many planes, which then stay in registers. */
  static final int PLANES = 5;

  private static final int MAX_DEGREE = NeighbourPatterns.MAX_DEGREE;

  /** The leading bits of the uniform numbers are three hexadecimal digits. */
  private static final int DIGITS = 3;

  private static final int DIGIT_STRIDE = 18;
  private static final int TRAILING_BITS = PatternChances.BITS - 4 * DIGITS;

  private final NetworkModel model;
  private final PatternChances chances;
  private final long[] around = new long[MAX_DEGREE * PLANES];
  private final long[] links = new long[MAX_DEGREE * MAX_DEGREE];
  private final long[] nodes = new long[NeighbourPatterns.of(MAX_DEGREE).parent.length];
  private final long[] copying = new long[MAX_DEGREE];
  private final long[] drawn = new long[PLANES];

  /** For each digit and each value up to 17, the lanes whose digit is below that value. */
  private final long[] below = new long[DIGITS * DIGIT_STRIDE];

  PatternSampler(NetworkModel model, PatternChances chances) {
    this.model = model;
    this.chances = chances;
    Arrays.fill(below, -1L);
    nodes[0] = -1L;
  }

  void draw(long[] block, int site, long lanes, long siteKey) {
    int planes = model.planes;
    int from = model.graph.start()[site];
    int degree = model.graph.start()[site + 1] - from;
    long rest = lanes;
    if (degree > 0) {
      gather(block, from, degree);
      findPatterns(degree);
      for (int digit = 0; digit < DIGITS; digit++) {
        drawDigit(digit, siteKey);
      }
      choose(NeighbourPatterns.of(degree), chances.start[site], siteKey);
    }
    rest = copy(degree, rest);
    drawOthers(degree, rest, siteKey);
    for (int plane = 0; plane < planes; plane++) {
      block[site * planes + plane] = (block[site * planes + plane] & ~lanes) | drawn[plane];
    }
  }

  private void gather(long[] block, int from, int degree) {
    int planes = model.planes;
    int[] neighbours = model.graph.neighbours();
    for (int neighbour = 0; neighbour < degree; neighbour++) {
      int at = neighbours[from + neighbour] * planes;
      for (int plane = 0; plane < PLANES; plane++) {
        around[neighbour * PLANES + plane] = plane < planes ? block[at + plane] : 0;
      }
    }
  }

  private void findPatterns(int degree) {
    for (int neighbour = 0; neighbour < degree; neighbour++) {
      int at = neighbour * PLANES;
      long alone = -1L;
      for (int leader = 0; leader < neighbour; leader++) {
        long differing =
            differing(
                leader, around[at], around[at + 1], around[at + 2], around[at + 3], around[at + 4]);
        links[NeighbourPatterns.link(neighbour, leader)] = ~differing;
        alone &= differing;
      }
      links[NeighbourPatterns.link(neighbour, neighbour)] = alone;
    }
    NeighbourPatterns patterns = NeighbourPatterns.of(degree);
    for (int node = 1; node < patterns.parent.length; node++) {
      nodes[node] = nodes[patterns.parent[node]] & links[patterns.links[node]];
    }
  }

  private long differing(int neighbour, long bit0, long bit1, long bit2, long bit3, long bit4) {
    int at = neighbour * PLANES;
    return (around[at] ^ bit0)
        | (around[at + 1] ^ bit1)
        | (around[at + 2] ^ bit2)
        | (around[at + 3] ^ bit3)
        | (around[at + 4] ^ bit4);
  }

  /** Each word marks the lanes in which a bit of the digit is 0. */
  private void drawDigit(int digit, long siteKey) {
    long eights = LaneUniforms.word(siteKey, 4 * digit);
    long fours = LaneUniforms.word(siteKey, 4 * digit + 1);
    long twos = LaneUniforms.word(siteKey, 4 * digit + 2);
    long units = LaneUniforms.word(siteKey, 4 * digit + 3);
    int at = digit * DIGIT_STRIDE;
    fillFour(at, 0, eights & fours, twos, units);
    fillFour(at + 4, eights & fours, eights, twos, units);
    fillFour(at + 8, eights, eights | fours, twos, units);
    fillFour(at + 12, eights | fours, -1L, twos, units);
  }

  private void fillFour(int at, long belowFirst, long belowNext, long twos, long units) {
    below[at] = belowFirst;
    below[at + 1] = belowFirst | (belowNext & twos & units);
    below[at + 2] = belowFirst | (belowNext & twos);
    below[at + 3] = belowFirst | (belowNext & (twos | units));
  }

  /** Marks, for each leader, the lanes whose uniform number is below its cumulative chance. */
  private void choose(NeighbourPatterns patterns, int first, long siteKey) {
    int leaf = patterns.firstLeaf();
    for (int pattern = 0; pattern < patterns.count(); pattern++) {
      long lanes = nodes[leaf + pattern];
      if (lanes != 0) {
        for (int at = patterns.start[pattern]; at < patterns.start[pattern + 1]; at++) {
          copying[NeighbourPatterns.leader(patterns.clusters[at])] |=
              lanesBelow(chances.chances[first + at], lanes, siteKey);
        }
      }
    }
  }

  private long lanesBelow(long chance, long lanes, long siteKey) {
    int leading = (int) (chance >>> TRAILING_BITS);
    int high = leading >>> 8;
    int middle = DIGIT_STRIDE + (leading >>> 4 & 15);
    int low = 2 * DIGIT_STRIDE + (leading & 15);
    long sure =
        below[high] | (below[high + 1] & (below[middle] | (below[middle + 1] & below[low])));
    long tied = lanes & ~sure & below[high + 1] & below[middle + 1] & below[low + 1];
    return (lanes & sure) | (tied == 0 ? 0 : breakTies(chance, tied, siteKey));
  }

  private static long breakTies(long chance, long tied, long siteKey) {
    long passing = 0;
    for (long left = tied; left != 0; left &= left - 1) {
      long trailing = LaneUniforms.trailing(siteKey, Long.numberOfTrailingZeros(left));
      if (trailing >>> (64 - TRAILING_BITS) < (chance & ((1L << TRAILING_BITS) - 1))) {
        passing |= Long.lowestOneBit(left);
      }
    }
    return passing;
  }

  /** Gives each lane the state of the first leader that marked it, and returns the unmarked. */
  private long copy(int degree, long lanes) {
    long rest = lanes;
    Arrays.fill(drawn, 0);
    for (int leader = 0; leader < degree; leader++) {
      int at = leader * PLANES;
      take(
          rest & copying[leader],
          around[at],
          around[at + 1],
          around[at + 2],
          around[at + 3],
          around[at + 4]);
      rest &= ~copying[leader];
      copying[leader] = 0;
    }
    return rest;
  }

  private void drawOthers(int degree, long lanes, long siteKey) {
    int last = model.states - 1;
    int planes = model.planes;
    long counter = siteKey + LaneUniforms.SPARE_WORDS * LaneUniforms.GAMMA;
    for (long rest = lanes; rest != 0; counter += PLANES * LaneUniforms.GAMMA) {
      long bit0 = LaneUniforms.word(counter, 0);
      long bit1 = planes > 1 ? LaneUniforms.word(counter, 1) : 0;
      long bit2 = planes > 2 ? LaneUniforms.word(counter, 2) : 0;
      long bit3 = planes > 3 ? LaneUniforms.word(counter, 3) : 0;
      long bit4 = planes > 4 ? LaneUniforms.word(counter, 4) : 0;
      long above = (last & 1) == 0 ? bit0 : 0;
      above = (last & 2) == 0 ? above | bit1 : above & bit1;
      above = (last & 4) == 0 ? above | bit2 : above & bit2;
      above = (last & 8) == 0 ? above | bit3 : above & bit3;
      above = (last & 16) == 0 ? above | bit4 : above & bit4;
      long accepted = rest & ~above;
      for (int neighbour = 0; neighbour < degree; neighbour++) {
        accepted &= differing(neighbour, bit0, bit1, bit2, bit3, bit4);
      }
      take(accepted, bit0, bit1, bit2, bit3, bit4);
      rest &= ~accepted;
    }
  }

  private void take(long lanes, long bit0, long bit1, long bit2, long bit3, long bit4) {
    drawn[0] |= lanes & bit0;
    drawn[1] |= lanes & bit1;
    drawn[2] |= lanes & bit2;
    drawn[3] |= lanes & bit3;
    drawn[4] |= lanes & bit4;
  }
}

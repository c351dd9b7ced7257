package org.mcprox.backend.internal.cpu;

import org.mcprox.internal.Streams;

/**
 * Exact Gibbs updates of a Potts site with level fields, on 64 lanes at once in bit planes.
 *
 * <p>Such a site's conditional depends only on which neighbours agree with each other. A lane
 * copies a neighbour by its pattern's {@link PatternChances}, or else takes a uniform state that no
 * repelling neighbour holds. The cost hardly depends on the number of states.
 */
final class PatternSampler {
  private static final int MAX_DEGREE = NeighbourPatterns.MAX_DEGREE;

  /** From this degree on, most patterns occur in no lane. */
  private static final int RARE_PATTERNS = 5;

  private final NetworkModel model;
  private final PatternChances chances;
  private final SlicedUniforms uniforms;
  private final UniformStates supply;

  /** The lanes in which two neighbours agree, and in which one agrees with none before it. */
  private final long[] links = new long[MAX_DEGREE * MAX_DEGREE];

  /** The lanes at each node of the tree of patterns. */
  private final long[] nodes = new long[NeighbourPatterns.of(MAX_DEGREE).steps.length];

  /** For each leader, the lanes whose uniform number is below its cumulative chance. */
  private final long[] copying = new long[MAX_DEGREE];

  /** The neighbours' states, also linked as a list; the entry after the last one ends it. */
  private final FivePlanes[] around = new FivePlanes[MAX_DEGREE + 1];

  private final FivePlanes drawn = new FivePlanes();
  private final FivePlanes candidate = new FivePlanes();

  /** Ones in the planes that are in use. */
  private final FivePlanes used = new FivePlanes();

  PatternSampler(NetworkModel model, PatternChances chances, RandomWords random) {
    uniforms = new SlicedUniforms(random);
    this.model = model;
    this.chances = chances;
    supply = new UniformStates(model.states);
    nodes[1] = -1L;
    for (int neighbour = MAX_DEGREE; neighbour >= 0; neighbour--) {
      around[neighbour] = new FivePlanes();
      around[neighbour].next = around[Math.min(MAX_DEGREE, neighbour + 1)];
    }
    used.setAll((1 << model.planes) - 1);
  }

  /** Forgets the random numbers that were made ahead for another block or call. */
  void clear() {

    supply.clear();
  }

  void startSweep(long sweepKey, int sites) {

    supply.rekey(Streams.child(sweepKey, 1), sites + model.linked);
  }

  /** The block needs a few spare words at its end. */
  void draw(long[] block, int site, long lanes, long siteKey) {
    int from = model.graph.start()[site];
    int degree = model.graph.start()[site + 1] - from;
    supply.next(drawn);
    long rest = lanes;
    if (degree == 1) {
      around[0].read(block, model.graph.neighbours()[from] * model.planes, used);
      long copied =
          uniforms.drawBelow(PatternChances.chance(chances.entries[chances.start[site]]), siteKey);
      drawn.copy(around[0], copied);
      rest &= ~copied;
    } else if (degree > 1) {
      linkNeighbours(block, from, degree);
      uniforms.draw(siteKey);
      choose(degree, chances.start[site]);
      rest = copy(around[degree], lanes);
    }
    if (chances.repelling[site] != 0) {
      avoid(chances.repelling[site], rest);
    }
    drawn.write(block, site * model.planes, used, lanes);
  }

  private void linkNeighbours(long[] block, int from, int degree) {
    int[] neighbours = model.graph.neighbours();
    int neighbour = 0;
    for (FivePlanes added = around[0], end = around[degree]; added != end; added = added.next) {
      added.read(block, neighbours[from + neighbour] * model.planes, used);
      int link = NeighbourPatterns.link(neighbour++, 0);
      long alone = -1L;
      for (FivePlanes earlier = around[0]; earlier != added; earlier = earlier.next) {
        long differing = added.differing(earlier);
        links[link++] = ~differing;
        alone &= differing;
      }
      links[link] = alone;
    }
  }

  /** These short loops end on a zero: one with a count would be set up for a long run. */
  private void choose(int degree, int first) {
    NeighbourPatterns patterns = NeighbourPatterns.of(degree);
    int[] steps = patterns.steps;
    for (int node = 2; steps[node] != 0; node++) {
      nodes[node] = nodes[steps[node] >>> 8] & links[steps[node] & 255];
    }
    long[] entries = chances.entries;
    if (degree >= RARE_PATTERNS) {
      chooseAmongMany(patterns, entries, first);
      return;
    }
    for (int at = first; entries[at] != 0; at++) {
      mark(entries[at], nodes[PatternChances.node(entries[at])]);
    }
  }

  /** Finds the patterns that occur without a branch for each, which would be mispredicted. */
  private void chooseAmongMany(NeighbourPatterns patterns, long[] entries, int first) {
    int leaf = patterns.firstLeaf();
    for (int base = 0; base < patterns.count(); base += Long.SIZE) {
      long present = 0;
      for (int pattern = Math.min(base + Long.SIZE, patterns.count()) - 1;
          pattern >= base;
          pattern--) {
        present = present << 1 | (nodes[leaf + pattern] | -nodes[leaf + pattern]) >>> 63;
      }
      for (; present != 0; present &= present - 1) {
        int pattern = base + Long.numberOfTrailingZeros(present);
        long lanes = nodes[leaf + pattern];
        for (int at = first + patterns.start[pattern];
            PatternChances.node(entries[at]) == leaf + pattern;
            at++) {
          mark(entries[at], lanes);
        }
      }
    }
  }

  private void mark(long entry, long lanes) {
    long passing = uniforms.below(PatternChances.chance(entry), lanes);
    copying[PatternChances.leader(entry)] |= passing;
  }

  /** Gives each lane the state of the first leader that marked it, and returns the unmarked. */
  private long copy(FivePlanes end, long lanes) {
    long rest = lanes;
    int leader = 0;
    for (FivePlanes neighbour = around[0]; neighbour != end; neighbour = neighbour.next) {
      drawn.copy(neighbour, rest & copying[leader]);
      rest &= ~copying[leader];
      copying[leader++] = 0;
    }
    return rest;
  }

  /** Draws the given lanes again until none has the state of one of these neighbours. */
  private void avoid(int repelling, long lanes) {
    long rest = lanes;
    while (true) {
      long allowed = -1L;
      for (int left = repelling; left != 0; left &= left - 1) {
        allowed &= drawn.differing(around[Integer.numberOfTrailingZeros(left)]);
      }
      rest &= ~allowed;
      if (rest == 0) {
        return;
      }
      supply.next(candidate);
      drawn.copy(candidate, rest);
    }
  }
}

package org.mcprox.backend.internal.cpu;

import java.util.Arrays;

/** The way in which each site of a network is drawn, and the tables that each way reads. */
final class SweepPlan {
  /** The ways to draw a site. The choice depends on the model alone. */
  enum Way {
    TRUTH_TABLES,
    BINARY,
    SOFTMAX,
    PATTERNS,
    LANE_BY_LANE
  }

  final NetworkModel model;
  final RoundedEnergies energies;
  final PatternChances chances;
  final TruthTables tables;
  final Way[] ways;

  /** Whether a neighbour reads this site as one mask for each state. */
  final boolean[] split;

  /** Roughly the cycles of a scalar sweep of one block, and how many of them vectors would cut. */
  long cycles;

  long laneCycles;

  SweepPlan(NetworkModel model) {
    this.model = model;
    energies = new RoundedEnergies(model);
    chances = new PatternChances(model);
    tables = new TruthTables(model);
    ways = new Way[model.sites];
    split = new boolean[model.sites];
    update();
  }

  /** Follows a change of the model. */
  void update() {
    chances.clear();
    tables.clear();
    energies.clear();
    Arrays.fill(split, false);
    cycles = 0;
    laneCycles = 0;
    for (int site : model.order) {
      plan(site);
    }
  }

  private void plan(int site) {
    int degree = model.graph.degree(site);
    Way way = choose(site);
    ways[site] = way;
    long cost = (300 + 28L * energies.length(site)) * (model.states == 2 ? 1 : model.states);
    cycles += way == Way.PATTERNS ? 100 + 100L * degree : way == Way.TRUTH_TABLES ? 80 : cost;
    laneCycles += way == Way.BINARY || way == Way.SOFTMAX ? cost : 0;
    for (int at = 0; way == Way.SOFTMAX && at < degree; at++) {
      split[model.graph.neighbours()[model.graph.start()[site] + at]] = true;
    }
  }

  private Way choose(int site) {
    if (model.states == 2) {
      if (tables.add(site)) {
        return Way.TRUTH_TABLES;
      }
      return energies.round(site) ? Way.BINARY : Way.LANE_BY_LANE;
    }
    if (chances.add(site)) {
      return Way.PATTERNS;
    }
    return energies.round(site) ? Way.SOFTMAX : Way.LANE_BY_LANE;
  }
}

package org.mcprox.solver.internal.blocks;

import org.mcprox.solver.internal.Resumable;
import org.mcprox.solver.internal.State;

/** A solver's last two steps, as a probe sees them. */
final class BlockMotion implements Resumable {
  /** Sums over a step: its squared length, and its product with the step before. */
  record Sums(double squares, double products) {}

  private final BlockProbe probe;
  private float[] last;
  private float[] next;
  private float[] move;
  private Sums blocks = new Sums(0, 0);
  private Sums free = blocks;

  BlockMotion(BlockProbe probe, float[] start) {
    this.probe = probe;
    last = probe.sample(start);
    next = new float[last.length];
    move = new float[last.length];
  }

  void observe(float[] theta) {
    probe.sample(theta, next);
    blocks = advance(0, probe.penalized(), probe.weight());
    free = advance(probe.penalized(), next.length, 1);
    float[] spare = last;
    last = next;
    next = spare;
  }

  Sums blocks() {
    return blocks;
  }

  Sums free() {
    return free;
  }

  /** The step's Euclidean length. */
  double length() {
    return Math.sqrt(blocks.squares + free.squares);
  }

  double squaredNorm() {
    double sum = 0;
    for (int at = 0; at < last.length; at++) {
      sum += (at < probe.penalized() ? probe.weight() : 1) * last[at] * last[at];
    }
    return sum;
  }

  private Sums advance(int from, int to, double weight) {
    double squares = 0;
    double products = 0;
    for (int at = from; at < to; at++) {
      float change = next[at] - last[at];
      squares += change * change;
      products += change * move[at];
      move[at] = change;
    }
    return new Sums(weight * squares, weight * products);
  }

  @Override
  public State save() {
    return new State().put("last", last.clone()).put("move", move.clone());
  }

  @Override
  public void restore(State state) {
    last = state.floats("last");
    move = state.floats("move");
  }
}

package org.mcprox.backend.internal.cpu.scored;

import java.util.Arrays;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.internal.Streams;

/**
 * One thread's conditional distributions of a site in every lane, and the Gibbs draws from them.
 */
final class Conditionals {
  private static final long GAMMA = 0x9e3779b97f4a7c15L;

  /** [state][lane], after {@link #find}. */
  final float[][] masses;

  final float[] totals = new float[Rows.LANES];

  private final ScoredModel model;
  private final float[] pull = new float[Rows.LANES];
  private final float[] top = new float[Rows.LANES];

  Conditionals(ScoredModel model) {
    this.model = model;
    masses = new float[model.states][Rows.LANES];
  }

  /** Sets the scores, as [end][lane], from the strip's states. */
  void score(Strip strip, float[][] scores) {
    for (int site = 0; site < model.sites; site++) {
      score(site, strip.states[site], scores);
    }
  }

  void sweep(Strip strip, float[][] scores, long key) {
    for (int site = 0; site < model.sites; site++) {
      if (!strip.isFixed(site)) {
        find(site, scores);
        draw(site, strip, Streams.child(key, site));
        score(site, strip.states[site], scores);
      }
    }
  }

  void find(int site, float[][] scores) {
    int count = model.interaction.statesOf(site);
    for (int end = model.firstEnd[site]; end < model.firstEnd[site + 1]; end++) {
      findPull(end, scores);
      for (int state = 0; state < count; state++) {
        if (end == model.firstEnd[site]) {
          Rows.line(
              model.fields[site * model.states + state],
              model.values[end][state],
              pull,
              masses[state]);
        } else {
          Rows.add(model.values[end][state], pull, masses[state]);
        }
      }
    }
    System.arraycopy(masses[0], 0, top, 0, top.length);
    for (int state = 1; state < count; state++) {
      Rows.raise(masses[state], top);
    }
    Arrays.fill(totals, 0);
    for (int state = 0; state < count; state++) {
      Rows.exponentiate(masses[state], top, totals);
    }
  }

  private void findPull(int end, float[][] scores) {
    Arrays.fill(pull, 0);
    int[] neighbours = model.graph.neighbours();
    int link = model.graph.start()[end];
    for (; link + 1 < model.graph.start()[end + 1]; link += 2) {
      Rows.addTwo(
          model.weights[link],
          scores[neighbours[link]],
          model.weights[link + 1],
          scores[neighbours[link + 1]],
          pull);
    }
    if (link < model.graph.start()[end + 1]) {
      Rows.add(model.weights[link], scores[neighbours[link]], pull);
    }
  }

  private void draw(int site, Strip strip, long key) {
    int last = model.interaction.statesOf(site) - 1;
    float[] targets = pull;
    fillUniform(targets, key);
    Rows.multiply(targets, totals, targets);
    // The signs add up to twice the state, and in the low bits of so large a float.
    float[] signs = top;
    Arrays.fill(signs, 0x1p23f + 2 * NetworkChains.MAX_STATES + last);
    for (int state = 0; state < last; state++) {
      Rows.pass(masses[state], targets, signs);
    }
    byte[] states = strip.states[site];
    int[] free = strip.free[site];
    if (free == null) {
      for (int lane = 0; lane < states.length; lane++) {
        states[lane] = (byte) (Float.floatToRawIntBits(signs[lane]) >> 1);
      }
    } else {
      for (int lane : free) {
        states[lane] = (byte) (Float.floatToRawIntBits(signs[lane]) >> 1);
      }
    }
  }

  /** SplitMix64 (Steele, Lea and Flood, 2014), with two draws of 23 bits from each word. */
  private static void fillUniform(float[] draws, long key) {
    long counter = key;
    for (int lane = 0; lane < draws.length; lane += 2) {
      counter += GAMMA;
      long z = (counter ^ counter >>> 30) * 0xbf58476d1ce4e5b9L;
      z = (z ^ z >>> 27) * 0x94d049bb133111ebL;
      z ^= z >>> 31;
      draws[lane] = Float.intBitsToFloat(0x3f800000 | (int) (z >>> 41)) - (1 - 0x1p-24f);
      draws[lane + 1] = Float.intBitsToFloat(0x3f800000 | ((int) z >>> 9)) - (1 - 0x1p-24f);
    }
  }

  private void score(int site, byte[] states, float[][] scores) {
    for (int end = model.firstEnd[site]; end < model.firstEnd[site + 1]; end++) {
      lookUp(model.values[end], states, scores[end]);
    }
  }

  private static void lookUp(float[] values, byte[] states, float[] scores) {
    for (int lane = 0; lane < scores.length; lane++) {
      scores[lane] = values[states[lane] & 0xff];
    }
  }
}

package org.mcprox.solver.internal.blocks;

import java.util.Arrays;
import org.mcprox.solver.internal.Resumable;
import org.mcprox.solver.internal.State;

/**
 * The share of the oracle's steps to take. It rises until the iterates swing, and then backs off.
 */
final class StepScale implements Resumable {
  private static final double FIRST = 0.02;
  private static final double GROWTH = 1.15;
  private static final double CUT = 0.7;
  private static final double MEMORY = 0.9;

  /** Successive steps correlate by -1 in a direction that is unstable. */
  private static final double SWING = -0.5;

  /** The free gradient may be this many times its variance among independent chains. */
  private static final double UNREST = 3;

  private static final int UNREST_WINDOW = 60;

  /** A step this short is rounding, whose swings mean nothing. */
  private static final double ROUNDING = 1e-11;

  private double scale = FIRST;
  private double ceiling = 1;
  private double[] sums = new double[4];
  private long sinceCut;
  private double unrest;
  private long observed;

  float value() {
    return (float) scale;
  }

  /**
   * Takes one iteration's evidence.
   *
   * @param noiseRatio the free gradient's squared length over what the chains' noise explains, or 0
   */
  void observe(BlockMotion motion, double noiseRatio) {
    boolean blocksSwing = swings(0, motion.blocks());
    boolean freeSwing = swings(2, motion.free());
    boolean swings = blocksSwing || freeSwing;
    sinceCut++;
    unrest += noiseRatio / UNREST_WINDOW;
    // Chains that lag behind the steps make slow waves, which successive steps do not show.
    boolean waves = false;
    if (++observed % UNREST_WINDOW == 0) {
      waves = unrest > UNREST && observed > UNREST_WINDOW && ceiling > 0.1;
      unrest = 0;
    }
    if (waves || (swings && sinceCut >= 4)) {
      shorten(CUT);
      sinceCut = 0;
      Arrays.fill(sums, 0);
    } else {
      scale = Math.min(ceiling, scale * GROWTH);
    }
  }

  /** Shortens the steps for good. */
  void shorten(double factor) {
    scale *= factor;
    ceiling = scale;
  }

  private boolean swings(int at, BlockMotion.Sums step) {
    sums[at] = MEMORY * sums[at] + step.squares();
    sums[at + 1] = MEMORY * sums[at + 1] + step.products();
    return sums[at] > ROUNDING && sums[at + 1] < SWING * sums[at];
  }

  @Override
  public State save() {
    return new State()
        .put("scale", scale)
        .put("ceiling", ceiling)
        .put("sums", sums.clone())
        .put("sinceCut", sinceCut)
        .put("unrest", unrest)
        .put("observed", observed);
  }

  @Override
  public void restore(State state) {
    scale = state.number("scale");
    ceiling = state.number("ceiling");
    sums = state.doubles("sums");
    sinceCut = state.whole("sinceCut");
    unrest = state.number("unrest");
    observed = state.whole("observed");
  }
}

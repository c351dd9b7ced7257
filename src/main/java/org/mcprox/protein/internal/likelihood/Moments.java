package org.mcprox.protein.internal.likelihood;

import org.mcprox.protein.internal.model.PottsParameters;
import org.mcprox.solver.internal.Resumable;
import org.mcprox.solver.internal.blocks.BlockOracle;

/** A full Potts model's frequencies of states and of pairs, sampled or exact. */
public interface Moments extends Resumable {
  /** The samples of one round; 0 if the frequencies are exact. */
  int chains();

  /**
   * Replaces the couplings with counts of pairs and the fields with counts of states, and returns
   * the number to divide them by.
   */
  float count(float[] couplings, float[] fields, BlockOracle.Effort effort, long stream);

  BlockOracle.Comparison compareWithFreshChains(PottsParameters model, int mostSweeps, long stream);
}

package org.mcprox.protein.internal.likelihood;

import java.util.Arrays;

/**
 * A number for each state of each site, repeated to fill a block of couplings.
 *
 * @param asLow [site][state of low][any state of high]
 * @param asHigh [site][any state of low][state of high]
 * @param largest for each site
 */
@SuppressWarnings("ArrayRecordComponent")
record SiteValues(float[][] asLow, float[][] asHigh, float[] largest) {
  SiteValues(int sites, int states) {
    this(new float[sites][states * states], new float[sites][states * states], new float[sites]);
  }

  /** From [site][state]. */
  SiteValues set(float[] values) {
    int states = values.length / largest.length;
    for (int site = 0; site < largest.length; site++) {
      largest[site] = 0;
      for (int state = 0; state < states; state++) {
        Arrays.fill(
            asLow[site], state * states, (state + 1) * states, values[site * states + state]);
        System.arraycopy(values, site * states, asHigh[site], state * states, states);
        largest[site] = Math.max(largest[site], values[site * states + state]);
      }
    }
    return this;
  }
}

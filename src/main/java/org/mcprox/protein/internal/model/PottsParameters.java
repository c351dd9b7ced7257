package org.mcprox.protein.internal.model;

import java.util.stream.IntStream;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Streams;

/**
 * The parameters of a full Potts model, shared and not copied.
 *
 * @param couplings [pair][state of low][state of high], and perhaps more that is not read
 * @param fields [site][state]
 */
@SuppressWarnings("ArrayRecordComponent")
public record PottsParameters(int sites, int states, float[] couplings, float[] fields) {
  /** For two different sites, in either order. */
  public float coupling(int site, int state, int other, int otherState) {
    return site < other
        ? couplings[(Pairs.index(site, other) * states + state) * states + otherState]
        : couplings[(Pairs.index(other, site) * states + otherState) * states + state];
  }

  /** The part of a sequence's energy that depends on one site, if that had this state. */
  public double localEnergy(int[] sequence, int site, int state) {
    double energy = -fields[site * states + state];
    for (int other = 0; other < sites; other++) {
      energy -= other == site ? 0 : coupling(site, state, other, sequence[other]);
    }
    return energy;
  }

  /** Minus the log-probability of each sequence, up to a constant. They are [site][sequence]. */
  public double[] energies(byte[] sequences) {
    double[] energies = new double[sequences.length / sites];
    int count = energies.length;
    for (int high = 0; high < sites; high++) {
      for (int index = 0; index < count; index++) {
        energies[index] -= fields[high * states + sequences[high * count + index]];
      }
      for (int low = 0; low < high; low++) {
        subtractPair(sequences, low, high, energies);
      }
    }
    return energies;
  }

  private void subtractPair(byte[] sequences, int low, int high, double[] energies) {
    int count = energies.length;
    int block = Pairs.index(low, high) * states * states;
    for (int index = 0; index < count; index++) {
      energies[index] -=
          couplings[
              block + sequences[low * count + index] * states + sequences[high * count + index]];
    }
  }

  /** The pairs of sites whose block is not zero. */
  public int coupledPairs() {
    int block = states * states;
    return (int)
        IntStream.range(0, Pairs.count(sites))
            .filter(
                pair ->
                    IntStream.range(pair * block, (pair + 1) * block)
                        .anyMatch(at -> couplings[at] != 0))
            .count();
  }

  /** Draws every state with equal chance, as [site][chain]. */
  public byte[] randomStates(int chains, long stream) {
    byte[] drawn = new byte[sites * chains];
    for (int at = 0; at < drawn.length; at++) {
      drawn[at] = (byte) (((Streams.child(stream, at) >>> 32) * states) >>> 32);
    }
    return drawn;
  }
}

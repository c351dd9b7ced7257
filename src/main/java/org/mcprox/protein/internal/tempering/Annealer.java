package org.mcprox.protein.internal.tempering;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.DenseChains;
import org.mcprox.backend.internal.Deviates;
import org.mcprox.backend.internal.PortableMath;
import org.mcprox.internal.Streams;
import org.mcprox.internal.Workers;
import org.mcprox.protein.internal.model.PottsParameters;
import org.mcprox.solver.internal.Vectors;

/**
 * Annealed importance sampling from each of some {@link Profiles} to a model. A chain starts inside
 * one subfamily and need never leave it, so no barrier has to be crossed: the weights give each
 * mode its mass. Where chains of several components end in one mode, they share it as an earlier
 * run suggests.
 */
public final class Annealer implements AutoCloseable {
  public static final int CHAINS = 2048;

  private static final int FIRST_STEPS = 16;
  private static final int MOST_STEPS = 4096;

  /** Steps double until this share of the chains is effective, or doubling gains little. */
  private static final double ENOUGH = 0.4;

  private static final double WORTHWHILE = 1.15;

  private final DenseChains chains;
  private final Profiles profiles;
  private final Workers workers;
  private final Runnable check;

  /** Each block's component. */
  private int[] component;

  /** [where a chain ends][where it began]: who answers for that mode. Each row sums to 1. */
  private double[][] credit;

  public Annealer(Backend backend, Profiles profiles, Runnable check) {
    this.profiles = profiles;
    this.check = check;
    workers = backend.workers();
    double[] even = new double[profiles.count()];
    Arrays.fill(even, 1.0 / even.length);
    component = allot(even);
    credit = new double[even.length][];
    Arrays.fill(credit, even);
    chains =
        backend.denseChains(new DenseChains.Shape(profiles.sites(), profiles.states(), CHAINS));
  }

  /** A population of the model, by at least so many steps. */
  public Population run(PottsParameters model, int leastSteps, long stream) {
    chains.setModel(model.couplings(), model.fields());
    Population last = anneal(model, FIRST_STEPS, Streams.child(stream, 0));
    for (int steps = Math.max(2 * FIRST_STEPS, leastSteps); ; steps *= 2) {
      Population next = anneal(model, steps, Streams.child(stream, steps));
      boolean level =
          last.isTrusted() && next.isTrusted() && next.effective() < WORTHWHILE * last.effective();
      if (next.effective() > ENOUGH * CHAINS || level || steps >= MOST_STEPS) {
        return next;
      }
      last = next;
    }
  }

  @Override
  public void close() {
    chains.close();
  }

  private Population anneal(PottsParameters model, int steps, long stream) {
    int size = model.fields().length;
    Deviates random = new Deviates(Streams.child(stream, -1));
    byte[] states = new byte[model.sites() * CHAINS];
    for (int at = 0; at < states.length; at++) {
      states[at] = profiles.draw(component[at % CHAINS / DenseChains.BLOCK], at / CHAINS, random);
    }
    chains.setStates(states);
    double[] logWeights = new double[CHAINS];
    float[] fields = new float[component.length * size];
    for (int step = 0; step < steps; step++) {
      check.run();
      float scale = scale(step + 1, steps);
      weigh(model, states, scale - scale(step, steps), logWeights);
      for (int block = 0; block < component.length; block++) {
        for (int at = 0; at < size; at++) {
          fields[block * size + at] =
              scale * model.fields()[at]
                  + (1 - scale) * profiles.logs()[component[block] * size + at];
        }
      }
      chains.temper(scale, fields);
      chains.sweep(1, Streams.child(stream, step));
      chains.getStates(states);
    }
    return finish(states, logWeights, steps);
  }

  /** Steps are shorter near the model, where chains move more slowly. */
  private static float scale(int step, int steps) {
    float share = (float) step / steps;
    return share * (1.5f - share / 2);
  }

  private void weigh(PottsParameters model, byte[] states, double rise, double[] logWeights) {
    int sites = model.sites();
    int run = CHAINS / 4;
    workers.forEach(
        CHAINS / run,
        (piece, worker) -> {
          byte[] own = new byte[sites * run];
          for (int site = 0; site < sites; site++) {
            System.arraycopy(states, site * CHAINS + piece * run, own, site * run, run);
          }
          double[] energies = model.energies(own);
          for (int at = 0; at < run; at++) {
            int chain = piece * run + at;
            int first = component[chain / DenseChains.BLOCK] * sites;
            double gap = -energies[at];
            for (int site = 0; site < sites; site++) {
              gap -= profiles.logs()[(first + site) * model.states() + own[site * run + at]];
            }
            logWeights[chain] += rise * gap;
          }
        });
  }

  /** Also plans the next run. */
  private Population finish(byte[] states, double[] weights, int steps) {
    int count = profiles.count();
    int[] sizes = new int[count];
    Arrays.stream(component).forEach(own -> sizes[own] += DenseChains.BLOCK);
    double[][] shares = profiles.shares(states);
    double[][] arrivals = new double[count][count];
    for (int chain = 0; chain < CHAINS; chain++) {
      int own = component[chain / DenseChains.BLOCK];
      double claim = 1e-300;
      for (int end = 0; end < count; end++) {
        claim += shares[chain][end] * credit[end][own];
        arrivals[end][own] += shares[chain][end] + 1e-9;
      }
      weights[chain] += PortableMath.log(claim / sizes[own]);
    }
    double logPartition = Population.normalize(weights);
    double[] masses = new double[count];
    for (int chain = 0; chain < CHAINS; chain++) {
      masses[component[chain / DenseChains.BLOCK]] += weights[chain];
    }
    double variance =
        Vectors.dot(weights, weights)
            - IntStream.range(0, count)
                .mapToDouble(own -> masses[own] * masses[own] / sizes[own])
                .sum();
    // Squares leave a mode to those that reach it often, and not to the odd stray.
    credit =
        Arrays.stream(arrivals)
            .map(
                row ->
                    Arrays.stream(row).map(each -> each * each / Vectors.dot(row, row)).toArray())
            .toArray(double[][]::new);
    Population population =
        new Population(states, weights, logPartition, Math.sqrt(Math.max(0, variance)), steps);
    component = population.isTrusted() && steps > FIRST_STEPS ? allot(masses) : component;
    return population;
  }

  /** Each component gets a block, and then the rest go by the roots of their masses. */
  private static int[] allot(double[] masses) {
    int[] blocks = new int[CHAINS / DenseChains.BLOCK];
    int[] given = new int[masses.length];
    for (int block = 0; block < blocks.length; block++) {
      blocks[block] =
          block < masses.length
              ? block
              : IntStream.range(0, masses.length)
                  .reduce(
                      0,
                      (best, own) ->
                          Math.sqrt(masses[own]) / given[own]
                                  > Math.sqrt(masses[best]) / given[best]
                              ? own
                              : best);
      given[blocks[block]]++;
    }
    return blocks;
  }
}

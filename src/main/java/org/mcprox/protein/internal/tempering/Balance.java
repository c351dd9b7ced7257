package org.mcprox.protein.internal.tempering;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.PortableMath;
import org.mcprox.fit.internal.Run;
import org.mcprox.protein.internal.model.PottsParameters;
import org.mcprox.solver.internal.Cholesky;
import org.mcprox.solver.internal.Stage;
import org.mcprox.solver.internal.Vectors;

/**
 * Gives a model's modes their right masses. Chains that never change their mode fit each one's
 * shape, but not its mass. So the likelihood is maximized again over a few combinations of the
 * fields, one for each component, with the model's side from annealed chains. It ends when a fresh
 * population shows no gain.
 *
 * @param population of the final model
 * @param cost what the change takes from the fit within the modes, in the mean log-likelihood
 * @param settled whether that population showed no gain
 */
public record Balance(PottsParameters model, Population population, double cost, boolean settled) {
  private static final int MOST_ROUNDS = 6;
  private static final int MOST_STEPS = 200;

  /** A state's variance within the components is taken to be at least this. */
  private static final double LEAST_VARIANCE = 0.01;

  /** Runs each population as a stage. The couplings stay as they are, and are shared. */
  public static Balance of(Run run, PottsParameters start, Profiles profiles, float[] observed) {
    double[][] directions = directions(profiles);
    double[] change = new double[observed.length];
    PottsParameters model = start;
    int steps = 0;
    double cost = 0;
    for (int round = 0; ; round++) {
      Population population = populate(run, model, profiles, steps, round);
      steps = population.steps();
      Tilt tilt = new Tilt(population, directions, observed);
      double[] amounts = tilt.maximize();
      int free = Math.max(1, directions.length);
      boolean settled =
          population.isTrusted()
              && 2 * tilt.gain(amounts) * population.effective()
                  < free + 2.5 * Math.sqrt(2.0 * free);
      if (round > 0) {
        cost = varianceWithin(population, profiles, change) / 2;
      }
      if (settled || round == MOST_ROUNDS || directions.length == 0) {
        return new Balance(model, population, cost, settled);
      }
      for (int k = 0; k < directions.length; k++) {
        Vectors.add(change, amounts[k], directions[k]);
      }
      float[] fields = start.fields().clone();
      for (int at = 0; at < fields.length; at++) {
        fields[at] += (float) change[at];
      }
      model = new PottsParameters(start.sites(), start.states(), start.couplings(), fields);
    }
  }

  private static Population populate(
      Run run, PottsParameters model, Profiles profiles, int steps, int round) {
    return Population.restore(
        run.stage(
            Stage.of(Stage.Kind.INFERENCE).part("population").part(round),
            stream -> {
              try (Annealer annealer =
                  new Annealer(run.backend(), profiles, run.monitor()::check)) {
                return annealer.run(model, steps, stream).save();
              }
            }));
  }

  /**
   * Each component's discriminant, as if the sites were independent: it moves a mass most, and a
   * shape least.
   */
  private static double[][] directions(Profiles profiles) {
    int size = profiles.sites() * profiles.states();
    double[][] chances = new double[profiles.count()][size];
    double[] within = new double[size];
    for (int k = 0; k < chances.length; k++) {
      for (int at = 0; at < size; at++) {
        chances[k][at] = PortableMath.exp(profiles.logs()[k * size + at]);
        within[at] += chances[k][at] * (1 - chances[k][at]) / chances.length;
      }
    }
    double[] mean = Vectors.mean(chances);
    return Arrays.stream(chances)
        .limit(chances.length - 1L)
        .map(
            own ->
                IntStream.range(0, size)
                    .mapToDouble(
                        at ->
                            (own[at] - mean[at]) / (within[at] + LEAST_VARIANCE) / profiles.sites())
                    .toArray())
        .toArray(double[][]::new);
  }

  private static double[] sums(Population population, double[] fields) {
    double[] sums = new double[population.weights().length];
    int states = fields.length / (population.states().length / sums.length);
    for (int at = 0; at < population.states().length; at++) {
      sums[at % sums.length] += fields[at / sums.length * states + population.states()[at]];
    }
    return sums;
  }

  private static double varianceWithin(Population population, Profiles profiles, double[] fields) {
    double[] sums = sums(population, fields);
    double[][] shares = profiles.shares(population.states());
    double[][] moments = new double[profiles.count()][3];
    for (int chain = 0; chain < sums.length; chain++) {
      for (int k = 0; k < moments.length; k++) {
        Vectors.add(
            moments[k],
            population.weights()[chain] * shares[chain][k],
            new double[] {1, sums[chain], sums[chain] * sums[chain]});
      }
    }
    return Arrays.stream(moments)
        .filter(own -> own[0] > 0)
        .mapToDouble(own -> own[2] - own[1] * own[1] / own[0])
        .sum();
  }

  /** The gain in the mean log-likelihood along the directions, by reweighting one population. */
  private static final class Tilt {
    /** A normal prior on the amounts, which keeps them finite where no chain is like the data. */
    private static final double RIDGE = 1e-4;

    private final double[] logWeights;

    /** [direction][chain]: its statistic less the data's mean. */
    private final double[][] excess;

    Tilt(Population population, double[][] directions, float[] observed) {
      logWeights =
          Arrays.stream(population.weights())
              .map(weight -> StrictMath.log(weight + 1e-300))
              .toArray();
      excess =
          Arrays.stream(directions)
              .map(
                  direction -> {
                    double mean =
                        IntStream.range(0, observed.length)
                            .mapToDouble(at -> direction[at] * observed[at])
                            .sum();
                    return Arrays.stream(sums(population, direction))
                        .map(sum -> sum - mean)
                        .toArray();
                  })
              .toArray(double[][]::new);
    }

    double gain(double[] amounts) {
      return -Population.normalize(tilted(amounts)) - RIDGE * Vectors.dot(amounts, amounts) / 2;
    }

    /** Newton's method with halving; the gain is concave. */
    double[] maximize() {
      double[] amounts = new double[excess.length];
      for (int steps = 0; steps < MOST_STEPS && amounts.length > 0; steps++) {
        double[] step = newtonStep(amounts);
        double before = gain(amounts);
        double[] next = amounts;
        for (double length = 1; length > 1e-9 && !(gain(next) > before); length /= 2) {
          next = amounts.clone();
          Vectors.add(next, length, step);
        }
        if (!(gain(next) > before + 1e-9)) {
          break;
        }
        amounts = next;
      }
      return amounts;
    }

    private double[] newtonStep(double[] amounts) {
      double[] weights = tilted(amounts);
      Population.normalize(weights);
      double[] means =
          Arrays.stream(excess).mapToDouble(own -> Vectors.dot(own, weights)).toArray();
      double[][] covariance = new double[means.length][means.length];
      for (int k = 0; k < means.length; k++) {
        double[] own = excess[k];
        double[] weighted =
            IntStream.range(0, weights.length)
                .mapToDouble(chain -> weights[chain] * own[chain])
                .toArray();
        for (int j = 0; j < means.length; j++) {
          covariance[k][j] =
              Vectors.dot(weighted, excess[j]) - means[k] * means[j] + (j == k ? RIDGE : 0);
        }
      }
      return new Cholesky(covariance, means.length, 1e-14)
          .solve(
              IntStream.range(0, means.length)
                  .mapToDouble(k -> -means[k] - RIDGE * amounts[k])
                  .toArray());
    }

    private double[] tilted(double[] amounts) {
      double[] logs = logWeights.clone();
      for (int k = 0; k < amounts.length; k++) {
        Vectors.add(logs, amounts[k], excess[k]);
      }
      return logs;
    }
  }
}

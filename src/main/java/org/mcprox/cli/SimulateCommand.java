package org.mcprox.cli;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.io.internal.Messages;
import org.mcprox.io.internal.ResultFolder;
import org.mcprox.simulate.MixedSimulator;
import org.mcprox.simulate.NetworkSimulator;
import org.mcprox.simulate.SimulatedData;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code mcprox simulate}: a table from a known model, and that model's parameters. */
@Command(
    name = "simulate",
    description = "Draw a table from a random sparse model.",
    subcommands = {
      SimulateCommand.Potts.class,
      SimulateCommand.Ising.class,
      SimulateCommand.Logistic.class
    },
    footer = {
      "%nExamples:",
      "  mcprox simulate potts --p 200 --n 250 --out potts.csv",
      "  mcprox simulate ising --p 100 --n 2000 --graph grid --out grid.csv",
      "  mcprox simulate mixed --p 1000 --n 500 --out mixed.csv"
    })
final class SimulateCommand {
  /** What the three generators share. */
  abstract static class Generator implements Callable<Integer> {
    @Spec CommandSpec spec;

    @Option(names = "--p", required = true, paramLabel = "P", description = "Nodes or covariates.")
    int size;

    @Option(
        names = {"--n", "-n"},
        required = true,
        paramLabel = "N",
        description = "Rows.")
    int rows;

    @Option(
        names = "--out",
        required = true,
        paramLabel = "DATA.csv",
        description = "The table. The true parameters go to DATA.truth.csv.")
    Path out;

    @Option(
        names = "--strength",
        paramLabel = "X",
        description = "Multiplies every weight or coefficient. Default 1.")
    double strength = 1;

    @Option(names = "--seed", paramLabel = "N", description = "Default 1.")
    long seed = 1;

    @Option(names = "--threads", paramLabel = "N", description = "Default: every core.")
    int threads = Runtime.getRuntime().availableProcessors();

    abstract SimulatedData draw();

    @Override
    public Integer call() {
      ResultFolder.checkWritableFile(out);
      Path truth = draw().save(out);
      spec.commandLine()
          .getOut()
          .println("Wrote " + Messages.count(rows, "row") + " to " + out + ", and " + truth + ".");
      return ExitCode.DONE;
    }
  }

  /** How a network's nodes are joined. */
  enum Graph {
    SPARSE,
    GRID
  }

  /** What the two networks share. */
  abstract static class NetworkGenerator extends Generator {
    @Option(
        names = "--graph",
        paramLabel = "sparse|grid",
        description = "Edges at random (the default), or a square grid.")
    Graph graph = Graph.SPARSE;

    @Option(
        names = "--degree",
        paramLabel = "D",
        description = "Mean neighbours in a sparse graph. Default 2 for potts, 3 for ising.")
    @Nullable Double degree;

    @Option(
        names = "--burn-in",
        paramLabel = "SWEEPS",
        description = "Gibbs sweeps behind each row. Default 2000 for potts, 300 for ising.")
    @Nullable Integer burnIn;

    SimulatedData draw(NetworkSimulator simulator) {
      if (graph == Graph.GRID && degree != null) {
        throw new InputException("--degree has no meaning for --graph grid.");
      } else if (graph == Graph.GRID) {
        simulator.grid();
      } else if (degree != null) {
        simulator.degree(degree);
      }
      if (burnIn != null) {
        simulator.burnIn(burnIn);
      }
      return simulator.strength(strength).seed(seed).threads(threads).draw(rows);
    }
  }

  @Command(
      name = "potts",
      description = "The paper's Potts model: no fields, weights from 1 to 4 in size.",
      footer = {"%nExamples:", "  mcprox simulate potts --p 200 --n 250 --out potts.csv"})
  static final class Potts extends NetworkGenerator {
    @Option(names = "--states", paramLabel = "M", description = "Default 20.")
    int states = 20;

    @Override
    SimulatedData draw() {
      return draw(NetworkSimulator.potts(size, states));
    }
  }

  @Command(
      name = "ising",
      description = "An Ising model on 0 and 1, with weights from 0.5 to 1.5 in size.",
      footer = {"%nExamples:", "  mcprox simulate ising --p 2000 --n 5000 --out ising.csv"})
  static final class Ising extends NetworkGenerator {
    @Override
    SimulatedData draw() {
      return draw(NetworkSimulator.ising(size));
    }
  }

  @Command(
      name = "mixed",
      description = "The paper's logistic model, with a random intercept for each group.",
      footer = {"%nExamples:", "  mcprox simulate mixed --p 50 --n 2000 --groups 100 --out m.csv"})
  static final class Logistic extends Generator {
    @Option(names = "--groups", paramLabel = "Q", description = "Default 5.")
    int groups = 5;

    @Option(
        names = "--nonzero",
        paramLabel = "K",
        description = "Coefficients that are not zero. Default 2%% of them, and at least 1.")
    @Nullable Integer nonZero;

    @Option(
        names = "--sigma",
        paramLabel = "SD",
        description = "The random intercepts' standard deviation. Default sqrt(0.1).")
    double sigma = Math.sqrt(0.1);

    @Option(
        names = "--correlation",
        paramLabel = "RHO",
        description = "Between neighbouring covariates. Default 0.8.")
    double correlation = 0.8;

    @Override
    SimulatedData draw() {
      MixedSimulator simulator = MixedSimulator.logistic(size).groups(groups).sigma(sigma);
      if (nonZero != null) {
        simulator.nonZero(nonZero);
      }
      return simulator.correlation(correlation).strength(strength).seed(seed).draw(rows);
    }
  }
}

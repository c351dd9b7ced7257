package org.mcprox.experiment;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.mcprox.fit.Estimator;
import org.mcprox.io.OutputFile;
import org.mcprox.io.Table;
import org.mcprox.mixed.Mixed;
import org.mcprox.network.Fields;
import org.mcprox.network.Network;
import org.mcprox.protein.Alignment;
import org.mcprox.protein.Alphabet;
import org.mcprox.protein.Protein;
import org.mcprox.simulate.SimulatedMixed;
import org.mcprox.simulate.SimulatedNetwork;

/**
 * A benchmark's problem.
 *
 * @param workPerSample the site updates or Polya-Gamma draws in one sample
 * @param estimator a new one at each call, with the data and the model's options set
 * @param file writes the data as a peer reads them
 */
record Problem(
    String description,
    int size,
    int states,
    double lambda,
    int workPerSample,
    Supplier<Estimator<?>> estimator,
    OutputFile.Content file) {
  private static final String RESIDUES = "-ACDEFGHIKLMNPQRSTVWY";

  static Problem potts(SimulatedNetwork data, int states) {
    Table table = data.table();
    return new Problem(
        "Potts with " + states + " states and no fields, " + sizes(data.nodes(), data.rows()),
        data.nodes(),
        states,
        PottsTrial.lambda(data.nodes(), data.rows()),
        data.nodes(),
        () -> Network.potts(table).fields(Fields.NONE),
        data::writeData);
  }

  /** Lambda is about the largest gradient that chance gives a pair with no edge. */
  static Problem ising(SimulatedNetwork data) {
    Table table = data.table();
    return new Problem(
        "Sparse Ising, " + sizes(data.nodes(), data.rows()),
        data.nodes(),
        2,
        0.5 * Math.sqrt(Math.log(data.nodes()) / data.rows()),
        data.nodes(),
        () -> Network.ising(table),
        data::writeData);
  }

  /** Lambda is the paper's 30 at the paper's size, and grows as the gradient's noise does. */
  static Problem mixed(SimulatedMixed data, int groups) {
    Table table = data.table();
    int size = data.coefficients().length;
    return new Problem(
        "Logistic mixed model with " + groups + " groups, " + sizes(size, data.rows()),
        size,
        2,
        30 * Math.sqrt(data.rows() * Math.log(Math.max(2, size)) / (500 * Math.log(1000))),
        data.rows(),
        () -> Mixed.formula(table, MixedTrial.FORMULA).standardize(false),
        data::writeData);
  }

  /** A family whose residues agree or differ along a sparse graph. */
  static Alignment family(SimulatedNetwork data) {
    List<String> sequences = new ArrayList<>();
    for (int row = 0; row < data.rows(); row++) {
      char[] letters = new char[data.nodes()];
      for (int site = 0; site < letters.length; site++) {
        letters[site] = RESIDUES.charAt(data.state(row, site));
      }
      sequences.add(new String(letters));
    }
    return Alignment.of(Alphabet.PROTEIN, sequences);
  }

  static Problem protein(Alignment family) {
    return new Problem(
        "Full Potts model of " + family,
        family.length(),
        family.alphabet().size(),
        Double.NaN,
        family.length(),
        () -> Protein.of(family),
        out -> {
          for (int row = 0; row < family.size(); row++) {
            out.write((">" + (row + 1) + "\n" + family.sequence(row) + "\n").getBytes(UTF_8));
          }
        });
  }

  private static String sizes(int size, int rows) {
    return "p = " + size + ", N = " + rows;
  }
}

package org.mcprox.mixed.internal.fitting;

import java.util.Arrays;
import java.util.Collection;
import java.util.stream.IntStream;
import org.mcprox.fit.internal.Run;
import org.mcprox.fit.internal.selection.Hierarchy;
import org.mcprox.internal.Workers;
import org.mcprox.io.internal.Messages;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.design.Design;
import org.mcprox.mixed.internal.design.Moments;
import org.mcprox.mixed.internal.exact.ExactLikelihood;
import org.mcprox.penalty.ElasticNet;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/** A design made ready for the solver, with its penalties. */
final class PreparedDesign {
  final Run run;
  final Design design;
  final Options options;
  final Basis basis;
  final Factors factors;
  final boolean exact;
  final Hierarchy hierarchy;

  /** The columns that a penalty applies to. */
  final int[] penalized;

  /** Of the user's columns. */
  private final Moments[] moments;

  PreparedDesign(Run run, Design design, Options options, boolean exact) {
    this.run = run;
    this.design = design;
    this.options = options;
    this.exact = exact;
    hierarchy = options.hierarchy(design);
    MixedData data = design.data();
    moments = new Moments[data.fixed()];
    workers()
        .forEach(
            moments.length,
            (j, worker) -> moments[j] = Moments.of(data.columns()[j], data.trials()));
    penalized = options.penalized(design, moments);
    boolean scaled = options.standardize() && !options.isSeparable();
    basis =
        new Basis(
            data,
            moments,
            !run.settings().isScheduled(),
            j -> scaled && Arrays.binarySearch(penalized, j) >= 0);
    factors = new Factors(basis.data, workers());
  }

  MixedData data() {
    return basis.data;
  }

  Workers workers() {
    return run.backend().workers();
  }

  PlainRegression plain(int[] columns) {
    return new PlainRegression(data(), columns, basis.moments, workers(), run.monitor());
  }

  ThetaPenalty noPenalty() {
    return new ThetaPenalty(data().dimension());
  }

  ThetaPenalty weakRidge() {
    return noPenalty().holdWeakly(basis.moments);
  }

  ThetaPenalty penalty(CoordinatePenalty onCoefficients) {
    return noPenalty()
        .add(onCoefficients, penalized, j -> options.standardize() ? moments[j].sd() : 1);
  }

  ThetaPenalty elasticNet(double lambda) {
    return penalty(ElasticNet.of(lambda, options.alpha()));
  }

  /** The columns that no penalty applies to. */
  int[] unpenalized() {
    return IntStream.range(0, moments.length)
        .filter(j -> Arrays.binarySearch(penalized, j) < 0)
        .toArray();
  }

  /** Some columns, and all the entries of L and any tau. */
  int[] withFactors(int[] columns) {
    return Vectors.union(columns, IntStream.range(data().fixed(), data().dimension()).toArray());
  }

  /** The unpenalized columns, and those that are not zero. */
  int[] support(SparseVector theta) {
    return Vectors.union(
        unpenalized(), Arrays.stream(theta.support()).filter(j -> j < moments.length).toArray());
  }

  /** The number of binary outcomes, or of counts. */
  double observations() {
    return Arrays.stream(data().trials()).asDoubleStream().sum();
  }

  String label(int coordinate) {
    if (coordinate == data().firstParameter(data().terms().size())) {
      return "the dispersion";
    }
    int term = data().terms().size() - 1;
    while (term >= 0 && data().firstParameter(term) > coordinate) {
      term--;
    }
    return term < 0
        ? "the coefficient of " + Messages.quote(design.name(coordinate))
        : "the standard deviation for " + group(term);
  }

  String group(int term) {
    return Messages.quote(design.recipe().groupings().get(term).name());
  }

  String names(Collection<Integer> columns) {
    return Messages.some(columns.stream().map(design::name).toList(), 5);
  }

  /** Whether a solve takes so little time that dozens more do not matter. */
  boolean isCheap() {
    return exact
        && (double) data().rows() * (data().fixed() + 50 * ExactLikelihood.usualNodes(data()))
            < 1e7;
  }
}

package org.mcprox.protein;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.backend.internal.DenseChains;
import org.mcprox.fit.Estimator;
import org.mcprox.fit.GradientMethod;
import org.mcprox.fit.internal.FitSettings;
import org.mcprox.fit.internal.Run;
import org.mcprox.io.internal.Labels;
import org.mcprox.io.internal.Messages;
import org.mcprox.protein.internal.alignment.CodedAlignment;
import org.mcprox.protein.internal.alignment.Letters;
import org.mcprox.protein.internal.data.Frequencies;
import org.mcprox.protein.internal.data.Hashes;
import org.mcprox.protein.internal.data.Pseudocounts;
import org.mcprox.protein.internal.data.SequenceWeights;
import org.mcprox.protein.internal.files.ProteinFiles;
import org.mcprox.protein.internal.fitting.Penalties;
import org.mcprox.protein.internal.fitting.ProteinJob;
import org.mcprox.protein.internal.likelihood.ExactMoments;
import org.mcprox.protein.internal.model.MemoryPlan;
import org.mcprox.solver.internal.Schedules;
import org.mcprox.solver.internal.Stopped;
import org.mcprox.solver.internal.blocks.BlockProx;

/**
 * Fits a full Potts model to an alignment. It minimizes the weighted mean negative log-likelihood,
 * plus lambda times the sum of the blocks' Frobenius norms, plus ridge / 2 times that of their
 * squares.
 */
public final class Protein extends Estimator<Protein> {

  /**
   * The persistent chains of an automatic fit, and the most that a schedule's batch runs at once.
   */
  private static final int CHAINS = 2048;

  /** About what a fit takes. It only tells whether a GPU would repay its start. */
  private static final double USUAL_SWEEPS = 1000;

  private final Alignment alignment;
  private double ridge = Double.NaN;
  private double identity = 0.8;
  private double @Nullable [] weights;
  private boolean adabmDca;
  private boolean plmcParams;
  private boolean tempering;
  private double pseudocounts = Double.NaN;

  private Protein(Alignment alignment) {
    this.alignment = alignment;
  }

  /** The default penalties follow from the effective number of sequences. */
  public static Protein of(Alignment alignment) {
    if (alignment.size() < 2 || alignment.length() < 2) {
      throw new InputException(
          "A fit needs at least 2 sequences and 2 sites, but there is " + alignment + ".");
    }
    return new Protein(alignment);
  }

  /** The ridge on the couplings. */
  public Protein ridge(double value) {
    if (!(value >= 0 && value <= 1e9)) {
      throw new InputException("the ridge must be from 0 to 1e9, not " + value);
    }
    ridge = value;
    return this;
  }

  /**
   * Sequences that agree in at least this share of their sites share a weight. The default is 0.8.
   */
  public Protein identity(double share) {
    if (!(share > 0 && share <= 1)) {
      throw new InputException(
          "the identity must be a share above 0 and at most 1, such as 0.8, not " + share);
    }
    identity = share;
    return this;
  }

  /** A weight for each sequence, in place of reweighting. Their sum is the effective number. */
  public Protein weights(double[] values) {
    if (values.length != alignment.size()) {
      throw new InputException(
          "There are "
              + Messages.count(values.length, "weight")
              + " for "
              + alignment.size()
              + " sequences: give one for each.");
    }
    double sum = Arrays.stream(values).sum();
    if (!Arrays.stream(values).allMatch(value -> value >= 0) || !(sum <= 1e12)) {
      throw new InputException(
          "The weights must be finite, none negative, and sum to at most 1e12.");
    } else if (sum < 1 + 1e-4) {
      throw new InputException(
          "The weights sum to "
              + Labels.spell(sum)
              + ", but their sum is the effective number of sequences, which sets the penalty"
              + " and the tolerance: scale them so that a sequence like no other has 1.");
    }
    weights = values.clone();
    return this;
  }

  /** As {@link #weights(double[])}, from a file with a number on each line. */
  public Protein weights(Path file) {
    return weights(SequenceWeights.read(file));
  }

  /** Whether the fit's files include the parameters as adabmDCA's text, which is large. */
  public Protein adabmDca(boolean wanted) {
    adabmDca = wanted;
    return this;
  }

  /** Whether they include model.params, in plmc's binary format, which EVcouplings reads. */
  public Protein plmcParams(boolean wanted) {
    plmcParams = wanted;
    return this;
  }

  /**
   * The weight, in sequences, of the prior on the fields. By default there is one, unless both
   * lambda and the ridge are given, or a schedule is.
   */
  public Protein pseudocounts(double sequences) {
    if (!(sequences >= 0 && sequences <= 1e9)) {
      throw new InputException("the pseudocounts must be from 0 to 1e9, not " + sequences);
    }
    pseudocounts = sequences;
    return this;
  }

  /**
   * Whether modes that chains do not move between are weighed by tempering, which also gives the
   * log-likelihood.
   */
  public Protein tempering(boolean wanted) {
    tempering = wanted;
    return this;
  }

  @Override
  protected void checkSelects(String option) {
    throw new InputException("protein fits one lambda and selects none: leave out " + option + ".");
  }

  @Override
  public ProteinFit fit() {
    FitSettings settings = settings();
    int sites = alignment.length();
    MemoryPlan.require(sites, alignment.alphabet().size(), MemoryPlan.FIT_COPIES);
    boolean exact = isExact(settings.gradient());
    if (tempering && settings.isScheduled()) {
      throw new InputException("--tempering belongs to the automatic solver: leave out --step.");
    }
    boolean explicit = settings.isScheduled() || (settings.hasLambda() && !Double.isNaN(ridge));
    Penalties given =
        new Penalties(
            settings.lambda(), ridge, explicit && Double.isNaN(pseudocounts) ? 0 : pseudocounts);
    int wanted = exact ? 0 : chains(settings.solver().schedules());
    // An update reads a row from every other site, and costs as much as that many sparse ones.
    double updates = USUAL_SWEEPS * wanted * sites * sites;
    CodedAlignment coded = alignment.coded();
    String hash = coded.hash().isEmpty() ? Hashes.of(coded.states()) : coded.hash();
    try (Run run = Run.open(settings, hash, options(), updates)) {
      alignment.warnings().forEach(run.monitor()::warn);
      double[] each = weights != null ? weights : reweigh(run);
      Frequencies data = Frequencies.of(coded, each, run.backend().workers());
      Penalties penalties = given.orDefaults(data);
      Pseudocounts.apply(
          data, Letters.gap(coded.alphabet()), penalties.pseudocounts(), run.backend().workers());
      ProteinJob job =
          new ProteinJob(
              run,
              coded,
              each,
              data,
              new BlockProx(penalties.lambda(), penalties.ridge()),
              given.hasDefaults() || given.pseudocounts() > 0);
      ProteinJob.Result result = exact ? job.enumerate() : job.sample(wanted, tempering);
      return new ProteinFit(
          result.summary(),
          alignment,
          new ProteinModel(
              new ProteinFiles(
                  coded.alphabet(),
                  coded.sites(),
                  result.model(),
                  coded.sites().focus().isEmpty() ? alignment.sequence(0) : coded.sites().focus(),
                  result.summary().failure(),
                  result.profiles())),
          new ProteinFit.Details(
              each,
              penalties,
              identity,
              result.error(),
              new Correlations(result.correlations()),
              adabmDca,
              plmcParams));
    }
  }

  /** If the run is stopped this early, equal weights give it an estimate to return. */
  private double[] reweigh(Run run) {
    long start = System.nanoTime();
    try {
      return SequenceWeights.of(
          alignment.coded(), identity, run.backend().workers(), run.monitor()::check);
    } catch (Stopped stop) {
      run.monitor()
          .warn(
              "The sequences were not reweighted, because the fit was stopped before that was done.");
      return DoubleStream.generate(() -> 1).limit(alignment.size()).toArray();
    } finally {
      run.monitor().charge("weights", start);
    }
  }

  private boolean isExact(GradientMethod method) {
    double sequences = Math.pow(alignment.alphabet().size(), alignment.length());
    if (method == GradientMethod.EXACT && sequences > ExactMoments.FEASIBLE) {
      throw new InputException(
          "An exact gradient would enumerate "
              + alignment.alphabet().size()
              + "^"
              + alignment.length()
              + " sequences, and the limit is about a million. Use --gradient mcmc.");
    }
    return method == GradientMethod.EXACT
        || (method == GradientMethod.AUTO && sequences <= ExactMoments.FASTER);
  }

  private static int chains(@Nullable Schedules schedules) {
    if (schedules == null || schedules.batch() == null) {
      return CHAINS;
    }
    long first = schedules.batchAt(1);
    long last = schedules.batchAt(schedules.iterations());
    if (Math.max(first, last) > DenseChains.MAX_COUNT / 2) {
      throw new InputException(
          "the batch schedule "
              + schedules.batch()
              + " passes the limit of 8 million samples an iteration");
    }
    long least = Math.max(1, Math.min(first, last));
    long rounds = (least + CHAINS - 1) / CHAINS;
    return (int) ((least + rounds * DenseChains.BLOCK - 1) / (rounds * DenseChains.BLOCK))
        * DenseChains.BLOCK;
  }

  private Map<String, String> options() {
    return Map.of(
        "alphabets",
        alignment.alphabet().letters(),
        "columns",
        Hashes.of(alignment.coded().states()),
        "ridges",
        Double.toString(ridge),
        "--pseudocounts",
        Double.toString(pseudocounts),
        "--tempering",
        Boolean.toString(tempering),
        "weights",
        weights == null ? "identity " + identity : Hashes.of(weights));
  }
}

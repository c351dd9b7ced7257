package org.mcprox.protein;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.fit.Fit;
import org.mcprox.fit.internal.RunSummary;
import org.mcprox.io.OutputFile;
import org.mcprox.protein.internal.alignment.Sites;
import org.mcprox.protein.internal.files.PeerFormats;
import org.mcprox.protein.internal.files.PlmcParameters;
import org.mcprox.protein.internal.fitting.Penalties;

/** A full Potts model of a family, with its contacts and the record of its fit. */
public final class ProteinFit extends Fit {
  /** Sites nearer than this in the chain touch anyway, and say nothing of the fold. */
  private static final int SEPARATION = 5;

  private static final int CONTACTS_SHOWN = 10;

  /** What the fit knows beyond the model. */
  @SuppressWarnings("ArrayRecordComponent")
  record Details(
      double[] weights,
      Penalties penalties,
      double identity,
      double error,
      Correlations correlations,
      boolean adabmDca,
      boolean plmcParams) {}

  private final Alignment alignment;
  private final ProteinModel model;
  private final Details details;

  ProteinFit(RunSummary summary, Alignment alignment, ProteinModel model, Details details) {
    super(summary);
    this.alignment = alignment;
    this.model = model;
    this.details = details;
  }

  public ProteinModel model() {
    return model;
  }

  public Alignment alignment() {
    return alignment;
  }

  /** Each sequence's weight. */
  public double[] weights() {
    return details.weights.clone();
  }

  /** The sum of the weights. */
  public double effectiveSequences() {
    return Arrays.stream(details.weights).sum();
  }

  public double ridge() {
    return details.penalties.ridge();
  }

  /** The weight of the prior on the fields, in sequences. */
  public double pseudocounts() {
    return details.penalties.pseudocounts();
  }

  /** How well the model reproduces the alignment's correlations. */
  public Correlations correlations() {
    return details.correlations;
  }

  @Override
  protected String describeModel() {
    StringBuilder text = new StringBuilder();
    text.append(
        String.format(
            Locale.ROOT,
            "Full Potts model of %s\nEffective sequences: %.1f\nCoupled pairs of sites: %,d of %,d\nRidge: %.3g\n",
            alignment,
            effectiveSequences(),
            model.potts().coupledPairs(),
            Pairs.count(model.length()),
            ridge()));
    Correlations correlations = correlations();
    if (Double.isFinite(correlations.pearson())) {
      text.append(
          String.format(
              Locale.ROOT,
              "Pair correlations, model against data: Pearson %.3f",
              correlations.pearson()));
      if (correlations.samples() > 0) {
        text.append(" in ")
            .append(correlations.samples())
            .append(correlations.fromFreshStarts() ? " fresh" : " training")
            .append(" chains, whose noise lowers it");
      }
      text.append('\n');
    }
    List<Contact> best =
        model.contacts(SEPARATION).stream()
            .limit(CONTACTS_SHOWN)
            .filter(pair -> pair.score() > 0)
            .toList();
    if (!best.isEmpty()) {
      text.append(
          "\nStrongest contacts, at least "
              + SEPARATION
              + " sites apart:\n     i      j    score\n");
    }
    for (Contact pair : best) {
      text.append(
          String.format(
              Locale.ROOT,
              "%6s %6s %8.3f\n",
              label(pair.first()),
              label(pair.second()),
              pair.score()));
    }
    return text.toString();
  }

  private String label(int number) {
    Sites sites = alignment.coded().sites();
    return (sites.focus().isEmpty()
            ? ""
            : "" + sites.focusLetter(Arrays.binarySearch(sites.numbers(), number)))
        + number;
  }

  @Override
  protected List<OutputFile> modelFiles() {
    List<OutputFile> files = new ArrayList<>(model.files());
    files.add(PeerFormats.plmc(model.sites(), model::score));
    files.add(PeerFormats.ccmpred(model.length(), model::score));
    files.add(PeerFormats.weights(details.weights));
    if (details.adabmDca) {
      files.add(PeerFormats.adabmDca(model.alphabet(), model.potts()));
    }
    if (details.plmcParams) {
      files.add(
          new PlmcParameters(
                  alignment.coded(),
                  model.potts(),
                  model.wildType(),
                  details.weights,
                  details.identity,
                  details.penalties,
                  summary().iterations())
              .file());
    }
    return files;
  }

  @Override
  protected Map<String, Object> summaryFields() {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("ridge", ridge());
    fields.put("pseudocounts", pseudocounts());
    fields.put("tempering", model.profiles() != null);
    fields.put("alphabet", model.alphabet().letters());
    fields.put("sequences", alignment.size());
    fields.put("effectiveSequences", effectiveSequences());
    fields.put("sites", model.length());
    fields.put("ambiguousLetters", alignment.ambiguousLetters());
    fields.put("coupledPairs", model.potts().coupledPairs());
    fields.put("error", details.error);
    fields.put("pearson", correlations().pearson());
    return fields;
  }
}

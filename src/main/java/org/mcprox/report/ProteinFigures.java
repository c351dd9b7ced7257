package org.mcprox.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.mcprox.protein.Contact;
import org.mcprox.protein.Correlations;
import org.mcprox.protein.ProteinFit;
import org.mcprox.protein.ProteinModel;

/** A family's contact map, and the model's correlations against the data's. */
final class ProteinFigures {
  private static final int SEPARATION = 5;
  private static final int MAP_PAIRS = 8000;
  private static final int TABLE_PAIRS = 100;

  /** Points nearer than one part in so many of the axis would be drawn on top of each other. */
  private static final int RESOLUTION = 400;

  private ProteinFigures() {}

  static Page page(ProteinFit fit) {
    ProteinModel model = fit.model();
    Page page = new Page("Full Potts model", fit.alignment().toString());
    page.fact("Sites", Integer.toString(model.length()));
    page.fact("Effective sequences", Page.number(fit.effectiveSequences()));
    int[] numbers = model.numbers();
    String focus = model.focus().orElse("");
    List<String> names = new ArrayList<>();
    for (int site = 0; site < numbers.length; site++) {
      names.add((focus.isEmpty() ? "" : focus.substring(site, site + 1)) + numbers[site]);
    }
    List<Link> scores = new ArrayList<>();
    List<Link> contacts = new ArrayList<>();
    for (Contact pair : model.contacts(1)) {
      if (pair.score() <= 0 || (scores.size() == MAP_PAIRS && contacts.size() == names.size())) {
        break;
      }
      int first = Arrays.binarySearch(numbers, pair.first());
      int second = Arrays.binarySearch(numbers, pair.second());
      if (scores.size() < MAP_PAIRS) {
        scores.add(new Link(first, second, pair.score()));
      }
      if (contacts.size() < names.size() && pair.second() - pair.first() >= SEPARATION) {
        contacts.add(new Link(second, first, pair.score()));
      }
    }
    page.add(map(names, scores, contacts));
    page.add(correlations(fit.correlations()));
    RunFigures.add(page, fit.summary());
    if (!contacts.isEmpty()) {
      page.add(table(names, contacts.subList(0, Math.min(TABLE_PAIRS, contacts.size()))));
    }
    return page;
  }

  private static Figure map(List<String> names, List<Link> scores, List<Link> contacts) {
    if (scores.isEmpty()) {
      return new Figure("text", "Contact map", "No pair of sites has a positive score.");
    }
    String caption =
        "Above the diagonal, the "
            + (scores.size() < MAP_PAIRS ? "positive" : MAP_PAIRS + " highest")
            + " scores. Below it, the best "
            + contacts.size()
            + " pairs that are at least "
            + SEPARATION
            + " sites apart.";
    return new Figure("matrix", "Contact map", caption)
        .with("names", names)
        .with("cells", Link.cells(scores))
        .with("marked", Link.cells(contacts))
        .with("unit", "score");
  }

  private static Figure correlations(Correlations correlations) {
    if (!Double.isFinite(correlations.pearson())) {
      return new Figure("text", "Pair correlations", "The model or the data has none to compare.");
    }
    double[] data = correlations.data();
    double[] model = correlations.model();
    double largest = 0;
    for (int at = 0; at < data.length; at++) {
      largest = Math.max(largest, Math.max(Math.abs(data[at]), Math.abs(model[at])));
    }
    BitSet taken = new BitSet();
    List<Float> xs = new ArrayList<>();
    List<Float> ys = new ArrayList<>();
    double scale = 0.5 * (RESOLUTION - 1) / largest;
    for (int at = 0; at < data.length; at++) {
      int cell =
          ((int) ((data[at] + largest) * scale)) * RESOLUTION
              + (int) ((model[at] + largest) * scale);
      if (!taken.get(cell)) {
        taken.set(cell);
        xs.add((float) data[at]);
        ys.add((float) model[at]);
      }
    }
    String source =
        correlations.samples() == 0
            ? "The model's are exact."
            : "The model's come from "
                + correlations.samples()
                + (correlations.fromFreshStarts() ? " fresh" : " training")
                + " chains, whose noise adds scatter.";
    return new Figure(
            "agreement",
            "Pair correlations: Pearson " + Page.number(correlations.pearson()),
            "Connected correlations of pairs of letters. " + source)
        .with("x", "data")
        .with("y", "model")
        .with("xs", xs)
        .with("ys", ys);
  }

  private static Figure table(List<String> names, List<Link> contacts) {
    List<List<?>> rows = new ArrayList<>();
    for (Link pair : contacts) {
      rows.add(List.of(names.get(pair.to()), names.get(pair.from()), pair.value()));
    }
    return Figure.table(
        "Strongest contacts",
        "At least " + SEPARATION + " sites apart. couplings.txt has every pair.",
        List.of("Site", "Site", "Score"),
        rows);
  }
}

package org.mcprox.network.internal.files;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.network.Edge;
import org.mcprox.network.NetworkFit;
import org.mcprox.network.internal.data.StateCoding;
import org.mcprox.network.internal.fitting.NetworkEstimate;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.solver.Status;

/** A network fit as text: what was read, and the strongest edges. */
public final class NetworkText {
  private static final int SHOWN = 15;
  private static final int WIDEST_NAME = 30;

  private NetworkText() {}

  public static String of(
      NetworkFit fit, NetworkEstimate estimate, StateCoding coding, String data) {
    Layout layout = estimate.layout();
    List<Edge> edges = new ArrayList<>(fit.edges());
    edges.sort(
        Comparator.comparingDouble(
            edge -> -Math.abs(fit.model().standardized(edge.from(), edge.to()))));
    long blocks =
        edges.stream()
            .filter(edge -> fit.model().isNominal(edge.from()) || fit.model().isNominal(edge.to()))
            .count();
    long positive = edges.stream().filter(edge -> edge.weight() > 0).count() - blocks;
    String family = layout.family.name();
    StringBuilder text =
        new StringBuilder(family.substring(0, 1).toUpperCase(Locale.ROOT) + family.substring(1));
    text.append(" network of ").append(data).append('\n');
    coding.notes().forEach(note -> text.append(note).append('\n'));
    text.append(
        String.format(
            Locale.ROOT,
            "Edges: %,d of %,d possible (%,d positive, %,d negative%s)\n",
            edges.size(),
            Pairs.count(layout.sites),
            positive,
            edges.size() - positive - blocks,
            blocks == 0
                ? ""
                : ", and " + blocks + " with no sign at nominal nodes: see blocks.csv"));
    if (!edges.isEmpty()) {
      table(fit, edges, estimate.errors().length > 0, text);
    }
    if (fit.penalizedModel().isPresent()) {
      text.append(
          estimate.ridged()
              ? "\nThe weights are a refit on the selected edges. Some would be infinite (separation), so a weak ridge holds them.\n"
              : "\nThe weights are the unpenalized refit on the selected edges.\n");
      long dropped =
          fit.penalizedModel().get().edges().stream()
              .filter(edge -> fit.model().weight(edge.from(), edge.to()) == 0)
              .count();
      long added =
          edges.stream()
              .filter(edge -> fit.penalizedModel().get().weight(edge.from(), edge.to()) == 0)
              .count();
      if (dropped + added > 0) {
        text.append(
            String.format(
                Locale.ROOT,
                "A search on the criterion left out %,d of the lasso's edges, and added %,d.\n",
                dropped,
                added));
      }
      if (estimate.errors().length > 0) {
        text.append(
            "Standard errors take the selected edges as given, so they understate the uncertainty.\n");
      }
    }
    if (estimate.errors().length == 0 && !edges.isEmpty()) {
      text.append(whyNoErrors(fit));
    }
    return text.toString();
  }

  /** Any other cause has a warning of its own. */
  private static String whyNoErrors(NetworkFit fit) {
    if (fit.penalizedModel().isEmpty() && fit.summary().lambda() != 0) {
      return "\nThe weights are penalized: they are shrunk towards zero, and have no standard errors.\n";
    }
    return fit.summary().status() == Status.CONVERGED
        ? ""
        : "\nThe weights are not known to be at the maximum, so they have no standard errors.\n";
  }

  private static void table(
      NetworkFit fit, List<Edge> edges, boolean withErrors, StringBuilder text) {
    List<Edge> shown = edges.subList(0, Math.min(SHOWN, edges.size()));
    boolean ordinal = fit.model().family().equals("ordinal");
    int width = 4;
    for (Edge edge : shown) {
      width =
          Math.max(
              width, Math.min(WIDEST_NAME, Math.max(edge.from().length(), edge.to().length())));
    }
    String names = "  %-" + width + "s  %-" + width + "s";
    text.append('\n').append(String.format(Locale.ROOT, names + " %9s", "from", "to", "weight"));
    text.append(withErrors ? "        se" : "")
        .append(fit.penalizedModel().isPresent() ? "  penalized" : "")
        .append(ordinal ? "  standardized\n" : "\n");
    for (Edge edge : shown) {
      text.append(
          String.format(
              Locale.ROOT,
              names + " %9.4f",
              printable(edge.from()),
              printable(edge.to()),
              edge.weight()));
      OptionalDouble error = fit.standardError(edge.from(), edge.to());
      text.append(
          error.isPresent()
              ? String.format(Locale.ROOT, " %9.4f", error.getAsDouble())
              : " ".repeat(withErrors ? 10 : 0));
      fit.penalizedModel()
          .ifPresent(
              lasso ->
                  text.append(
                      String.format(Locale.ROOT, " %10.4f", lasso.weight(edge.from(), edge.to()))));
      if (ordinal) {
        text.append(
            String.format(
                Locale.ROOT, " %13.4f", fit.model().standardized(edge.from(), edge.to())));
      }
      text.append('\n');
    }
    if (edges.size() > SHOWN) {
      text.append(String.format(Locale.ROOT, "  and %,d weaker\n", edges.size() - SHOWN));
    }
  }

  private static String printable(String name) {
    return name.replaceAll("\\p{Cntrl}", " ");
  }
}

package org.mcprox.network.internal.files;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.Json;
import org.mcprox.io.internal.ModelFile;
import org.mcprox.io.internal.Npy;
import org.mcprox.network.internal.data.StateCoding;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.Family;
import org.mcprox.network.internal.model.NetworkParameters;
import org.mcprox.solver.internal.Vectors;

/** A network as model.json, with its edges beside it when they are many. */
public final class NetworkStore {
  private static final String KIND = "network";
  private static final int MOST_INLINE_EDGES = 20_000;
  private static final String ENDS = "edge-nodes.npy";
  private static final String WEIGHTS = "edge-weights.npy";

  private NetworkStore() {}

  public static List<OutputFile> files(NetworkParameters model) {
    Energy energy = model.energy();
    int edges = energy.edges().size();
    int[] ends = Arrays.copyOf(energy.edges().low(), 2 * edges);
    System.arraycopy(energy.edges().high(), 0, ends, edges, edges);
    Map<String, Object> content = new LinkedHashMap<>();
    content.put("model", model.family());
    content.putAll(model.coding().toMap());
    if (energy.interaction().kind() == Interaction.Kind.TABLE) {
      content.put("interaction", energy.interaction().table());
    }
    if (energy.interaction().hasScores()) {
      content.put("endNodes", energy.interaction().siteOf());
      content.put("endValues", energy.interaction().table());
    }
    content.put("fields", energy.fields());
    content.put("edges", edges);
    if (edges > MOST_INLINE_EDGES) {
      return List.of(
          Json.model(KIND, model.failure(), content),
          Npy.of(ENDS, ends, 2, edges),
          Npy.of(WEIGHTS, energy.weights(), edges));
    }
    content.put("edgeNodes", ends);
    content.put("edgeWeights", energy.weights());
    return List.of(Json.model(KIND, model.failure(), content));
  }

  public static NetworkParameters read(Path path) {
    ModelFile file = ModelFile.read(path, KIND);
    StateCoding coding = StateCoding.read(file);
    int states = coding.states();
    String family = file.text("model");
    if (!List.of("ising", "potts", "ordinal", "general").contains(family)
        || family.equals("ordinal") != coding.hasScores()
        || (family.equals("ising") && states != 2)) {
      throw file.damaged(
          "'model' must be ising (with 2 states), potts, ordinal (with scores) or general");
    }
    double[] table = family.equals("general") ? file.numbers("interaction", states * states) : null;
    for (int cell = 0; table != null && cell < table.length; cell++) {
      if (table[cell] != table[cell % states * states + cell / states]) {
        throw file.damaged("'interaction' is not symmetric");
      }
    }
    Interaction interaction =
        coding.hasScores() ? readScores(file, coding) : Family.interactionOf(family, states, table);
    int endCount = interaction.ends(coding.sites());
    int edges = file.integer("edges");
    if (edges < 0 || edges > endCount * (endCount - 1L) / 2) {
      throw file.damaged("'edges' is " + edges);
    }
    boolean inline = file.has("edgeNodes");
    int[] ends = inline ? file.integers("edgeNodes") : Npy.readInts(file.sibling(ENDS), 2, edges);
    double[] weights =
        inline ? file.numbers("edgeWeights", edges) : Npy.readDoubles(file.sibling(WEIGHTS), edges);
    if (ends.length != 2L * edges || !Vectors.isFinite(weights)) {
      throw file.damaged("it does not hold " + edges + " edges with finite weights");
    }
    Pairs pairs = new Pairs(Arrays.copyOf(ends, edges), Arrays.copyOfRange(ends, edges, 2 * edges));
    for (int edge = 0, last = -1; edge < edges; edge++) {
      int low = pairs.low()[edge];
      int high = pairs.high()[edge];
      if (low < 0
          || low >= high
          || high >= endCount
          || interaction.site(low) == interaction.site(high)
          || Pairs.index(low, high) <= last) {
        throw file.damaged("edge " + (edge + 1) + " is out of range or out of order");
      }
      last = Pairs.index(low, high);
    }
    double[] fields = file.numbers("fields", coding.sites() * states);
    return new NetworkParameters(
        family, coding, new Energy(interaction, pairs, weights, fields), file.failure());
  }

  private static Interaction readScores(ModelFile file, StateCoding coding) {
    int[] siteOf = file.integers("endNodes");
    boolean sound =
        siteOf.length > 0 && siteOf[0] == 0 && siteOf[siteOf.length - 1] == coding.sites() - 1;
    for (int end = 1; end < siteOf.length && sound; end++) {
      sound =
          siteOf[end] == siteOf[end - 1] + 1
              || (siteOf[end] == siteOf[end - 1]
                  && siteOf[end] < coding.sites()
                  && coding.isNominal(siteOf[end]));
    }
    if (!sound) {
      throw file.damaged("'endNodes' must list the nodes in order, and only nominal ones again");
    }
    return new Interaction(
        Interaction.Kind.SCORES,
        coding.states(),
        file.numbers("endValues", siteOf.length * coding.states()),
        siteOf,
        IntStream.range(0, coding.sites()).map(site -> coding.labels(site).size()).toArray());
  }
}

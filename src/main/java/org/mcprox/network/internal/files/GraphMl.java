package org.mcprox.network.internal.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.Labels;
import org.mcprox.network.internal.data.StateCoding;
import org.mcprox.network.internal.model.EdgeWeights;

/** A network as GraphML, for igraph, Gephi and Cytoscape. */
public final class GraphMl {
  private static final String OPENING =
      """
      <?xml version="1.0" encoding="UTF-8"?>
      <graphml xmlns="http://graphml.graphdrawing.org/xmlns">
      <key id="name" for="node" attr.name="name" attr.type="string"/>
      <key id="weight" for="edge" attr.name="weight" attr.type="double"/>
      <graph id="network" edgedefault="undirected">
      """;

  private GraphMl() {}

  public static OutputFile of(StateCoding coding, EdgeWeights edges) {
    return new OutputFile("network.graphml", out -> out.write(text(coding, edges).getBytes(UTF_8)));
  }

  private static String text(StateCoding coding, EdgeWeights edges) {
    StringBuilder xml = new StringBuilder(OPENING);
    for (int site = 0; site < coding.names().size(); site++) {
      xml.append("<node id=\"n").append(site).append("\"><data key=\"name\">");
      escape(coding.names().get(site), xml);
      xml.append("</data></node>\n");
    }

    for (int edge = 0; edge < edges.links.pairs().size(); edge++) {
      xml.append("<edge source=\"n")
          .append(edges.links.pairs().low()[edge])
          .append("\" target=\"n")
          .append(edges.links.pairs().high()[edge])
          .append("\"><data key=\"weight\">")
          .append(Labels.spell(edges.weights[edge]))
          .append("</data></edge>\n");
    }
    return xml.append("</graph>\n</graphml>\n").toString();
  }

  /** XML has no way to write most control characters, so they become spaces. */
  private static void escape(String text, StringBuilder xml) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '<' || c == '>' || c == '&') {
        xml.append("&#").append((int) c).append(';');
      } else {
        xml.append(c < ' ' || c >= 0xfffe ? ' ' : c);
      }
    }
  }
}

package org.mcprox.backend.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ColouringTest {
  @Test
  void neighboursNeverShareAColour() {
    for (int seed = 0; seed < 60; seed++) {
      int sites = 1 + seed;
      Pairs edges =
          TestNetwork.random(
                  sites, Interaction.ising(), seed % 6 / 5.0 * (seed % 4) / 3, 1, 1, seed)
              .edges();
      Colouring graph = Colouring.of(sites, edges);
      assertThat(graph.order()).containsExactlyInAnyOrder(IntStream.range(0, sites).toArray());
      int[] colour = new int[sites];
      for (int c = 0; c < graph.colours(); c++) {
        for (int at = graph.colourStart()[c]; at < graph.colourStart()[c + 1]; at++) {
          colour[graph.order()[at]] = c;
        }
      }
      for (int site = 0; site < sites; site++) {
        for (int at = graph.start()[site]; at < graph.start()[site + 1]; at++) {
          int other = graph.neighbours()[at];
          assertThat(colour[other]).isNotEqualTo(colour[site]);
          assertThat(graph.component()[other]).isEqualTo(graph.component()[site]);
          assertThat(edges.low()[graph.edgeOf()[at]]).isEqualTo(Math.min(site, other));
          assertThat(edges.high()[graph.edgeOf()[at]]).isEqualTo(Math.max(site, other));
        }
      }
      assertThat(graph.neighbours()).hasSize(2 * edges.size());
      assertThat(graph.hasEdges(edges)).isTrue();
    }
  }

  @Test
  void aGridHasTwoColoursHoweverItIsNumbered() {
    List<Integer> label = new ArrayList<>(IntStream.range(0, 63).boxed().toList());
    Collections.shuffle(label, new Random(1));
    TreeSet<Integer> indices = new TreeSet<>();
    for (int cell = 0; cell < 63; cell++) {
      for (int other : new int[] {cell % 7 == 6 ? 63 : cell + 1, cell + 7}) {
        if (other < 63) {
          indices.add(
              Pairs.index(
                  Math.min(label.get(cell), label.get(other)),
                  Math.max(label.get(cell), label.get(other))));
        }
      }
    }
    assertThat(Colouring.of(63, Pairs.at(indices.stream().mapToInt(i -> i).toArray())).colours())
        .isEqualTo(2);
  }

  @Test
  void componentsAreNamedByTheirLowestSite() {
    Colouring graph = Colouring.of(5, Pairs.at(new int[] {Pairs.index(0, 3), Pairs.index(2, 4)}));
    assertThat(graph.component()).containsExactly(0, 1, 2, 0, 2);
    assertThat(graph.hasEdges(Pairs.at(new int[] {Pairs.index(0, 3), Pairs.index(1, 4)})))
        .isFalse();
  }
}

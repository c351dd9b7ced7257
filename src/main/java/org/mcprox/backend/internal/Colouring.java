package org.mcprox.backend.internal;

import java.util.Arrays;

/**
 * A graph as neighbour lists, with its sites grouped so that no two neighbours share a colour.
 *
 * <p>Sites are coloured greedily in breadth-first order, which takes linear time and gives a
 * bipartite graph two colours. The arrays are shared, not copied: do not change them.
 *
 * @param start site k's neighbours are at {@code start[k]} up to {@code start[k + 1]}
 * @param neighbours ascending within each site
 * @param edgeOf for each entry of {@code neighbours}, the position of its edge in the pairs
 * @param order all sites by colour, ascending within a colour; a site with no edge has colour 0
 * @param colourStart colour c is at {@code colourStart[c]} up to {@code colourStart[c + 1]} of the
 *     order
 * @param component for each site, the lowest site that it is connected to
 */
@SuppressWarnings("ArrayRecordComponent")
public record Colouring(
    int[] start, int[] neighbours, int[] edgeOf, int[] order, int[] colourStart, int[] component) {
  public static Colouring of(int sites, Pairs edges) {
    int[] start = new int[sites + 1];
    for (int edge = 0; edge < edges.size(); edge++) {
      start[edges.low()[edge] + 1]++;
      start[edges.high()[edge] + 1]++;
    }
    runningSum(start);
    int[] neighbours = new int[2 * edges.size()];
    int[] edgeOf = new int[neighbours.length];
    int[] next = start.clone();
    for (int edge = 0; edge < edges.size(); edge++) {
      int low = edges.low()[edge];
      int high = edges.high()[edge];
      edgeOf[next[low]] = edge;
      neighbours[next[low]++] = high;
      edgeOf[next[high]] = edge;
      neighbours[next[high]++] = low;
    }
    int[] component = new int[sites];
    int[] colour = new int[sites];
    int colours =
        colourGreedily(breadthFirst(start, neighbours, component), start, neighbours, colour);
    int[] colourStart = new int[colours + 1];
    for (int site = 0; site < sites; site++) {
      colourStart[colour[site] + 1]++;
    }
    runningSum(colourStart);
    int[] order = new int[sites];
    next = colourStart.clone();
    for (int site = 0; site < sites; site++) {
      order[next[colour[site]]++] = site;
    }
    return new Colouring(start, neighbours, edgeOf, order, colourStart, component);
  }

  public int colours() {
    return colourStart.length - 1;
  }

  public int degree(int site) {
    return start[site + 1] - start[site];
  }

  /** Whether these are the very edges that were coloured. */
  public boolean hasEdges(Pairs edges) {
    if (2 * edges.size() != neighbours.length) {
      return false;
    }
    for (int site = 0; site < order.length; site++) {
      for (int at = start[site]; at < start[site + 1] && neighbours[at] < site; at++) {
        if (edges.high()[edgeOf[at]] != site || edges.low()[edgeOf[at]] != neighbours[at]) {
          return false;
        }
      }
    }
    return true;
  }

  private static int[] breadthFirst(int[] start, int[] neighbours, int[] component) {
    Arrays.fill(component, -1);
    int[] queue = new int[component.length];
    int tail = 0;
    int root = 0;
    for (int head = 0; head < queue.length; head++) {
      if (head == tail) {
        while (component[root] >= 0) {
          root++;
        }
        component[root] = root;
        queue[tail++] = root;
      }
      for (int at = start[queue[head]]; at < start[queue[head] + 1]; at++) {
        if (component[neighbours[at]] < 0) {
          component[neighbours[at]] = root;
          queue[tail++] = neighbours[at];
        }
      }
    }
    return queue;
  }

  private static int colourGreedily(int[] visits, int[] start, int[] neighbours, int[] colour) {
    Arrays.fill(colour, -1);
    int[] barredFor = colour.clone();
    int colours = 0;
    for (int site : visits) {
      for (int at = start[site]; at < start[site + 1]; at++) {
        if (colour[neighbours[at]] >= 0) {
          barredFor[colour[neighbours[at]]] = site;
        }
      }
      int lowest = 0;
      while (barredFor[lowest] == site) {
        lowest++;
      }
      colour[site] = lowest;
      colours = Math.max(colours, lowest + 1);
    }
    return colours;
  }

  private static void runningSum(int[] counts) {
    for (int i = 1; i < counts.length; i++) {
      counts[i] += counts[i - 1];
    }
  }
}

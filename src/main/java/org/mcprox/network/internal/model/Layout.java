package org.mcprox.network.internal.model;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.io.internal.Messages;
import org.mcprox.solver.internal.SparseVector;

/**
 * A network's parameters as one vector: the pairs of ends by {@link Pairs#index}, then the fields.
 */
public final class Layout {
  /** The box that parameters stay in. */
  static final double BOUND = 20;

  private static final double LEAST_SCALE = 3;

  public final Family family;
  public final int sites;
  public final int ends;
  public final int states;
  public final int pairs;

  private final Interaction interaction;
  private final List<String> names;
  private final double[] spacings;
  private final int fieldsPerSite;
  private final int[] fieldCoordinates;
  private final double[] fixedFields;
  private final double[] independentFields;

  /**
   * Free fields are measured from the first state that the site takes, and a state that it never
   * takes is held at the bound. Penalized Potts fields have no such baseline, which would favour
   * it.
   */
  public Layout(Family family, List<String> names, double[] frequencies) {
    this.family = family;
    this.names = names;
    sites = names.size();
    states = family.interaction().states();
    interaction = family.interaction();
    ends = interaction.ends(sites);
    pairs = Pairs.count(ends);
    spacings =
        IntStream.range(0, interaction.stateCounts().length).mapToDouble(this::spacing).toArray();
    double[] shape = family.fieldShape();
    fieldsPerSite = shape == null ? states : Math.min(1, shape.length);
    fixedFields = new double[sites * states];
    int[] used = new int[sites * fieldsPerSite];
    double[] start = new double[used.length];
    int count = 0;
    for (int field = 0, baseline = 0; field < used.length; field++) {
      if (shape != null || family.penalizesFields()) {
        if (shape != null || states > 2 || field % 2 == 1) {
          used[count++] = pairs + field;
        }
      } else if (frequencies[field] == 0) {
        fixedFields[field] =
            field % states < interaction.statesOf(field / states) ? -BOUND : Interaction.ABSENT;
      } else if (baseline / states != field / states
          || baseline == field
          || frequencies[baseline] == 0) {
        baseline = field;
      } else {
        start[count] = Math.log(frequencies[field] / frequencies[baseline]);
        used[count++] = pairs + field;
      }
    }
    fieldCoordinates = Arrays.copyOf(used, count);
    independentFields = Arrays.copyOf(start, count);
  }

  public int dimension() {
    return pairs + sites * fieldsPerSite;
  }

  public int[] fieldCoordinates() {
    return fieldCoordinates;
  }

  /** No edges, and free fields that match the frequencies. */
  public SparseVector independent() {
    return new SparseVector(dimension(), fieldCoordinates, independentFields);
  }

  /** How many of these ascending coordinates are pairs. */
  public int pairCount(int[] coordinates) {
    int at = Arrays.binarySearch(coordinates, pairs);
    return at < 0 ? -at - 1 : at;
  }

  public Pairs pairsOf(int[] coordinates) {
    return Pairs.at(Arrays.copyOf(coordinates, pairCount(coordinates)));
  }

  public int lowSite(int pair) {
    return interaction.site(Pairs.lowOf(pair));
  }

  public int highSite(int pair) {
    return interaction.site(Pairs.highOf(pair));
  }

  /** Whether the coordinate pairs two ends of one site, and so is no parameter. */
  public boolean isWithinSite(int coordinate) {
    return ends > sites && coordinate < pairs && lowSite(coordinate) == highSite(coordinate);
  }

  /** Whether the pair is the one that stands for its edge. */
  public boolean isEdge(int pair) {
    return !isWithinSite(pair) && (groupOf(pair) < 0 || groupOf(pair) == pair);
  }

  /** The number of parameters of a pair's edge. */
  public int width(int pair) {
    return ends == sites ? 1 : endsOf(lowSite(pair)) * endsOf(highSite(pair));
  }

  /** The first coordinate of an edge that has several, and else -1. */
  public int groupOf(int coordinate) {
    return coordinate >= pairs || width(coordinate) == 1 || isWithinSite(coordinate)
        ? -1
        : Pairs.index(
            interaction.firstEnd(lowSite(coordinate)), interaction.firstEnd(highSite(coordinate)));
  }

  /** All the coordinates of the edges that these ascending pairs belong to. */
  public int[] wholeEdges(int[] some) {
    if (ends == sites) {
      return some;
    }
    BitSet all = new BitSet();
    for (int pair : some) {
      int low = interaction.firstEnd(lowSite(pair));
      for (int high = interaction.firstEnd(highSite(pair));
          !isWithinSite(pair) && high < interaction.firstEnd(highSite(pair) + 1);
          high++) {
        all.set(Pairs.index(low, high), Pairs.index(low, high) + endsOf(lowSite(pair)));
      }
    }
    return all.stream().toArray();
  }

  /**
   * About the log odds ratio that a coordinate of 1 makes between neighbouring states. With many
   * ordered states a step of that size would be far too long, so it has a floor.
   */
  public double scale(int coordinate) {
    return !interaction.hasScores() || coordinate >= pairs
        ? 1
        : Math.max(LEAST_SCALE, spacings[lowSite(coordinate)] * spacings[highSite(coordinate)]);
  }

  /** The largest of the values in those units. */
  public double largest(SparseVector values) {
    double largest = 0;
    for (int i = 0; i < values.size(); i++) {
      largest = Math.max(largest, Math.abs(values.values()[i]) * scale(values.indices()[i]));
    }
    return largest;
  }

  private int endsOf(int site) {
    return interaction.firstEnd(site + 1) - interaction.firstEnd(site);
  }

  /**
   * Between a site's neighbouring scores; for a nominal site, as if its states were equally common.
   */
  private double spacing(int site) {
    double[][] values = interaction.values(site);
    int count = values[0].length;
    return values.length > 1
        ? Math.sqrt(2 * count)
        : Math.abs(values[0][count - 1] - values[0][0]) / (count - 1);
  }

  /** The site of a field's coordinate. */
  public int siteOf(int coordinate) {
    return (coordinate - pairs) / fieldsPerSite;
  }

  /** What a field's coordinate multiplies when its site is in this state. */
  public double fieldStatistic(int coordinate, int state) {
    double[] shape = family.fieldShape();
    return shape != null ? shape[state] : (coordinate - pairs) % states == state ? 1 : 0;
  }

  public Energy energy(SparseVector theta) {
    SparseVector support = theta.on(theta.support());
    Pairs edges = pairsOf(support.indices());
    double[] fields = fixedFields.clone();
    for (int i = edges.size(); i < support.size(); i++) {
      int coordinate = support.indices()[i];
      for (int state = 0; state < states; state++) {
        fields[siteOf(coordinate) * states + state] +=
            support.values()[i] * fieldStatistic(coordinate, state);
      }
    }
    return new Energy(
        family.interaction(), edges, Arrays.copyOf(support.values(), edges.size()), fields);
  }

  /** The statistics of these coordinates, from moments on their pairs. */
  public double[] project(int[] coordinates, Moments moments) {
    double[] statistics = Arrays.copyOf(moments.pairs(), coordinates.length);
    for (int i = moments.pairs().length; i < coordinates.length; i++) {
      for (int state = 0; state < states; state++) {
        statistics[i] +=
            fieldStatistic(coordinates[i], state)
                * moments.states()[siteOf(coordinates[i]) * states + state];
      }
    }
    return statistics;
  }

  /** The gradient of {@code rows} times the mean negative log-likelihood. */
  public double[] gradient(int[] coordinates, Moments model, Moments data, double rows) {
    Moments excess = Moments.zero(model.pairs().length, model.states().length);
    excess.add(rows, model);
    excess.add(-rows, data);
    return project(coordinates, excess);
  }

  public String label(int coordinate) {
    if (coordinate >= pairs) {
      return "a field of " + Messages.quote(names.get(siteOf(coordinate)));
    }

    return "the edge between "
        + Messages.quote(names.get(lowSite(coordinate)))
        + " and "
        + Messages.quote(names.get(highSite(coordinate)));
  }

  /** A short name that does not depend on the order of the columns. */
  public String name(int coordinate) {
    if (coordinate >= pairs) {
      return names.get(siteOf(coordinate))
          + (fieldsPerSite > 1 ? " state " + ((coordinate - pairs) % states + 1) : " field");
    }

    String first = names.get(lowSite(coordinate));
    String second = names.get(highSite(coordinate));
    return first.compareTo(second) < 0 ? first + " -- " + second : second + " -- " + first;
  }

  /**
   * Site k's fields are at these positions among the coordinates, from entry k up to entry k + 1.
   */
  public int[] firstFields(int[] coordinates) {
    int[] first = new int[sites + 1];
    first[0] = pairCount(coordinates);
    for (int site = 0, at = first[0]; site < sites; site++) {
      while (at < coordinates.length && siteOf(coordinates[at]) == site) {
        at++;
      }
      first[site + 1] = at;
    }
    return first;
  }
}

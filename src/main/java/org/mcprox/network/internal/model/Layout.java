package org.mcprox.network.internal.model;

import java.util.Arrays;
import java.util.List;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.io.internal.Messages;
import org.mcprox.solver.internal.SparseVector;

/** A network's parameters as one vector: the pairs by {@link Pairs#index}, then the fields. */
public final class Layout {
  /** The box that parameters stay in. */
  static final double BOUND = 20;

  public final Family family;
  public final int sites;
  public final int states;
  public final int pairs;

  private final List<String> names;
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
    pairs = Pairs.count(sites);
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
        fixedFields[field] = -BOUND;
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
    Pairs pair = Pairs.at(new int[] {coordinate});
    return "the edge between "
        + Messages.quote(names.get(pair.low()[0]))
        + " and "
        + Messages.quote(names.get(pair.high()[0]));
  }

  /** A short name that does not depend on the order of the columns. */
  public String name(int coordinate) {
    if (coordinate >= pairs) {
      return names.get(siteOf(coordinate))
          + (fieldsPerSite > 1 ? " state " + ((coordinate - pairs) % states + 1) : " field");
    }
    Pairs pair = Pairs.at(new int[] {coordinate});
    String first = names.get(pair.low()[0]);
    String second = names.get(pair.high()[0]);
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

package org.mcprox.internal;

/** Disjoint sets of the numbers below some count, which can be joined. */
public final class Partition {
  private final int[] parent;

  public Partition(int count) {
    parent = new int[count];
    clear();
  }

  /** Puts each number in a set of its own again. */
  public void clear() {
    for (int member = 0; member < parent.length; member++) {
      parent[member] = member;
    }
  }

  public void join(int first, int second) {
    int a = root(first);
    int b = root(second);
    parent[Math.max(a, b)] = Math.min(a, b);
  }

  /** For each number, its set, with the sets counted in order of their lowest members. */
  public int[] labels() {
    int[] labels = new int[parent.length];
    int sets = 0;
    for (int at = 0; at < labels.length; at++) {
      labels[at] = root(at) == at ? sets++ : labels[root(at)];
    }
    return labels;
  }

  /** The lowest number in this one's set. */
  public int root(int member) {
    int at = member;
    while (parent[at] != at) {
      parent[at] = parent[parent[at]];
      at = parent[at];
    }
    return at;
  }

  /** The members of set s are {@code member[start[s]]} up to {@code member[start[s + 1]]}. */
  public record Lists(int[] start, int[] member) {
    /** Sorts places by their labels, leaving out those whose label is negative. */
    public static Lists of(int[] labels, int sets) {
      int[] start = new int[sets + 1];
      for (int label : labels) {
        if (label >= 0) {
          start[label + 1]++;
        }
      }
      for (int set = 0; set < sets; set++) {
        start[set + 1] += start[set];
      }
      int[] next = start.clone();
      int[] member = new int[start[sets]];
      for (int at = 0; at < labels.length; at++) {
        if (labels[at] >= 0) {
          member[next[labels[at]]++] = at;
        }
      }
      return new Lists(start, member);
    }

    public int size(int set) {
      return start[set + 1] - start[set];
    }
  }

  public static int count(int[] labels) {
    int sets = 0;
    for (int label : labels) {
      sets = Math.max(sets, label + 1);
    }
    return sets;
  }
}

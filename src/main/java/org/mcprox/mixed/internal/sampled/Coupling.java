package org.mcprox.mixed.internal.sampled;

import java.util.Arrays;
import org.mcprox.backend.internal.MixedChains.Block;
import org.mcprox.internal.Partition;

/**
 * Which effects the rows tie together. The levels of the inner block, the one with the most, are
 * independent given the other, outer, effects. Connected components are independent altogether: a
 * school with its classes is one, and crossed terms make just one.
 */
final class Coupling {
  /** A component with more outer effects than this is cut into panels, and solved by iteration. */
  private static final int LARGEST_PANEL = 400;

  private static final int CUT_PANEL = 32;

  final Blocks blocks;
  final int inner;
  final Block innerBlock;
  final int components;

  /** For each effect. */
  final int[] component;

  final Partition.Lists rowsOfLevel;
  final Partition.Lists levelsOfComponent;

  /** The outer effects by component. An effect's place in this order is its position. */
  final Partition.Lists outer;

  /** For each loading of the outer blocks: its block and its number there. */
  final int[] columnBlock;

  final int[] columnLoading;

  /** [outer loading][row]: the position of the effect that it multiplies. */
  final int[][] positions;

  /** For each inner level, the ascending positions that its rows touch. */
  final Partition.Lists links;

  /** For each position: the first position of its panel, the panel's size, and its matrix. */
  final int[] panelStart;

  final int[] panelSize;
  final int[] panelOffset;
  final int panelEntries;

  /** Whether every component is one panel. */
  final boolean whole;

  Coupling(Blocks blocks) {
    this.blocks = blocks;
    int most = 0;
    int columns = 0;
    for (int t = 0; t < blocks.count(); t++) {
      most = blocks.get(t).levels() > blocks.get(most).levels() ? t : most;
      columns += blocks.get(t).width();
    }
    inner = most;
    innerBlock = blocks.get(inner);
    component = connect();
    components = Partition.count(component);
    rowsOfLevel = Partition.Lists.of(innerBlock.level(), innerBlock.levels());
    int[] ofLevel = new int[innerBlock.levels()];
    for (int level = 0; level < ofLevel.length; level++) {
      ofLevel[level] = component[firstEffect(level)];
    }
    levelsOfComponent = Partition.Lists.of(ofLevel, components);
    int[] ofOuter = component.clone();
    Arrays.fill(ofOuter, blocks.firstEffect[inner], blocks.firstEffect[inner + 1], -1);
    outer = Partition.Lists.of(ofOuter, components);
    columnBlock = new int[columns - innerBlock.width()];
    columnLoading = new int[columnBlock.length];
    positions = new int[columnBlock.length][blocks.rows];
    locate();
    links = link();
    panelStart = new int[outer.member().length];
    panelSize = new int[panelStart.length];
    panelOffset = new int[panelStart.length];
    int entries = 0;
    boolean uncut = true;
    for (int c = 0; c < components; c++) {
      uncut &= outer.size(c) <= LARGEST_PANEL;
      int step = outer.size(c) <= LARGEST_PANEL ? LARGEST_PANEL : CUT_PANEL;
      for (int from = outer.start()[c]; from < outer.start()[c + 1]; from += step) {
        int size = Math.min(step, outer.start()[c + 1] - from);
        Arrays.fill(panelStart, from, from + size, from);
        Arrays.fill(panelSize, from, from + size, size);
        Arrays.fill(panelOffset, from, from + size, entries);
        entries += size * size;
      }
    }
    panelEntries = entries;
    whole = uncut;
  }

  int componentOfRow(int row) {
    return component[firstEffect(innerBlock.level()[row])];
  }

  /** Where an inner level's effects begin in a state. */
  int firstEffect(int level) {
    return blocks.firstEffect[inner] + level * innerBlock.width();
  }

  /** Where an inner level's matrix begins among those of all levels. */
  int firstProduct(int level) {
    return blocks.firstProduct[inner] + level * innerBlock.width() * innerBlock.width();
  }

  /** Where the entry for two positions is, or -1 if it is above the diagonal or in no panel. */
  int entry(int position, int other) {
    int start = panelStart[position];
    return other > position || other < start
        ? -1
        : panelOffset[position] + (position - start) * panelSize[position] + other - start;
  }

  private int[] connect() {
    Partition partition = new Partition(blocks.effects());
    for (int t = 0; t < blocks.count(); t++) {
      int k = blocks.get(t).width();
      int first = blocks.firstEffect[t];
      for (int at = 0; k > 1 && at < blocks.get(t).effects(); at++) {
        partition.join(first + at, first + at - at % k);
      }
      int[] level = blocks.get(t).level();
      for (int row = 0; t != inner && row < level.length; row++) {
        partition.join(first + level[row] * k, firstEffect(innerBlock.level()[row]));
      }
    }
    return partition.labels();
  }

  private void locate() {
    int[] position = new int[blocks.effects()];
    for (int at = 0; at < outer.member().length; at++) {
      position[outer.member()[at]] = at;
    }
    int column = 0;
    for (int t = 0; t < blocks.count(); t++) {
      int k = blocks.get(t).width();
      int[] level = blocks.get(t).level();
      for (int a = 0; t != inner && a < k; a++, column++) {
        columnBlock[column] = t;
        columnLoading[column] = a;
        for (int row = 0; row < level.length; row++) {
          positions[column][row] = position[blocks.firstEffect[t] + level[row] * k + a];
        }
      }
    }
  }

  private Partition.Lists link() {
    int[] start = new int[innerBlock.levels() + 1];
    int[] linked = new int[Math.multiplyExact(positions.length, blocks.rows)];
    int[] seenBy = new int[outer.member().length];
    int count = 0;
    for (int level = 0; level < innerBlock.levels(); level++) {
      for (int[] column : positions) {
        for (int at = rowsOfLevel.start()[level]; at < rowsOfLevel.start()[level + 1]; at++) {
          int position = column[rowsOfLevel.member()[at]];
          if (seenBy[position] != level + 1) {
            seenBy[position] = level + 1;
            linked[count++] = position;
          }
        }
      }
      Arrays.sort(linked, start[level], count);
      start[level + 1] = count;
    }
    return new Partition.Lists(start, Arrays.copyOf(linked, count));
  }
}

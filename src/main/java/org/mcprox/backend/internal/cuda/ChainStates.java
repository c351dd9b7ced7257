package org.mcprox.backend.internal.cuda;

import org.mcprox.backend.internal.NetworkChains;

/** The chains' states on the device, a byte a cell, and their copies to and from the host. */
final class ChainStates {
  private static final int QUADS = NetworkChains.BLOCK / 16;

  final DeviceArray cells;
  private final Gpu gpu;
  private final DeviceArray bySite;
  private final int sites;
  private final int blocks;
  private final boolean tiled;

  /** They are [tile][site][64 chains] if tiled, and else [site][chain], as on the host. */
  ChainStates(Arena arena, int sites, int chains, boolean tiled) {
    this.sites = sites;
    this.tiled = tiled;
    gpu = arena.gpu();
    blocks = chains / NetworkChains.BLOCK;
    cells = arena.zeros((long) sites * chains);
    bySite = arena.scratch(Arena.Scratch.HISTORY, (long) sites * chains);
  }

  /** Sends bytes for any number of blocks to an array that is laid out as the cells are. */
  void write(byte[] states, DeviceArray to) {
    bySite.set(HostArray.of(states));
    spread(layout(bySite, blocksIn(states), false), layout(to, blocks, tiled), blocks);
  }

  void read(byte[] states) {
    spread(
        layout(cells, blocks, tiled),
        layout(bySite.reserve(states.length), blocksIn(states), false),
        blocksIn(states));
    bySite.read(0, HostArray.of(states));
  }

  private int blocksIn(byte[] states) {
    return states.length / sites / NetworkChains.BLOCK;
  }

  private Object[] layout(DeviceArray array, int count, boolean inTiles) {
    return new Object[] {
      array, count, QUADS * (inTiles ? sites : 1L), QUADS * (inTiles ? 1L : count)
    };
  }

  private void spread(Object[] from, Object[] to, int count) {
    gpu.kernel("spread_chains").run((long) QUADS * count * sites, from, to, sites);
  }
}

// Gibbs sweeps of a network with two states, which the host has put in Ising form: the log2 odds of
// state 1 are a bias plus the weights of the neighbours that are 1. Threads: see chromatic.cuh.
#include "chromatic.cuh"

KERNEL(512)
binary_sweep(u32* states, const u32* clamps, u32* history, int sites, int tiles,
             const int* colour_start, int colours, const Visit* visits,
             const Link* __restrict__ links, int first, int count, u64 key, int staged) {
  Sweeps run{states, clamps, history, sites, tiles, colour_start, colours, visits, first, count, key};
  u32* stage = staged ? (u32*)shared_memory() : nullptr;
  run_sweeps(run, stage, [=](Visit visit, Column column, Four<u32> bits) {
    // A state of 1 becomes the top byte of 2.0f, so a term costs one permute and one multiply-add.
    float twice[4] = {2 * visit.bias, 2 * visit.bias, 2 * visit.bias, 2 * visit.bias};
    UNROLL_BY_8
    for (int at = visit.begin; at < visit.end; at++) {
      Link link = links[at];
      u32 neighbour = column[link.site] << 6;
      UNROLL
      for (int chain = 0; chain < 4; chain++) twice[chain] += link.weight * float_of_bits(byte_on_top(neighbour, chain));
    }
    u32 next = 0;
    UNROLL
    for (int chain = 0; chain < 4; chain++) {
      next |= (u32)(uniform(bits.at[chain]) * (1 + exp2_of(-0.5f * twice[chain])) < 1) << 8 * chain;
    }
    return next;
  });
}

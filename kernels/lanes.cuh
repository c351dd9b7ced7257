// How sums over the chains of a group are shared out, with no atomic and so in one fixed order.
//
// A group has a few lanes, and a lane takes every so-many-th chain. A thread owns one lane of one item,
// and adds to a double of its own in [item][group][lane], sweep after sweep. fold_lanes ends the sum.
#pragma once
#include "device.cuh"

struct Lane {
  i64 item;
  int begin, end, step;  // its chains

  DEVICE Lane(int chains, int groups, int lanes) : item(thread_in_grid()), step(lanes) {
    int lane = peel(item, lanes), group = peel(item, groups);
    begin = group * (chains / groups) + lane;
    end = (group + 1) * (chains / groups);
  }

  // Calls add(chain, float sums) for each chain. Doubles are slow on most GPUs, so eight terms at a
  // time are added as floats.
  template <int COUNT, class Add>
  DEVICE void sum(double (&totals)[COUNT], Add add) const {
    for (int chain = begin; chain < end;) {
      float sums[COUNT] = {};
      for (int stop = least(end, chain + 8 * step); chain < stop; chain += step) add(chain, sums);
      UNROLL
      for (int i = 0; i < COUNT; i++) totals[i] += sums[i];
    }
  }
};

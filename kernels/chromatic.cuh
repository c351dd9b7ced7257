// The schedule of a chromatic Gibbs sweep, whatever the conditional distribution.
//
// States are bytes, laid out as [tile][site][64 chains]. A thread carries the four chains of one
// word: x runs over the words of one or two tiles, and y over the sites of a colour, with a barrier
// between colours. A block keeps its tiles in shared memory when the host says that they fit.
#pragma once
#include "philox.cuh"

constexpr int TILE_WORDS = 16;

// One site's turn. Its neighbours are links[begin] up to links[end].
struct alignas(16) Visit {
  int site, begin, end;
  union {
    float bias;  // two states: the log2 odds of state 1 when every neighbour is 0
    int sparse;  // more states: whether the links hold factors for the sparse draw
    int states;  // scores: the site's own
  };
};

struct alignas(8) Link {
  int site;
  float weight;
};

// One thread's four chains at every site.
struct Column {
  u32* words;
  int stride;

  DEVICE u32& operator[](int site) const { return words[site * stride]; }
};

struct Sweeps {
  u32* states;
  const u32* clamps;  // 0xff for a cell that stays; null if none does
  u32* history;       // takes the states after each sweep; may be null
  int sites, tiles;
  const int* colour_start;
  int colours;
  const Visit* visits;
  int first, count;
  u64 key;
};

// Calls draw(visit, column, random bits) for each site's new word. `stage` is shared memory or null.
template <class Draw>
DEVICE void run_sweeps(const Sweeps& run, u32* stage, Draw draw) {
  int word = blockIdx.x * blockDim.x + threadIdx.x;
  // Threads past the last tile have no sites, but must still reach every barrier.
  bool idle = word >= run.tiles * TILE_WORDS;
  int slot = idle ? run.sites : (int)threadIdx.y, slots = blockDim.y;
  i64 origin = (i64)(word / TILE_WORDS) * run.sites * TILE_WORDS + word % TILE_WORDS;
  Column home{run.states + origin, TILE_WORDS};
  Column column = stage ? Column{stage + threadIdx.x, (int)blockDim.x} : home;
  if (stage) {
    for (int site = slot; site < run.sites; site += slots) column[site] = home[site];
    if (slots > 1) barrier();
  }
  for (int sweep = 0; sweep < run.count; sweep++) {
    i64 record = (i64)sweep * run.tiles * run.sites * TILE_WORDS + origin;
    for (int colour = 0, begin = 0; colour < run.colours; colour++) {
      int end = run.colour_start[colour + 1];
      for (int at = begin + slot; at < end; at += slots) {
        Visit visit = run.visits[at];
        u32 held = run.clamps ? run.clamps[origin + visit.site * TILE_WORDS] : 0;
        u32 next = held ? column[visit.site] & held : 0;
        if (~held) {
          next |= draw(visit, column, philox(run.key, visit.site, word, run.first + sweep, 0)) & ~held;
          column[visit.site] = next;
        }
        if (run.history) run.history[record + visit.site * TILE_WORDS] = next;
      }
      begin = end;
      // With one slot, as on a dense graph, no thread reads what another wrote.
      if (slots > 1) barrier();
    }
  }
  if (stage) {
    for (int site = slot; site < run.sites; site += slots) home[site] = column[site];
  }
}

// One cluster move of each chain, as Clusters.java defines it. A thread takes one chain, and keeps
// each site's parent and each cluster's gain in a workspace laid out as [site][thread].
#include "philox.cuh"

struct Forest {
  int* parents;
  i64 stride;

  // The lowest site of the cluster. The path to it is halved on the way.
  DEVICE int root(int site) const {
    for (int parent; (parent = parents[site * stride]) != site;) site = parents[site * stride] = parents[parent * stride];
    return site;
  }
};

// `cells` is [tile][site][64 chains]. An edge bonds with the chance |chances|, if its ends agree or,
// where that is negative, differ. With no edges given, the clusters are the components.
KERNEL(128)
cluster_moves(u8* cells, int sites, int states, int first_chain, int count, const int* __restrict__ component, int edges,
              const int* __restrict__ ends, const float* __restrict__ chances, const float* __restrict__ fields, u64 key,
              int* workspace) {
  if (thread_in_grid() >= count) return;
  int chain = first_chain + (int)thread_in_grid();
  u8* own = cells + (i64)(chain / 64) * sites * 64 + chain % 64;
  Forest forest{workspace + thread_in_grid(), count};
  float* gains = (float*)forest.parents + (i64)sites * count;
  Four<u32> bits = philox(key, 0, chain, 0, 0);
  int first = high_product(bits.at[0], states), second = (first + 1 + high_product(bits.at[1], states - 1)) % states;
  auto swapped = [=](int state) { return state == first || state == second ? first + second - state : state; };

  for (i64 site = 0; site < sites; site++) {
    forest.parents[site * count] = edges ? (int)site : component[site];
    gains[site * count] = 0;
  }
  for (int edge = 0; edge < edges; edge++) {
    int low = ends[2 * edge], high = ends[2 * edge + 1], a = own[64 * (i64)low], b = own[64 * (i64)high];
    float chance = a == b ? chances[edge] : -chances[edge];
    if (swapped(a) != a && swapped(b) != b && uniform(philox(key, edge, chain, 1, 0).at[0]) < chance) {
      int x = forest.root(low), y = forest.root(high);
      forest.parents[(i64)(x + y - least(x, y)) * count] = least(x, y);
    }
  }
  for (int site = 0; site < sites; site++) {
    int state = own[64 * (i64)site];
    gains[(i64)forest.root(site) * count] += fields[site * states + swapped(state)] - fields[site * states + state];
  }
  // A cluster's verdict is in before its other sites are met.
  for (int site = 0; site < sites; site++) {
    int root = forest.root(site);
    float& gain = gains[(i64)root * count];
    if (root == site) gain = uniform(philox(key, site, chain, 2, 0).at[0]) * (1 + exp_of(-gain)) < 1;
    if (gain == 1) own[64 * (i64)site] = (u8)swapped(own[64 * (i64)site]);
  }
}

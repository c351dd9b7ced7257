// Copies blocks of 64 chains between two layouts, dropping or repeating blocks evenly if their numbers
// differ. A thread takes 16 chains of one site. Strides are in those 16 bytes.
#include "device.cuh"

KERNEL(128)
spread_chains(const Four<u32>* __restrict__ from, int from_blocks, i64 from_block_stride, i64 from_site_stride,
              Four<u32>* __restrict__ to, int to_blocks, i64 to_block_stride, i64 to_site_stride, int sites) {
  i64 site = thread_in_grid();
  int quad = peel(site, 4), block = peel(site, to_blocks);
  if (site >= sites) return;
  i64 source = (i64)block * from_blocks / to_blocks;
  to[block * to_block_stride + site * to_site_stride + quad] = from[source * from_block_stride + site * from_site_stride + quad];
}

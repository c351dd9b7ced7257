// Turns recorded bytes into bit planes for pair_scan: [word of 32 samples][plane][padded site].
// A thread packs one site's 32 samples; neighbouring threads take neighbouring sites.
#include "device.cuh"

KERNEL(128)
pack_planes(const Four<u32>* __restrict__ history, int sites, int padded_sites, int words, int planes,
            u32* __restrict__ packed) {
  i64 word = thread_in_grid() / padded_sites;
  if (word >= words) return;
  int site = (int)(thread_in_grid() - word * padded_sites);
  Four<u32> first{}, second{};
  if (site < sites) {
    const Four<u32>* half_row = history + (word / 2 * sites + site) * 4 + word % 2 * 2;
    first = half_row[0];
    second = half_row[1];
  }
  for (int plane = 0; plane < planes; plane++) {
    // The samples end up shuffled, but in the same way at every site.
    u32 bits = 0;
    UNROLL
    for (int i = 0; i < 4; i++) {
      bits |= (first.at[i] >> plane & 0x01010101u) << i | (second.at[i] >> plane & 0x01010101u) << (4 + i);
    }
    packed[(word * planes + plane) * padded_sites + site] = bits;
  }
}

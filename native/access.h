// Checks every load and store of a kernel: its bounds, its alignment, and whether it races.
//
// Threads run one at a time, and a clock ticks whenever another takes over. Each address remembers
// the ticks of its last write, read and atomic update. Such a use is unordered with the present
// thread's if an earlier block of this launch made it, or another thread since the last barrier.
#pragma once
#include "device.h"

#define INLINE inline __attribute__((always_inline))

enum class Space { ANY, GLOBAL, SHARED };
// READ_ONLY is ld.global.nc, whose cache is stale if anything in the launch writes that memory.
enum class Use { READ, READ_ONLY, WRITE, ATOMIC };

// The allocation that one instruction last used. It is closed at the end of a launch.
struct Window {
  u64 start, limit;
  Uses* uses;
  bool shared;
};

template <int GRAIN>
struct Address {
  Window& window;
  u64 value;
  int line;
};

// The first tick of this launch, of this block and since the last barrier, and the present one.
struct Clock {
  u32 launch, block, phase, now;
};

extern Clock ticks;
extern u64 shared_base;

void begin_accesses(unsigned shared_bytes);
void begin_block();
void end_accesses();
void open_window(Window& window, u64 address, unsigned bytes, Space space, Use use, int line);

INLINE bool is_unordered(u32 tick, bool shared) {
  return (tick - ticks.phase < ticks.now - ticks.phase) | (!shared & (tick - ticks.launch < ticks.block - ticks.launch));
}

template <Space SPACE, Use USE, unsigned BYTES, int GRAIN>
INLINE u64 touch(Address<GRAIN> at) {
  Window& window = at.window;
  u64 address = at.value + (SPACE == Space::SHARED ? shared_base : 0);
  if (__builtin_expect(address - window.start >= window.limit || address % BYTES, false)) {
    open_window(window, address, BYTES, SPACE, USE, at.line);
  }
  if (USE == Use::READ_ONLY) return address;
  bool shared = SPACE == Space::ANY ? window.shared : SPACE == Space::SHARED;
  Uses* uses = window.uses + (address - window.start) / GRAIN;
  for (Uses* end = uses + (BYTES + GRAIN - 1) / GRAIN; uses < end; uses++) {
    bool read = is_unordered(uses->read, shared), updated = is_unordered(uses->atomic, shared);
    if (is_unordered(uses->write, shared) | (USE != Use::READ && read) | (USE != Use::ATOMIC && updated)) {
      abandon_launch(ERROR_LAUNCH_FAILED, "a race between two threads", at.line);
    }
    // An unordered use is kept, since it races with all that the present one would.
    if (USE == Use::WRITE) uses->write = ticks.now;
    if (USE == Use::READ && !read) uses->read = ticks.now;
    if (USE == Use::ATOMIC && !updated) uses->atomic = ticks.now;
  }
  return address;
}

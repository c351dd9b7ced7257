// The slow part of access.h: finding an address's allocation, and what lasts for one launch.
#include "access.h"

#include <string.h>

#include <vector>

Clock ticks{1, 1, 1, 1};
u64 shared_base;

namespace {

// Never destroyed, like the contexts.
Allocation& shared = *new Allocation(Allocation::map(MAX_SHARED));
std::vector<Window*>& opened = *new std::vector<Window*>;

}  // namespace

void begin_accesses(unsigned shared_bytes) {
  // The clock starts again long before it could wrap.
  if (ticks.now > 1u << 30) {
    for_each_allocation([](Allocation& each) { each.forget_uses(); });
    shared.bytes = MAX_SHARED;
    shared.forget_uses();
    ticks.now = 1;
  }
  shared.bytes = shared_bytes;
  shared_base = (u64)shared.start;
  ticks.launch = ++ticks.now;
}

void begin_block() {
  memset(shared.start, GARBAGE_BYTE, shared.bytes);
  ticks.block = ticks.phase = ++ticks.now;
}

void end_accesses() {
  for (Window* window : opened) *window = {};
  opened.clear();
}

void open_window(Window& window, u64 address, unsigned bytes, Space space, Use use, int line) {
  if (address % bytes) abandon_launch(ERROR_MISALIGNED_ADDRESS, "a misaligned address", line);
  bool is_shared = space == Space::SHARED || (space == Space::ANY && shared.holds((char*)address, bytes));
  Allocation* found = is_shared ? &shared : find_allocation(current_context()->memory, (char*)address, bytes);
  if (!found || !found->holds((char*)address, bytes)) abandon_launch(ERROR_ILLEGAL_ADDRESS, "an address out of bounds", line);
  if (use == Use::READ_ONLY) found->cached_in = ticks.launch;
  if (use == Use::WRITE || use == Use::ATOMIC) found->written_in = ticks.launch;
  if (found->cached_in == ticks.launch && found->written_in == ticks.launch) {
    abandon_launch(ERROR_LAUNCH_FAILED, "a race: an array is both written and read through the read-only cache", line);
  }
  if (!window.limit) opened.push_back(&window);
  window = {(u64)found->start, found->bytes - bytes + 1, found->uses, is_shared};
}

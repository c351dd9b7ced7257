// The state of the stand-in's devices, and how kernels run on them.
#pragma once
#include <stdint.h>

#include <deque>
#include <map>
#include <set>
#include <vector>

#include "driver.h"

using u32 = uint32_t;
using u64 = unsigned long long;

constexpr unsigned MAX_THREADS = 1024, MAX_SHARED = 48 * 1024;
// All ones is NaN as a float and -1 as an index, so a read of fresh memory does not pass unseen.
constexpr unsigned char GARBAGE_BYTE = 0xff;

// When an address was last used in each way: see access.h.
struct Uses {
  u32 write, read, atomic;
};

struct Allocation {
  char* start;
  size_t bytes;
  Uses* uses;
  u32 cached_in, written_in;  // launches, by their first ticks

  static Allocation map(size_t bytes);
  bool holds(const char* from, size_t count) const {
    return size_t(from - start) <= bytes && count <= bytes - (from - start);
  }
  void forget_uses();
  void unmap() const;
};

using Allocations = std::map<const char*, Allocation>;

// An asynchronous copy that the host has not yet waited for, with the bytes that it moves.
struct Transfer {
  char* host;
  bool to_host;
  std::vector<char> data;
};

// A device and its primary context.
struct CUctx_st {
  int retained = 0;
  int failure = SUCCESS;  // of a launch; it sticks until the context is destroyed
  size_t used = 0;
  Allocations memory, page_locked;
  std::set<const void*> handles;
  std::deque<Transfer> transfers;
  size_t transfers_ended = 0;

  // Whether threads and blocks run from the last to the first.
  bool reversed() const;
  // Ends the copies that were queued before there were so many.
  void end_transfers(size_t count = SIZE_MAX);
};

CUctx_st* current_context();
size_t device_capacity();
Allocation* find_allocation(Allocations& allocations, const char* start, size_t bytes);
void for_each_allocation(void (*action)(Allocation&));

// What the tests ask for and are told.
bool launch_should_fail();
void note_memory(size_t used);
void note_launch(const char* kernel, u64 blocks);

// A kernel's PTX, and its translation.
struct HostKernel {
  const char *name, *ptx;
  unsigned max_threads;
  bool has_barrier;
  // Runs the thread that the special registers name.
  void (*run_thread)(void** parameters);
};

struct Registration {
  explicit Registration(HostKernel kernel);
};

// PTX's special registers.
struct Dim3 {
  u32 x, y, z;
};
extern Dim3 tid, ntid, ctaid, nctaid;

// Suspends this thread until all of its block have reached the same line.
void barrier(int line);

// Reports a fault of the running thread at a line of its PTX, and leaves the launch.
[[noreturn]] void abandon_launch(int error, const char* what, int line);

// Runs one block with a fiber for each thread.
void run_fibers(const HostKernel& kernel, void** parameters, bool reversed);

// The thread that runs at this turn.
inline Dim3 thread_at(unsigned turn, unsigned threads, bool reversed) {
  unsigned index = reversed ? threads - 1 - turn : turn;
  return ntid.x == threads ? Dim3{index, 0, 0} : Dim3{index % ntid.x, index / ntid.x % ntid.y, index / ntid.x / ntid.y};
}

// The state of the stand-in's devices, and how kernels run on them.
#pragma once
#include <map>
#include <set>

#include "driver.h"
#include "intrinsics.h"

// Memory between two inaccessible pages. It touches one of them, and guard bytes fill the other gap.
struct Guarded {
  char *pages, *start;
  size_t page_bytes, bytes;

  static Guarded map(size_t bytes, bool touch_front);
  bool guards_intact() const;
  void unmap() const;
};

// A device and its primary context.
struct CUctx_st {
  int retained = 0;
  int failure = SUCCESS;  // of a launch; it sticks until the context is destroyed
  size_t used = 0;
  std::map<const char*, Guarded> memory;
  std::set<const void*> handles;

  // Whether threads and blocks run from the last to the first.
  bool reversed() const;
};

CUctx_st* current_context();
size_t device_capacity();

// Whether a test has asked for this launch to fail.
bool launch_should_fail();

// A kernel's source, compiled for the host.
struct HostKernel {
  const char* name;
  // A letter for each parameter: p for a pointer, i and l for integers, f and d for floats.
  const char* signature;
  // Runs the thread that the built-in variables name.
  void (*run_thread)(void** parameters);
  // Runs all threads of a block one after another, for a kernel with no barrier.
  void (*run_threads)(void** parameters, bool reversed);
};

const HostKernel* find_kernel(const char* name);

// Runs one block with a fiber for each thread. Returns false if the threads disagree on a barrier.
bool run_fibers(const HostKernel& kernel, void** parameters, bool reversed);

// The thread that runs at this turn.
inline void set_thread(unsigned turn, unsigned threads, bool reversed) {
  unsigned index = reversed ? threads - 1 - turn : turn;
  threadIdx = blockDim.x == threads ? Dim3{index, 0, 0}
                                    : Dim3{index % blockDim.x, index / blockDim.x % blockDim.y, index / blockDim.x / blockDim.y};
}

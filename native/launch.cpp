// Modules and launches. What runs is the translation of the very PTX that was loaded.
#include <setjmp.h>
#include <string.h>

#include "access.h"

Dim3 tid, ntid, ctaid, nctaid;

// A module holds one kernel, whose handle has the module's address.
struct CUfunc_st {
  HostKernel kernel;
};

struct CUmod_st {
  CUfunc_st function;
};

namespace {

std::vector<HostKernel>& kernels() {
  static auto* all = new std::vector<HostKernel>;
  return *all;
}

const HostKernel* running;
jmp_buf escape;

bool is_within_limits(const HostKernel& kernel, Dim3 grid, Dim3 block, unsigned shared_bytes) {
  const char* name = kernel.name;
  if (!grid.x || !grid.y || !grid.z || grid.x > 0x7fffffff || grid.y > 65535 || grid.z > 65535) {
    return standin_violation("%s: a grid of %u x %u x %u", name, grid.x, grid.y, grid.z);
  }
  unsigned long threads = 1ul * block.x * block.y * block.z;
  if (!threads || threads > kernel.max_threads || block.z > 64) {
    return standin_violation("%s: a block of %u x %u x %u", name, block.x, block.y, block.z);
  }
  return shared_bytes <= MAX_SHARED || standin_violation("%s: %u bytes of shared memory", name, shared_bytes);
}

void run_grid(void** parameters) {
  bool reversed = current_context()->reversed();
  u64 blocks = 1ull * nctaid.x * nctaid.y * nctaid.z;
  unsigned threads = ntid.x * ntid.y * ntid.z;
  note_launch(running->name, blocks);
  for (u64 turn = 0; turn < blocks; turn++) {
    u64 index = reversed ? blocks - 1 - turn : turn;
    ctaid = {u32(index % nctaid.x), u32(index / nctaid.x % nctaid.y), u32(index / nctaid.x / nctaid.y)};
    begin_block();
    if (running->has_barrier) {
      run_fibers(*running, parameters, reversed);
      continue;
    }
    for (unsigned thread = 0; thread < threads; thread++, ticks.now++) {
      tid = thread_at(thread, threads, reversed);
      running->run_thread(parameters);
    }
  }
}

// Returns the error that a real device would report at the next call.
int run(const HostKernel& kernel, void** parameters, unsigned shared_bytes) {
  running = &kernel;
  begin_accesses(shared_bytes);
  int error = _setjmp(escape);
  if (!error) run_grid(parameters);
  end_accesses();
  return error;
}

}  // namespace

Registration::Registration(HostKernel kernel) { kernels().push_back(kernel); }

void abandon_launch(int error, const char* what, int line) {
  standin_violation("%s.ptx:%d: %s, in thread (%u, %u) of block (%u, %u)", running->name, line, what, tid.x, tid.y,
                    ctaid.x, ctaid.y);
  _longjmp(escape, error);
}

CUresult cuModuleLoadData(CUmodule* module, const void* image) {
  Lock lock;
  if (int error = standin_enter(__func__)) return error;
  for (const HostKernel& kernel : kernels()) {
    if (!strcmp(kernel.ptx, (const char*)image)) return standin_adopt(*module = new CUmod_st{{kernel}}), SUCCESS;
  }
  return standin_violation("the PTX that was loaded is not that of kernels/ptx"), ERROR_INVALID_PTX;
}

CUresult cuModuleUnload(CUmodule module) {
  Lock lock;
  if (!standin_owns(__func__, module)) return ERROR_INVALID_HANDLE;
  standin_disown(module);
  delete module;
  return current_context()->failure;
}

CUresult cuModuleGetFunction(CUfunction* function, CUmodule module, const char* name) {
  Lock lock;
  if (int error = standin_enter(__func__)) return error;
  if (!standin_owns(__func__, module)) return ERROR_INVALID_HANDLE;
  if (strcmp(module->function.kernel.name, name)) return ERROR_NOT_FOUND;
  return *function = &module->function, SUCCESS;
}

CUresult cuLaunchKernel(CUfunction function, unsigned grid_x, unsigned grid_y, unsigned grid_z, unsigned block_x,
                        unsigned block_y, unsigned block_z, unsigned shared_bytes, CUstream stream,
                        void** parameters, void** extra) {
  Lock lock;
  if (int error = standin_enter(__func__)) return error;
  if (!standin_owns(__func__, function)) return ERROR_INVALID_HANDLE;
  if (stream || extra) return standin_violation("streams and packed parameters are not implemented"), ERROR_INVALID_VALUE;
  nctaid = {grid_x, grid_y, grid_z};
  ntid = {block_x, block_y, block_z};
  if (!is_within_limits(function->kernel, nctaid, ntid, shared_bytes)) return ERROR_INVALID_VALUE;
  // A launch is asynchronous: its failure is reported by every later call, not by this one.
  current_context()->failure = launch_should_fail() ? ERROR_LAUNCH_FAILED : run(function->kernel, parameters, shared_bytes);
  return SUCCESS;
}

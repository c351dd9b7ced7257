// Modules and launches. The PTX is read for its signature and limits; what runs is the kernel's source.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <string>

#include "device.h"

Dim3 threadIdx, blockIdx, blockDim, gridDim;
void* block_shared_memory;

struct CUfunc_st {
  const HostKernel* kernel;
  unsigned max_threads;
  bool has_barrier;
};

// A module holds one kernel, whose handle has the module's address.
struct CUmod_st {
  CUfunc_st function;
  std::string ptx;
};

namespace {

constexpr unsigned MAX_THREADS = 1024, MAX_SHARED = 48 * 1024;

// The parameters of an entry, spelled as HostKernel spells them, with pointers as long integers.
std::string signature_of(const char* entry) {
  std::string letters;
  const char* end = strchr(entry, ')');
  for (const char* at = entry; (at = strstr(at, ".param .")) && at < end;) {
    at += strlen(".param .");
    letters += !strncmp(at, "u32", 3) ? 'i' : !strncmp(at, "u64", 3) ? 'l' : !strncmp(at, "f32", 3) ? 'f' : !strncmp(at, "f64", 3) ? 'd' : '?';
  }
  return letters;
}

bool is_within_limits(const CUfunc_st& function, Dim3 grid, Dim3 block, unsigned shared_bytes) {
  const char* name = function.kernel->name;
  if (!grid.x || !grid.y || !grid.z || grid.x > 0x7fffffff || grid.y > 65535 || grid.z > 65535) {
    return standin_violation("%s: a grid of %u x %u x %u", name, grid.x, grid.y, grid.z);
  }
  unsigned long threads = 1ul * block.x * block.y * block.z;
  if (!threads || threads > function.max_threads || block.z > 64) {
    return standin_violation("%s: a block of %u x %u x %u", name, block.x, block.y, block.z);
  }
  return shared_bytes <= MAX_SHARED || standin_violation("%s: %u bytes of shared memory", name, shared_bytes);
}

bool are_pointers_valid(const HostKernel& kernel, void** parameters) {
  for (int i = 0; kernel.signature[i]; i++) {
    if (kernel.signature[i] != 'p' || !*(void**)parameters[i]) continue;
    if (!standin_holds(kernel.name, *(void**)parameters[i], 0, 1)) return false;
  }
  return true;
}

// Returns the error that a real device would report at the next call.
int run_grid(const CUfunc_st& function, void** parameters, unsigned shared_bytes) {
  const HostKernel& kernel = *function.kernel;
  bool reversed = current_context()->reversed(), agreed = true;
  Guarded shared = shared_bytes ? Guarded::map(shared_bytes, reversed) : Guarded{};
  block_shared_memory = shared.start;
  unsigned long blocks = 1ul * gridDim.x * gridDim.y * gridDim.z;
  for (unsigned long turn = 0; turn < blocks && agreed; turn++) {
    unsigned long index = reversed ? blocks - 1 - turn : turn;
    blockIdx = {unsigned(index % gridDim.x), unsigned(index / gridDim.x % gridDim.y), unsigned(index / gridDim.x / gridDim.y)};
    if (shared_bytes) memset(shared.start, 0xff, shared_bytes);
    if (function.has_barrier) {
      agreed = run_fibers(kernel, parameters, reversed);
    } else {
      kernel.run_threads(parameters, reversed);
    }
  }
  bool intact = !shared_bytes || shared.guards_intact();
  if (shared_bytes) shared.unmap();
  for (auto& entry : current_context()->memory) intact &= entry.second.guards_intact();
  if (!intact) return standin_violation("%s wrote out of bounds", kernel.name), ERROR_ILLEGAL_ADDRESS;
  if (!agreed) return standin_violation("%s: not all threads reached one barrier", kernel.name), ERROR_LAUNCH_FAILED;
  return SUCCESS;
}

}  // namespace

CUresult cuModuleLoadData(CUmodule* module, const void* image) {
  Lock lock;
  if (int error = standin_enter(__func__)) return error;
  const char* ptx = (const char*)image;
  if (!strstr(ptx, ".version 6.0") || !strstr(ptx, ".target sm_50")) return ERROR_INVALID_PTX;
  *module = new CUmod_st{{}, ptx};
  standin_adopt(*module);
  return SUCCESS;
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
  const char* entry = strstr(module->ptx.c_str(), (std::string(".entry ") + name + "(").c_str());
  const HostKernel* kernel = find_kernel(name);
  if (!entry || !kernel) return ERROR_NOT_FOUND;
  std::string expected = kernel->signature;
  for (char& letter : expected) letter = letter == 'p' ? 'l' : letter;
  if (signature_of(entry) != expected) {
    return standin_violation("%s: the PTX and the source differ: run kernels/generate", name), ERROR_INVALID_PTX;
  }
  const char* bound = strstr(entry, ".maxntid ");
  module->function = {kernel, bound ? (unsigned)atoi(bound + strlen(".maxntid ")) : MAX_THREADS, !!strstr(entry, "bar.sync")};
  *function = &module->function;
  return SUCCESS;
}

CUresult cuLaunchKernel(CUfunction function, unsigned grid_x, unsigned grid_y, unsigned grid_z, unsigned block_x,
                        unsigned block_y, unsigned block_z, unsigned shared_bytes, CUstream stream,
                        void** parameters, void** extra) {
  Lock lock;
  if (int error = standin_enter(__func__)) return error;
  if (!standin_owns(__func__, function)) return ERROR_INVALID_HANDLE;
  if (stream || extra) return standin_violation("streams and packed parameters are not implemented"), ERROR_INVALID_VALUE;
  gridDim = {grid_x, grid_y, grid_z};
  blockDim = {block_x, block_y, block_z};
  if (!is_within_limits(*function, gridDim, blockDim, shared_bytes)) return ERROR_INVALID_VALUE;
  if (!are_pointers_valid(*function->kernel, parameters)) return ERROR_INVALID_VALUE;
  // A launch is asynchronous: its failure is reported by every later call, not by this one.
  current_context()->failure = launch_should_fail() ? ERROR_LAUNCH_FAILED : run_grid(*function, parameters, shared_bytes);
  return SUCCESS;
}

// Shows that the stand-in notices each misuse that it claims to, and that the kernels' generator gives
// the known answers of Random123's Philox4x32-10. kernels/check runs it from the kernels folder.
#include <stdio.h>
#include <string.h>

#include <fstream>
#include <sstream>

#include "host_philox.h"
#include "driver.h"

EXPORT long Java_org_mcprox_backend_internal_cuda_StandIn_takeViolations(void*, void*);
EXPORT int curandCreateGenerator(void** generator, int type);
EXPORT int curandGenerateNormal(void* generator, CUdeviceptr draws, size_t count, float mean, float deviation);

namespace {

int failures;

void expect(bool holds, const char* what) {
  if (!holds) printf("native/selftest: %s\n", what), failures++;
}

// Whether the stand-in has recorded a violation since this was last asked.
bool noticed() { return Java_org_mcprox_backend_internal_cuda_StandIn_takeViolations(nullptr, nullptr) > 0; }

bool gives(Four<u32> bits, Four<u32> known) { return !memcmp(&bits, &known, sizeof bits); }

int launch(CUfunction function, CUdeviceptr from, int count, CUdeviceptr to, unsigned threads, unsigned shared) {
  void* parameters[] = {&from, &count, &to};
  return cuLaunchKernel(function, 1, 1, 1, threads, 1, 1, shared, nullptr, parameters, nullptr);
}

CUfunction load(const std::string& name) {
  std::stringstream ptx;
  ptx << std::ifstream("ptx/" + name + ".ptx").rdbuf();
  CUmodule module;
  CUfunction function;
  expect(cuModuleLoadData(&module, (ptx.str() + " ").c_str()) && noticed(), "PTX that was not translated");
  cuModuleLoadData(&module, ptx.str().c_str());
  cuModuleGetFunction(&function, module, name.c_str());
  return function;
}

// Converts doubles at this offset in one array to floats in another, or in the same, in a new context.
int fault_of(CUdeviceptr offset, int count, bool in_place) {
  CUcontext context;
  CUdeviceptr doubles, floats;
  cuDevicePrimaryCtxRetain(&context, 0);
  cuMemAlloc_v2(&doubles, 64);
  cuMemAlloc_v2(&floats, 12);
  launch(load("doubles_to_floats"), doubles + offset, count, in_place ? doubles : floats, 128, 0);
  int error = cuCtxSynchronize();
  expect(noticed() && cuMemAlloc_v2(&doubles, 32) == error, "a failed launch is reported, and sticks");
  cuDevicePrimaryCtxRelease_v2(0);
  return error;
}

}  // namespace

int main() {
  expect(gives(philox(0, 0, 0, 0, 0), {{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8}}), "Philox of zeros");
  expect(gives(philox(0x299f31d0a4093822, 0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344),
               {{0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1}}),
         "Philox of pi's digits");
  expect(uniform(0) > 0 && uniform(~0u) < 1, "uniforms stay inside (0, 1)");

  CUcontext context;
  CUdeviceptr doubles, floats;
  cuInit(0);
  cuDevicePrimaryCtxRetain(&context, 0);
  expect(cuMemAlloc_v2(&doubles, 32) && noticed(), "no current context");
  cuCtxPushCurrent_v2(context);
  cuMemAlloc_v2(&doubles, 32);
  cuMemAlloc_v2(&floats, 12);
  float *fresh, pageable[3] = {};
  cuMemAllocHost_v2((void**)&fresh, 12);
  expect(!cuMemcpyDtoHAsync_v2(fresh, floats, 12, nullptr) && !cuCtxSynchronize() && fresh[0] != fresh[0], "fresh memory is garbage");
  expect(cuMemcpyDtoHAsync_v2(fresh, floats + 4, 12, nullptr) && noticed(), "a copy past the end");
  expect(cuMemcpyHtoDAsync_v2(floats, pageable, 12, nullptr) && noticed(), "a copy from memory that is not page-locked");
  fresh[0] = 1;
  cuMemcpyHtoDAsync_v2(floats, fresh, 12, nullptr);
  fresh[0] = 2;
  expect(!cuCtxSynchronize() && noticed(), "a buffer that changes during its copy");
  cuMemcpyDtoHAsync_v2(fresh, floats, 12, nullptr);
  expect(fresh[0] != fresh[0] && !cuCtxSynchronize() && fresh[0] == 1, "a copy arrives only once it is waited for");
  expect(cuMemFree_v2(floats + 4) && noticed(), "freeing what was not allocated");

  void* generator;
  curandCreateGenerator(&generator, 161);
  expect(curandGenerateNormal(generator, floats, 3, 0, 1) && noticed(), "an odd number of normals");

  CUfunction function = load("doubles_to_floats");
  expect(!launch(function, doubles, 3, floats, 128, 0) && !cuCtxSynchronize() && !noticed(), "a sound launch");
  expect(launch(function, doubles, 3, floats, 129, 0) && noticed(), "more threads than the kernel's bound");
  expect(launch(function, doubles, 3, floats, 128, 49 * 1024) && noticed(), "too much shared memory");
  cuDevicePrimaryCtxRelease_v2(0);
  expect(noticed(), "a leak");

  expect(fault_of(0, 4, false) == ERROR_ILLEGAL_ADDRESS, "a write past the end");
  expect(fault_of(48, 3, false) == ERROR_ILLEGAL_ADDRESS, "a read past the end");
  expect(fault_of(4, 3, false) == ERROR_MISALIGNED_ADDRESS, "a misaligned read");
  expect(fault_of(0, 3, true) == ERROR_LAUNCH_FAILED, "a write under the read-only cache");
  return failures != 0;
}

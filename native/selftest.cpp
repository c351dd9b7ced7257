// Shows that the stand-in notices each misuse that it claims to, and that the kernels' generator gives
// the known answers of Random123's Philox4x32-10. kernels/check runs it from the kernels folder.
#include <stdio.h>
#include <string.h>

#include <fstream>
#include <sstream>

#include "../kernels/philox.cuh"
#include "driver.h"

EXPORT long Java_org_mcprox_backend_internal_cuda_StandIn_violations(void*, void*);
EXPORT int curandCreateGenerator(void** generator, int type);
EXPORT int curandGenerateNormal(void* generator, CUdeviceptr draws, size_t count, float mean, float deviation);

namespace {

int failures;
long seen;

void expect(bool holds, const char* what) {
  if (!holds) printf("native/selftest: %s\n", what), failures++;
}

// Whether the stand-in has recorded a violation since this was last asked.
bool noticed() {
  long before = seen;
  seen = Java_org_mcprox_backend_internal_cuda_StandIn_violations(nullptr, nullptr);
  return seen > before;
}

bool gives(Four<u32> bits, Four<u32> known) { return !memcmp(&bits, &known, sizeof bits); }

int launch(CUfunction function, CUdeviceptr from, int count, CUdeviceptr to, unsigned threads, unsigned shared) {
  void* parameters[] = {&from, &count, &to};
  return cuLaunchKernel(function, 1, 1, 1, threads, 1, 1, shared, nullptr, parameters, nullptr);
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
  float fresh[4];
  expect(!cuMemcpyDtoH_v2(fresh, floats, 12) && fresh[0] != fresh[0], "fresh memory is garbage");
  expect(cuMemcpyDtoH_v2(fresh, floats + 4, 12) && noticed(), "a copy past the end");
  expect(cuMemFree_v2(floats + 4) && noticed(), "freeing what was not allocated");

  void* generator;
  curandCreateGenerator(&generator, 161);
  expect(curandGenerateNormal(generator, floats, 3, 0, 1) && noticed(), "an odd number of normals");

  std::stringstream ptx;
  ptx << std::ifstream("ptx/doubles_to_floats.ptx").rdbuf();
  CUmodule module;
  CUfunction function;
  cuModuleLoadData(&module, ptx.str().c_str());
  cuModuleGetFunction(&function, module, "doubles_to_floats");
  expect(!launch(function, doubles, 3, floats, 128, 0) && !cuCtxSynchronize() && !noticed(), "a sound launch");
  expect(launch(function, doubles, 3, floats, 129, 0) && noticed(), "more threads than the kernel's bound");
  expect(launch(function, doubles, 3, floats, 128, 49 * 1024) && noticed(), "too much shared memory");
  expect(launch(function, (CUdeviceptr)fresh, 1, floats, 128, 0) && noticed(), "a host pointer as an argument");
  expect(!launch(function, doubles, 4, floats, 128, 0) && cuCtxSynchronize() && noticed(), "a write past the end");
  expect(cuMemAlloc_v2(&doubles, 32) == ERROR_ILLEGAL_ADDRESS, "a failed launch sticks");
  cuDevicePrimaryCtxRelease_v2(0);

  cuDevicePrimaryCtxRetain(&context, 0);
  expect(!cuMemAlloc_v2(&doubles, 32) && !noticed(), "a new context works");
  cuDevicePrimaryCtxRelease_v2(0);
  expect(noticed(), "a leak");
  return failures != 0;
}

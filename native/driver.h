// The part of the CUDA driver's interface that the stand-in implements.
#pragma once
#include "standin.h"

#ifndef CUDA_VERSION
using CUresult = int;
using CUdevice_attribute = int;
using CUdevice = int;
using CUdeviceptr = unsigned long long;
using CUcontext = struct CUctx_st*;
using CUmodule = struct CUmod_st*;
using CUfunction = struct CUfunc_st*;
using CUstream = struct CUstream_st*;
using CUevent = struct CUevent_st*;
#endif

// Name in cuda.h, less its prefix, and value.
#define RESULTS(X)                                                                              \
  X(ERROR_INVALID_VALUE, 1) X(ERROR_OUT_OF_MEMORY, 2) X(ERROR_NOT_INITIALIZED, 3)               \
  X(ERROR_NO_DEVICE, 100) X(ERROR_INVALID_DEVICE, 101) X(ERROR_INVALID_CONTEXT, 201)            \
  X(ERROR_INVALID_PTX, 218) X(ERROR_INVALID_HANDLE, 400) X(ERROR_NOT_FOUND, 500)                \
  X(ERROR_ILLEGAL_ADDRESS, 700) X(ERROR_LAUNCH_OUT_OF_RESOURCES, 701) X(ERROR_LAUNCH_FAILED, 719) \
  X(ERROR_MISALIGNED_ADDRESS, 716) X(SUCCESS, 0)
#define ATTRIBUTES(X) \
  X(MULTIPROCESSOR_COUNT, 16) X(COMPUTE_CAPABILITY_MAJOR, 75) X(COMPUTE_CAPABILITY_MINOR, 76)

#define CONSTANT(name, value) constexpr int name = value;
RESULTS(CONSTANT)
ATTRIBUTES(CONSTANT)

EXPORT CUresult cuInit(unsigned flags);
EXPORT CUresult cuDriverGetVersion(int* version);
EXPORT CUresult cuDeviceGetCount(int* count);
EXPORT CUresult cuDeviceGet(CUdevice* device, int ordinal);
EXPORT CUresult cuDeviceGetName(char* name, int length, CUdevice device);
EXPORT CUresult cuDeviceGetAttribute(int* value, CUdevice_attribute attribute, CUdevice device);
EXPORT CUresult cuDeviceTotalMem_v2(size_t* bytes, CUdevice device);
EXPORT CUresult cuDevicePrimaryCtxRetain(CUcontext* context, CUdevice device);
EXPORT CUresult cuDevicePrimaryCtxRelease_v2(CUdevice device);
EXPORT CUresult cuCtxPushCurrent_v2(CUcontext context);
EXPORT CUresult cuCtxPopCurrent_v2(CUcontext* context);
EXPORT CUresult cuCtxSynchronize();
EXPORT CUresult cuMemGetInfo_v2(size_t* free, size_t* total);
EXPORT CUresult cuMemAlloc_v2(CUdeviceptr* pointer, size_t bytes);
EXPORT CUresult cuMemFree_v2(CUdeviceptr pointer);
EXPORT CUresult cuMemAllocHost_v2(void** pointer, size_t bytes);
EXPORT CUresult cuMemFreeHost(void* pointer);
EXPORT CUresult cuEventCreate(CUevent* event, unsigned flags);
EXPORT CUresult cuEventRecord(CUevent event, CUstream stream);
EXPORT CUresult cuEventSynchronize(CUevent event);
EXPORT CUresult cuEventDestroy_v2(CUevent event);
EXPORT CUresult cuMemcpyHtoDAsync_v2(CUdeviceptr to, const void* from, size_t bytes, CUstream stream);
EXPORT CUresult cuMemcpyDtoHAsync_v2(void* to, CUdeviceptr from, size_t bytes, CUstream stream);
EXPORT CUresult cuMemcpyDtoD_v2(CUdeviceptr to, CUdeviceptr from, size_t bytes);
EXPORT CUresult cuMemsetD8_v2(CUdeviceptr to, unsigned char value, size_t bytes);
EXPORT CUresult cuModuleLoadData(CUmodule* module, const void* image);
EXPORT CUresult cuModuleUnload(CUmodule module);
EXPORT CUresult cuModuleGetFunction(CUfunction* function, CUmodule module, const char* name);
EXPORT CUresult cuLaunchKernel(CUfunction function, unsigned grid_x, unsigned grid_y, unsigned grid_z,
                               unsigned block_x, unsigned block_y, unsigned block_z, unsigned shared_bytes,
                               CUstream stream, void** parameters, void** extra);

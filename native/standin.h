// What the stand-in libraries share. They include no NVIDIA header, so that g++ alone builds them;
// abi.cpp holds the declarations in driver.h against cuda.h where there is one.
#pragma once
#include <stddef.h>

#define EXPORT extern "C" __attribute__((visibility("default")))

// Held during every call, since the device's state is global.
EXPORT void standin_lock();
EXPORT void standin_unlock();

struct Lock {
  Lock() { standin_lock(); }
  ~Lock() { standin_unlock(); }
};

// Records a use that a real device would refuse, or get silently wrong. Returns false.
EXPORT bool standin_violation(const char* format, ...) __attribute__((format(printf, 1, 2)));

// Starts a call that needs a current context. Returns a CUresult: not 0 if there is none, if an
// earlier launch has failed, or if this is the call that a test wants to fail.
EXPORT int standin_enter(const char* call);

// Whether these bytes lie within one allocation of the current context; a violation if not.
EXPORT bool standin_holds(const char* call, const void* start, size_t bytes, size_t alignment);

// Handles of cuBLAS and cuRAND belong to the current context, and leak as its memory does.
EXPORT void standin_adopt(const void* handle);
EXPORT bool standin_owns(const char* call, const void* handle);
EXPORT void standin_disown(const void* handle);

// Devices, contexts, violations and injected faults.
//
// There are two devices. The first runs threads forwards and the second backwards, so a result that
// depends on the order shows as a difference between them. MCPROX_STANDIN_ORDER=reverse swaps the two.
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <mutex>
#include <utility>

#include "device.h"

namespace {

constexpr int DEVICES = 2;

// The cards that the stand-in can present. The first is small, so that fits take few chains.
struct Card {
  const char* name;
  int multiprocessors, gibibytes, major, minor;
};
constexpr Card CARDS[] = {{"small", 2, 4, 7, 5}, {"t4", 40, 15, 7, 5}, {"rtx4090", 128, 24, 8, 9}, {"h100", 132, 80, 9, 0}};

bool is_set(const char* variable, const char* value) {
  return getenv(variable) && !strcmp(getenv(variable), value);
}

const Card* chosen_card() {
  for (const Card& each : CARDS) {
    if (is_set("MCPROX_STANDIN_CARD", each.name)) return &each;
  }
  return CARDS;
}

const Card* card = chosen_card();
std::recursive_mutex mutex;
// Never destroyed: the JVM's threads may outlive this library's destructors.
CUctx_st* const contexts = new CUctx_st[DEVICES];
thread_local std::vector<CUctx_st*> stack;
bool initialized;
long violations;
size_t capacity = is_set("MCPROX_STANDIN_FAULT", "out-of-memory") ? 4096 : size_t(card->gibibytes) << 30;
size_t peak_memory;
u64 fewest_sweeping_blocks = -1;
long calls_to_failure = -1;
long launches_to_failure = is_set("MCPROX_STANDIN_FAULT", "launch") ? 0 : -1;

bool is_due(long& countdown) { return countdown >= 0 && countdown-- == 0; }

int check_device(CUdevice device) {
  if (!initialized) return standin_violation("the driver was used before cuInit"), ERROR_NOT_INITIALIZED;
  return device >= 0 && device < DEVICES ? SUCCESS : ERROR_INVALID_DEVICE;
}

size_t held_by(const CUctx_st& context) { return context.memory.size() + context.page_locked.size() + context.handles.size(); }

long live_objects() {
  long count = 0;
  for (int i = 0; i < DEVICES; i++) count += contexts[i].retained + held_by(contexts[i]);
  return count;
}

__attribute__((destructor)) void report_leaks() {
  if (live_objects()) standin_violation("%ld contexts, allocations or handles leaked at exit", live_objects());
}

}  // namespace

bool CUctx_st::reversed() const { return (this != contexts) != is_set("MCPROX_STANDIN_ORDER", "reverse"); }

CUctx_st* current_context() { return stack.empty() || !stack.back()->retained ? nullptr : stack.back(); }

bool launch_should_fail() { return is_due(launches_to_failure); }

void note_memory(size_t used) { peak_memory = std::max(peak_memory, used); }

void note_launch(const char* kernel, u64 blocks) {
  if (strstr(kernel, "_sweep") || !strcmp(kernel, "polya_gamma")) fewest_sweeping_blocks = std::min(fewest_sweeping_blocks, blocks);
}

void for_each_allocation(void (*action)(Allocation&)) {
  for (int i = 0; i < DEVICES; i++) {
    for (auto& entry : contexts[i].memory) action(entry.second);
  }
}

void standin_lock() { mutex.lock(); }
void standin_unlock() { mutex.unlock(); }

bool standin_violation(const char* format, ...) {
  char text[400];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  violations++;
  fprintf(stderr, "stand-in: %s\n", text);
  // native/standin fails if this file is not empty, whatever the command made of the error.
  const char* report = getenv("MCPROX_STANDIN_REPORT");
  if (FILE* file = report ? fopen(report, "a") : nullptr) {
    fprintf(file, "%s\n", text);
    fclose(file);
  }
  return false;
}

int standin_enter(const char* call) {
  if (!current_context()) return standin_violation("%s with no current context", call), ERROR_INVALID_CONTEXT;
  if (current_context()->failure) return current_context()->failure;
  return is_due(calls_to_failure) ? ERROR_OUT_OF_MEMORY : SUCCESS;
}

void standin_adopt(const void* handle) { current_context()->handles.insert(handle); }

bool standin_owns(const char* call, const void* handle) {
  return (current_context() && current_context()->handles.count(handle)) ||
         standin_violation("%s: the handle is not alive in the current context", call);
}

void standin_disown(const void* handle) { current_context()->handles.erase(handle); }

CUresult cuInit(unsigned flags) {
  Lock lock;
  if (flags) return ERROR_INVALID_VALUE;
  if (is_set("MCPROX_STANDIN_FAULT", "no-device")) return ERROR_NO_DEVICE;
  initialized = true;
  return SUCCESS;
}

CUresult cuDriverGetVersion(int* version) { return *version = 12000, SUCCESS; }

CUresult cuDeviceGetCount(int* count) { return *count = DEVICES, check_device(0); }

CUresult cuDeviceGet(CUdevice* device, int ordinal) { return *device = ordinal, check_device(ordinal); }

CUresult cuDeviceGetName(char* name, int length, CUdevice device) {
  if (int error = check_device(device)) return error;
  snprintf(name, length, "mcprox stand-in, %s order", contexts[device].reversed() ? "reverse" : "forward");
  return SUCCESS;
}

CUresult cuDeviceGetAttribute(int* value, CUdevice_attribute attribute, CUdevice device) {
  switch (attribute) {
    case MULTIPROCESSOR_COUNT: *value = card->multiprocessors; break;
    case COMPUTE_CAPABILITY_MAJOR: *value = card->major; break;
    case COMPUTE_CAPABILITY_MINOR: *value = card->minor; break;
    default: return standin_violation("attribute %d is not implemented", attribute), ERROR_INVALID_VALUE;
  }
  return check_device(device);
}

CUresult cuDeviceTotalMem_v2(size_t* bytes, CUdevice device) { return *bytes = capacity, check_device(device); }

CUresult cuMemGetInfo_v2(size_t* free, size_t* total) {
  Lock lock;
  if (int error = standin_enter(__func__)) return error;
  *free = capacity > current_context()->used ? capacity - current_context()->used : 0;
  *total = capacity;
  return SUCCESS;
}

size_t device_capacity() { return capacity; }

CUresult cuDevicePrimaryCtxRetain(CUcontext* context, CUdevice device) {
  Lock lock;
  if (int error = check_device(device)) return error;
  if (is_due(calls_to_failure)) return ERROR_OUT_OF_MEMORY;
  *context = &contexts[device];
  contexts[device].retained++;
  return SUCCESS;
}

CUresult cuDevicePrimaryCtxRelease_v2(CUdevice device) {
  Lock lock;
  if (int error = check_device(device)) return error;
  CUctx_st& context = contexts[device];
  if (!context.retained) return standin_violation("a context was released too often"), ERROR_INVALID_CONTEXT;
  if (--context.retained) return SUCCESS;
  // After a failed launch nothing can be freed, and destroying the context is the only way.
  if (!context.failure && held_by(context)) standin_violation("%zu allocations and handles leaked", held_by(context));
  for (auto& entry : context.memory) entry.second.unmap();
  for (auto& entry : context.page_locked) entry.second.unmap();
  context = {};
  return SUCCESS;
}

CUresult cuCtxPushCurrent_v2(CUcontext context) {
  Lock lock;
  if (!context || !context->retained) return standin_violation("a dead context was made current"), ERROR_INVALID_CONTEXT;
  stack.push_back(context);
  return SUCCESS;
}

CUresult cuCtxPopCurrent_v2(CUcontext* context) {
  if (stack.empty()) return standin_violation("no context to pop"), ERROR_INVALID_CONTEXT;
  if (context) *context = stack.back();
  stack.pop_back();
  return SUCCESS;
}

// The native methods of the tests' StandIn class. They pass only numbers, so they need no jni.h.
#define JNI(name, ...) Java_org_mcprox_backend_internal_cuda_StandIn_##name(void*, void*, ##__VA_ARGS__)

EXPORT long JNI(liveObjects) { return live_objects(); }
EXPORT void JNI(setMemory, long bytes) { capacity = bytes; }
EXPORT void JNI(setCard, int index) { card = CARDS + index, capacity = size_t(card->gibibytes) << 30; }
EXPORT long JNI(takePeakMemory) { return std::exchange(peak_memory, 0); }
EXPORT long JNI(takeFewestSweepingBlocks) { return std::exchange(fewest_sweeping_blocks, -1); }
EXPORT long JNI(takeViolations) { return std::exchange(violations, 0); }
EXPORT long JNI(failCall, long after) { return std::swap(after, calls_to_failure), after; }
EXPORT long JNI(failLaunch, long after) { return std::swap(after, launches_to_failure), after; }

// Device memory: garbage when fresh, fenced on both sides, and bounds-checked in every copy.
#include <string.h>
#include <sys/mman.h>

#include "device.h"

namespace {

constexpr size_t PAGE = 4096;
// All ones is NaN as a float and -1 as an index, so a read of fresh memory does not pass unseen.
constexpr unsigned char GARBAGE = 0xff, GUARD = 0xa5;

bool all_guard(const char* from, const char* to) {
  return from == to || ((unsigned char)*from == GUARD && !memcmp(from, from + 1, to - from - 1));
}

}  // namespace

Guarded Guarded::map(size_t bytes, bool touch_front) {
  size_t inner = (bytes + PAGE - 1) / PAGE * PAGE;
  char* pages = (char*)mmap(nullptr, inner + 2 * PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED || mprotect(pages + PAGE, inner, PROT_READ | PROT_WRITE)) return {};
  char* start = pages + PAGE + (touch_front ? 0 : (inner - bytes) / 16 * 16);
  memset(pages + PAGE, GUARD, start - pages - PAGE);
  memset(start, GARBAGE, bytes);
  memset(start + bytes, GUARD, pages + PAGE + inner - start - bytes);
  return {pages, start, inner + 2 * PAGE, bytes};
}

bool Guarded::guards_intact() const {
  return all_guard(pages + PAGE, start) && all_guard(start + bytes, pages + page_bytes - PAGE);
}

void Guarded::unmap() const { munmap(pages, page_bytes); }

bool standin_holds(const char* call, const void* start, size_t bytes, size_t alignment) {
  if ((size_t)start % alignment) return standin_violation("%s: %p is not aligned to %zu bytes", call, start, alignment);
  auto& memory = current_context()->memory;
  auto after = memory.upper_bound((const char*)start);
  if (after != memory.begin()) {
    const Guarded& block = (--after)->second;
    size_t offset = (const char*)start - block.start;
    if (offset <= block.bytes && bytes <= block.bytes - offset) return true;
  }
  return standin_violation("%s: %zu bytes at %p are not within an allocation of this context", call, bytes, start);
}

CUresult cuMemAlloc_v2(CUdeviceptr* pointer, size_t bytes) {
  Lock lock;
  if (int error = standin_enter(__func__)) return error;
  if (!bytes) return standin_violation("an allocation of no bytes"), ERROR_INVALID_VALUE;
  CUctx_st& context = *current_context();
  if (bytes > device_capacity() || context.used + bytes > device_capacity()) return ERROR_OUT_OF_MEMORY;
  // One device catches reads past the end, and the other reads before the start.
  Guarded block = Guarded::map(bytes, context.reversed());
  if (!block.pages) return ERROR_OUT_OF_MEMORY;
  context.memory[block.start] = block;
  context.used += bytes;
  *pointer = (CUdeviceptr)block.start;
  return SUCCESS;
}

CUresult cuMemFree_v2(CUdeviceptr pointer) {
  Lock lock;
  CUctx_st* context = current_context();
  if (!context || !context->memory.count((const char*)pointer)) {
    return standin_violation("%#llx was freed, but is not an allocation of the current context", pointer), ERROR_INVALID_VALUE;
  }
  if (context->failure) return context->failure;
  Guarded block = context->memory.extract((const char*)pointer).mapped();
  context->used -= block.bytes;
  block.unmap();
  return SUCCESS;
}

// Checks whichever of the two ends are on the device, and copies.
static int copy(const char* call, void* to, bool to_device, const void* from, bool from_device, size_t bytes) {
  Lock lock;
  if (int error = standin_enter(call)) return error;
  if (to_device && !standin_holds(call, to, bytes, 1)) return ERROR_INVALID_VALUE;
  if (from_device && !standin_holds(call, from, bytes, 1)) return ERROR_INVALID_VALUE;
  memcpy(to, from, bytes);
  return SUCCESS;
}

CUresult cuMemcpyHtoD_v2(CUdeviceptr to, const void* from, size_t bytes) {
  return copy(__func__, (void*)to, true, from, false, bytes);
}

CUresult cuMemcpyDtoH_v2(void* to, CUdeviceptr from, size_t bytes) {
  return copy(__func__, to, false, (void*)from, true, bytes);
}

CUresult cuMemcpyDtoD_v2(CUdeviceptr to, CUdeviceptr from, size_t bytes) {
  return copy(__func__, (void*)to, true, (void*)from, true, bytes);
}

CUresult cuMemsetD8_v2(CUdeviceptr to, unsigned char value, size_t bytes) {
  Lock lock;
  if (int error = standin_enter(__func__)) return error;
  if (!standin_holds(__func__, (void*)to, bytes, 1)) return ERROR_INVALID_VALUE;
  memset((void*)to, value, bytes);
  return SUCCESS;
}

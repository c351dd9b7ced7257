// Device memory and page-locked memory: garbage when fresh, and with a gap on each side.
#include <string.h>
#include <sys/mman.h>

#include "device.h"

namespace {

// So that a stray address does not land in the next allocation.
constexpr size_t GAP = 1 << 16;

char* reserve(size_t bytes) {
  void* pages = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  return pages == MAP_FAILED ? nullptr : (char*)pages;
}

int allocate(const char* call, Allocations& allocations, void** pointer, size_t bytes) {
  if (!bytes) return standin_violation("%s: no bytes", call), ERROR_INVALID_VALUE;
  Allocation made = Allocation::map(bytes);
  if (!made.start) return ERROR_OUT_OF_MEMORY;
  allocations[made.start] = made;
  return *pointer = made.start, SUCCESS;
}

int release(Allocations CUctx_st::*kind, const void* pointer) {
  Lock lock;
  CUctx_st* context = current_context();
  if (!context || !(context->*kind).count((const char*)pointer)) {
    return standin_violation("%p was freed, but is not an allocation of the current context", pointer), ERROR_INVALID_VALUE;
  }
  if (context->failure) return context->failure;
  context->end_transfers();
  Allocation freed = (context->*kind).extract((const char*)pointer).mapped();
  if (kind == &CUctx_st::memory) context->used -= freed.bytes;
  freed.unmap();
  return SUCCESS;
}

}  // namespace

// Pages that are never touched cost nothing, so every byte can have its record of uses.
Allocation Allocation::map(size_t bytes) {
  char *pages = reserve(bytes + 2 * GAP), *uses = reserve(bytes * sizeof(Uses));
  if (!pages || !uses) return {};
  memset(pages + GAP, GARBAGE_BYTE, bytes);
  return {pages + GAP, bytes, (Uses*)uses, 0, 0};
}

void Allocation::forget_uses() {
  madvise(uses, bytes * sizeof(Uses), MADV_DONTNEED);
  cached_in = written_in = 0;
}

void Allocation::unmap() const {
  munmap(start - GAP, bytes + 2 * GAP);
  munmap(uses, bytes * sizeof(Uses));
}

Allocation* find_allocation(Allocations& allocations, const char* start, size_t bytes) {
  auto after = allocations.upper_bound(start);
  return after != allocations.begin() && (--after)->second.holds(start, bytes) ? &after->second : nullptr;
}

bool standin_holds(const char* call, const void* start, size_t bytes, size_t alignment) {
  if ((size_t)start % alignment) return standin_violation("%s: %p is not aligned to %zu bytes", call, start, alignment);
  return find_allocation(current_context()->memory, (const char*)start, bytes) ||
         standin_violation("%s: %zu bytes at %p are not within an allocation of this context", call, bytes, start);
}

CUresult cuMemAlloc_v2(CUdeviceptr* pointer, size_t bytes) {
  Lock lock;
  if (int error = standin_enter(__func__)) return error;
  CUctx_st& context = *current_context();
  if (bytes > device_capacity() || context.used + bytes > device_capacity()) return ERROR_OUT_OF_MEMORY;
  if (int error = allocate(__func__, context.memory, (void**)pointer, bytes)) return error;
  note_memory(context.used += bytes);
  return SUCCESS;
}

CUresult cuMemAllocHost_v2(void** pointer, size_t bytes) {
  Lock lock;
  if (int error = standin_enter(__func__)) return error;
  return allocate(__func__, current_context()->page_locked, pointer, bytes);
}

CUresult cuMemFree_v2(CUdeviceptr pointer) { return release(&CUctx_st::memory, (void*)pointer); }

CUresult cuMemFreeHost(void* pointer) { return release(&CUctx_st::page_locked, pointer); }

CUresult cuMemsetD8_v2(CUdeviceptr to, unsigned char value, size_t bytes) {
  Lock lock;
  if (int error = standin_enter(__func__)) return error;
  if (!standin_holds(__func__, (void*)to, bytes, 1)) return ERROR_INVALID_VALUE;
  memset((void*)to, value, bytes);
  return SUCCESS;
}

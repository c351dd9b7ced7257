// Copies and events. To the host, an asynchronous copy happens as late as it may: what it reads is
// garbage until it has waited, and what it sends must not change before then.
#include <string.h>

#include "device.h"

struct CUevent_st {
  size_t transfers;
};

namespace {

int queue(const char* call, void* host, CUdeviceptr device, size_t bytes, bool to_host, CUstream stream) {
  Lock lock;
  if (int error = standin_enter(call)) return error;
  if (stream) return standin_violation("%s: streams are not implemented", call), ERROR_INVALID_VALUE;
  if (!standin_holds(call, (void*)device, bytes, 1)) return ERROR_INVALID_VALUE;
  CUctx_st& context = *current_context();
  if (!find_allocation(context.page_locked, (char*)host, bytes)) {
    return standin_violation("%s: the host's memory is not page-locked", call), ERROR_INVALID_VALUE;
  }
  const char* from = to_host ? (char*)device : (char*)host;
  context.transfers.push_back({(char*)host, to_host, {from, from + bytes}});
  to_host ? memset(host, GARBAGE_BYTE, bytes) : memcpy((void*)device, host, bytes);
  return SUCCESS;
}

}  // namespace

void CUctx_st::end_transfers(size_t count) {
  for (; !transfers.empty() && transfers_ended < count; transfers.pop_front(), transfers_ended++) {
    Transfer& first = transfers.front();
    if (first.to_host) {
      memcpy(first.host, first.data.data(), first.data.size());
    } else if (memcmp(first.host, first.data.data(), first.data.size())) {
      standin_violation("the host changed a buffer while it was being copied to the device");
    }
  }
}

CUresult cuMemcpyHtoDAsync_v2(CUdeviceptr to, const void* from, size_t bytes, CUstream stream) {
  return queue(__func__, (void*)from, to, bytes, false, stream);
}

CUresult cuMemcpyDtoHAsync_v2(void* to, CUdeviceptr from, size_t bytes, CUstream stream) {
  return queue(__func__, to, from, bytes, true, stream);
}

CUresult cuMemcpyDtoD_v2(CUdeviceptr to, CUdeviceptr from, size_t bytes) {
  Lock lock;
  if (int error = standin_enter(__func__)) return error;
  if (!standin_holds(__func__, (void*)to, bytes, 1) || !standin_holds(__func__, (void*)from, bytes, 1)) {
    return ERROR_INVALID_VALUE;
  }
  memcpy((void*)to, (void*)from, bytes);
  return SUCCESS;
}

CUresult cuCtxSynchronize() {
  Lock lock;
  if (int error = standin_enter(__func__)) return error;
  return current_context()->end_transfers(), SUCCESS;
}

CUresult cuEventCreate(CUevent* event, unsigned) {
  Lock lock;
  if (int error = standin_enter(__func__)) return error;
  return standin_adopt(*event = new CUevent_st{}), SUCCESS;
}

CUresult cuEventRecord(CUevent event, CUstream) {
  Lock lock;
  if (int error = standin_enter(__func__)) return error;
  if (!standin_owns(__func__, event)) return ERROR_INVALID_HANDLE;
  event->transfers = current_context()->transfers_ended + current_context()->transfers.size();
  return SUCCESS;
}

CUresult cuEventSynchronize(CUevent event) {
  Lock lock;
  if (int error = standin_enter(__func__)) return error;
  if (!standin_owns(__func__, event)) return ERROR_INVALID_HANDLE;
  return current_context()->end_transfers(event->transfers), SUCCESS;
}

CUresult cuEventDestroy_v2(CUevent event) {
  Lock lock;
  if (!standin_owns(__func__, event)) return ERROR_INVALID_HANDLE;
  standin_disown(event);
  delete event;
  return current_context()->failure;
}

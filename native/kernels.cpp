// Every kernel's source, compiled for the host. native/standin writes the list in all_kernels.h.
#include <string.h>

#include <type_traits>
#include <utility>

#include "all_kernels.h"
#include "device.h"

namespace {

template <class T>
constexpr char letter() {
  if (std::is_pointer_v<T>) return 'p';
  if (std::is_floating_point_v<T>) return sizeof(T) == 4 ? 'f' : 'd';
  return sizeof(T) == 4 ? 'i' : 'l';
}

template <auto FUNCTION>
struct Adapter;

template <class... Parameters, void (*FUNCTION)(Parameters...)>
struct Adapter<FUNCTION> {
  static constexpr char SIGNATURE[] = {letter<Parameters>()..., 0};

  template <size_t... I>
  static void call(void** parameters, std::index_sequence<I...>) {
    FUNCTION(*(Parameters*)parameters[I]...);
  }

  static void run_thread(void** parameters) { call(parameters, std::index_sequence_for<Parameters...>()); }

  static void run_threads(void** parameters, bool reversed) {
    unsigned threads = blockDim.x * blockDim.y * blockDim.z;
    for (unsigned turn = 0; turn < threads; turn++) {
      set_thread(turn, threads, reversed);
      run_thread(parameters);
    }
  }
};

#define HOST_KERNEL(name) {#name, Adapter<name>::SIGNATURE, Adapter<name>::run_thread, Adapter<name>::run_threads},
const HostKernel kernels[] = {ALL_KERNELS(HOST_KERNEL)};

}  // namespace

const HostKernel* find_kernel(const char* name) {
  for (const HostKernel& kernel : kernels) {
    if (!strcmp(kernel.name, name)) return &kernel;
  }
  return nullptr;
}

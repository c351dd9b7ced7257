// Compiles only if the stand-in's declarations and constants are those of NVIDIA's cuda.h.
#include <cuda.h>

#include "driver.h"

#define SAME_RESULT(name, value) static_assert(CUDA_##name == value);
#define SAME_ATTRIBUTE(name, value) static_assert(CU_DEVICE_ATTRIBUTE_##name == value);
RESULTS(SAME_RESULT)
ATTRIBUTES(SAME_ATTRIBUTE)

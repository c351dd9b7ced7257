// A stand-in for cuRAND's Philox generator of normals. It has cuRAND's rules, but not its sequence.
#include "host_philox.h"
#include "standin.h"

namespace {

enum Status {
  SUCCESS = 0,
  NOT_INITIALIZED = 101,
  ALLOCATION_FAILED = 102,
  TYPE_ERROR = 103,
  LENGTH_NOT_MULTIPLE = 105,
  LAUNCH_FAILURE = 201
};
constexpr int PHILOX = 161;

// Setting the seed leaves the position alone, so that a caller who forgets the offset is caught.
struct Generator {
  u64 seed, position;
};

Status enter(const char* call, Generator* generator) {
  if (standin_enter(call)) return LAUNCH_FAILURE;
  return standin_owns(call, generator) ? SUCCESS : NOT_INITIALIZED;
}

}  // namespace

EXPORT Status curandCreateGenerator(Generator** generator, int type) {
  Lock lock;
  if (standin_enter(__func__)) return ALLOCATION_FAILED;
  if (type != PHILOX) return standin_violation("generator %d is not implemented", type), TYPE_ERROR;
  standin_adopt(*generator = new Generator{});
  return SUCCESS;
}

EXPORT Status curandDestroyGenerator(Generator* generator) {
  Lock lock;
  if (!standin_owns(__func__, generator)) return NOT_INITIALIZED;
  standin_disown(generator);
  delete generator;
  return SUCCESS;
}

EXPORT Status curandSetPseudoRandomGeneratorSeed(Generator* generator, u64 seed) {
  Lock lock;
  if (Status error = enter(__func__, generator)) return error;
  return generator->seed = seed, SUCCESS;
}

EXPORT Status curandSetGeneratorOffset(Generator* generator, u64 offset) {
  Lock lock;
  if (Status error = enter(__func__, generator)) return error;
  return generator->position = offset, SUCCESS;
}

EXPORT Status curandGenerateNormal(Generator* generator, float* draws, size_t count, float mean, float deviation) {
  Lock lock;
  if (Status error = enter(__func__, generator)) return error;
  if (count % 2) return standin_violation("%s: an odd count", __func__), LENGTH_NOT_MULTIPLE;
  if (!standin_holds(__func__, draws, count * sizeof(float), 8)) return LAUNCH_FAILURE;
  for (size_t at = 0; at < count; at += 2) {
    // cuRAND counts from zero in the same cipher as the kernels do, so a shared key would repeat draws.
    u64 position = generator->position++;
    Four<u32> bits = philox(generator->seed, (u32)position, (u32)(position >> 32), 0, 0);
    float radius = deviation * sqrtf(-2 * logf(uniform(bits.at[0]))), angle = 2 * float(M_PI) * uniform(bits.at[1]);
    draws[at] = mean + radius * cosf(angle);
    draws[at + 1] = mean + radius * sinf(angle);
  }
  return SUCCESS;
}

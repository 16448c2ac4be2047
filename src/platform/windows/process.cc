#ifdef _WIN32

#include "src/platform/process.h"

#include <cstdint>

#include "src/platform/windows/system.h"

namespace docpeek::internal {

uint64_t process_id() { return GetCurrentProcessId(); }

// The clock will do, since each user has a temporary folder of their own.
uint64_t random_number() {
  LARGE_INTEGER ticks{};
  QueryPerformanceCounter(&ticks);
  return (process_id() << 32) ^ static_cast<uint64_t>(ticks.QuadPart);
}

}  // namespace docpeek::internal

#endif  // _WIN32

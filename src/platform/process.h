// What the system says of this process.

#ifndef DOCPEEK_SRC_PLATFORM_PROCESS_H_
#define DOCPEEK_SRC_PLATFORM_PROCESS_H_

#include <cstddef>
#include <cstdint>

namespace docpeek::internal {

// It differs in the child of a fork.
uint64_t process_id();

// A number that is hard to guess, unless the system has none to give.
uint64_t random_number();

// The rest serves the layers that are not built on Windows.
#ifndef _WIN32

// The cores that the process may run on, but no more than its CPU quota.
size_t count_usable_cores();

// The bytes of address space that the process may have, which is a huge number
// if there is no limit.
uint64_t address_space_limit();

// Returns a function of a shared library, or null if either is missing. The
// library is loaded if need be, and stays loaded.
void* find_in_shared_library(const char* library, const char* function);

#endif

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_PLATFORM_PROCESS_H_

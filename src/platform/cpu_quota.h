// Finds the share of the CPUs that Linux's control groups allow the process. A
// container often sees every core of its host, and may use only a few.

#ifndef DOCPEEK_SRC_PLATFORM_CPU_QUOTA_H_
#define DOCPEEK_SRC_PLATFORM_CPU_QUOTA_H_

#include <cstdint>
#include <optional>
#include <string>

#include "absl/functional/function_ref.h"

namespace docpeek::internal {

// Returns what a file holds, or nothing if it cannot be read.
using ReadTextFile = absl::FunctionRef<std::string(const std::string& path)>;

// Returns the lowest CPU quota of the process's cgroup and of those above it,
// in cores and rounded up, or nullopt if there is none. It knows both versions
// of cgroups, and passes over whatever it cannot parse.
std::optional<uint64_t> cpu_quota(ReadTextFile read);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_PLATFORM_CPU_QUOTA_H_

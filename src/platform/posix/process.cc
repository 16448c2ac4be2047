#ifndef _WIN32

#include "src/platform/process.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <sched.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <tuple>

#include "absl/cleanup/cleanup.h"
#include "src/platform/cpu_quota.h"
#include "src/platform/file.h"

namespace docpeek::internal {
namespace {

// It needs no Descriptor, because nobody locks the kernel's own files.
std::string read_kernel_file(const std::string& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return "";
  const absl::Cleanup closer = [file] { close(file); };
  std::string text;
  std::array<char, 4096> piece;
  while (const size_t got = read_some(file, piece).value_or(0)) {
    text.append(piece.data(), got);
  }
  return text;
}

size_t count_allowed_cores() {
#ifdef __linux__
  if (cpu_set_t allowed; sched_getaffinity(0, sizeof(allowed), &allowed) == 0) {
    return static_cast<size_t>(CPU_COUNT(&allowed));
  }
#endif
  return static_cast<size_t>(std::max(sysconf(_SC_NPROCESSORS_ONLN), 1L));
}

}  // namespace

uint64_t process_id() { return static_cast<uint64_t>(getpid()); }

uint64_t random_number() {
  uint64_t number = process_id() << 32;
#ifdef __linux__
  std::ignore = getrandom(&number, sizeof(number), GRND_NONBLOCK);
#else
  std::ignore = getentropy(&number, sizeof(number));
#endif
  return number;
}

size_t count_usable_cores() {
  const size_t cores = count_allowed_cores();
  if (cores == 1) return 1;
  // Finding the quota takes longer than reading a small input does.
  static const uint64_t quota =
      cpu_quota(read_kernel_file).value_or(UINT64_MAX);
  return static_cast<size_t>(std::min<uint64_t>(cores, quota));
}

uint64_t address_space_limit() {
  rlimit limit{};
  return getrlimit(RLIMIT_AS, &limit) == 0 ? limit.rlim_cur : UINT64_MAX;
}

void* find_in_shared_library(const char* library, const char* function) {
  void* const loaded = dlopen(library, RTLD_NOW | RTLD_LOCAL);
  return loaded == nullptr ? nullptr : dlsym(loaded, function);
}

}  // namespace docpeek::internal

#endif  // _WIN32

#include "tests/support/fixtures.h"

#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstddef>
#include <deque>
#include <stdexcept>
#include <string>
#include <string_view>

namespace docpeek::test {

GuardedBytes::GuardedBytes(std::string_view bytes) {
  const auto page = static_cast<size_t>(sysconf(_SC_PAGESIZE));
  const size_t readable = (bytes.size() / page + 1) * page;
  mapping_size_ = readable + page;
  mapping_ = mmap(nullptr, mapping_size_, PROT_NONE,
                  MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping_ == MAP_FAILED ||
      mprotect(mapping_, readable, PROT_READ | PROT_WRITE) != 0) {
    throw std::runtime_error("cannot map a guarded buffer");
  }
  char* const begin = static_cast<char*>(mapping_) + readable - bytes.size();
  bytes_ = {begin, bytes.copy(begin, bytes.size())};
}

GuardedBytes::~GuardedBytes() { munmap(mapping_, mapping_size_); }

std::string_view keep(std::string_view bytes) {
  static std::deque<GuardedBytes> kept;
  return kept.emplace_back(bytes).bytes();
}

std::string json(AnyView value, const ToJsonOptions& options) {
  const absl::StatusOr<std::string> text = to_json(value, options);
  return text.ok() ? *text : "error: " + std::string(text.status().message());
}

void run_on_small_stack(std::function<void()> function) {
  pthread_attr_t attributes;
  ASSERT_EQ(pthread_attr_init(&attributes), 0);
  ASSERT_EQ(pthread_attr_setstacksize(&attributes, size_t{128} << 10), 0);
  const auto start = [](void* argument) -> void* {
    (*static_cast<std::function<void()>*>(argument))();
    return nullptr;
  };
  pthread_t thread{};
  ASSERT_EQ(pthread_create(&thread, &attributes, start, &function), 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
}

}  // namespace docpeek::test

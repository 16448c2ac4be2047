#include "tests/support/fixtures.h"

#include <pthread.h>

#include <cstddef>
#include <deque>
#include <stdexcept>
#include <string>
#include <string_view>

#include "tests/support/system.h"

namespace docpeek::test {

GuardedBytes::GuardedBytes(std::string_view bytes) {
  const size_t page = page_size();
  const size_t readable = (bytes.size() / page + 1) * page;
  char* const start = allocate_pages(readable + page);
  if (start == nullptr || !forbid_pages({start + readable, page})) {
    throw std::runtime_error("cannot map a guarded buffer");
  }
  pages_ = {start, readable + page};
  char* const begin = start + readable - bytes.size();
  bytes_ = {begin, bytes.copy(begin, bytes.size())};
}

GuardedBytes::~GuardedBytes() { free_pages(pages_); }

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

// What most tests of the library share.

#ifndef DOCPEEK_TESTS_SUPPORT_FIXTURES_H_
#define DOCPEEK_TESTS_SUPPORT_FIXTURES_H_

#include <algorithm>
#include <bit>
#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/docpeek.h"
#include "docpeek/to_json.h"
#include "gtest/gtest.h"
#include "tests/support/encode.h"

namespace docpeek::test {

// A copy of some bytes that ends where an unreadable page begins.
class GuardedBytes {
 public:
  explicit GuardedBytes(std::string_view bytes);
  GuardedBytes(const GuardedBytes&) = delete;
  GuardedBytes& operator=(const GuardedBytes&) = delete;
  ~GuardedBytes();

  std::string_view bytes() const { return bytes_; }

 private:
  std::span<char> pages_;
  std::string_view bytes_;
};

// A guarded copy that lasts until the program ends.
std::string_view keep(std::string_view bytes);

// Runs `function` on a thread with a stack of 128 KiB.
void run_on_small_stack(std::function<void()> function);

// The value's JSON, or "error: " and the message.
std::string json(AnyView value, const ToJsonOptions& options = {});

template <class T>
ErrorCode code(const T& result_or_view) {
  return result_or_view.error().code;
}

// The types of all formats, for TYPED_TEST_SUITE. The list has a comma before
// each, so a first type is put in front and then left out.
template <class Unused, class... Each>
using TypesAfterFirst = testing::Types<Each...>;
#define DOCPEEK_NEXT_TYPE(F) , F
using Formats =
    TypesAfterFirst<void DOCPEEK_FOR_EACH_FORMAT(DOCPEEK_NEXT_TYPE)>;
#undef DOCPEEK_NEXT_TYPE

struct FormatNames {
  template <class F>
  static std::string GetName(int /*index*/) {  // NOLINT(*-naming)
    return std::string(F::kName);
  }
};

// A test that runs once for each format.
template <class F>
class FormatTest : public testing::Test {
 protected:
  static std::string bytes(std::string_view text) {
    return encode(F::kFormat, text);
  }
  static View<F> open(std::string_view text) {
    return View<F>(keep(bytes(text)));
  }
};

// Expects `array`, whose elements must be aligned, to read as both kinds of
// span. On a big-endian CPU, std::span must give kMisaligned instead.
template <class T>
void expect_span(AnyView array, const std::vector<T>& expected) {
  EXPECT_EQ(array.get<UnalignedSpan<T>>().value().to_vector(), expected);
  const Result<std::span<const T>> span = array.get<std::span<const T>>();
  if constexpr (std::endian::native == std::endian::little) {
    EXPECT_TRUE(std::ranges::equal(span.value(), expected));
  } else {
    EXPECT_EQ(span.error().code, ErrorCode::kMisaligned);
  }
}

}  // namespace docpeek::test

#endif  // DOCPEEK_TESTS_SUPPORT_FIXTURES_H_

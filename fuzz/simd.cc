// Vector code agrees with its portable twin, and with a loop over bytes.

#include "docpeek/internal/simd.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>

#include "docpeek/internal/pattern.h"
#include "docpeek/internal/reader.h"
#include "fuzz/target.h"

namespace docpeek::fuzz {
namespace {

using internal::kBlockSize;
using internal::Reader;
namespace portable = internal::portable;
namespace simd = internal::simd;

void check_block(const char* block, std::string_view other) {
  FUZZ_CHECK(simd::find_nul(block) == portable::find_nul(block));
  FUZZ_CHECK(simd::find_special_in_json(block) ==
             portable::find_special_in_json(block));
  FUZZ_CHECK(simd::find_quote_or_backslash(block) ==
             portable::find_quote_or_backslash(block));
  alignas(kBlockSize) std::array<char, 2 * kBlockSize> both{};
  char* const mask = both.data() + kBlockSize;
  std::fill_n(mask, other.copy(both.data(), kBlockSize), '\xFF');
  FUZZ_CHECK(simd::equal_under_mask(block, mask, both.data()) ==
             portable::equal_under_mask(block, mask, both.data()));
}

void check_reader(std::string_view bytes, std::string_view other) {
  Reader in(bytes);
  const size_t nul = bytes.find('\0');
  FUZZ_CHECK(in.skip_c_string() == (nul != std::string_view::npos));
  FUZZ_CHECK(in.pos() == bytes.data() + (nul + 1));

  FUZZ_CHECK(Reader(bytes).take_plain_ascii().end() ==
             std::ranges::find_if(bytes, internal::is_special_in_json));
  FUZZ_CHECK(Reader(bytes).skip_if(other) == bytes.starts_with(other));
  const std::string_view head = other.substr(0, kBlockSize);
  FUZZ_CHECK(Reader(bytes).skip_if(internal::Pattern(head, 3)) ==
             (bytes.starts_with(head) && bytes.size() >= head.size() + 3));
}

void run(std::string_view bytes) {
  const std::string_view other = bytes.substr(0, bytes.size() % 23);
  for (size_t i = 0; i < bytes.size() && i < 64; ++i) {
    if (bytes.size() - i >= kBlockSize) check_block(bytes.data() + i, other);
    check_reader(bytes.substr(i), other);
  }
}

Seeds seeds() {
  return {std::string(40, 'a'), std::string("abcdefgh\0é\"ijklmnopqrs", 23)};
}

const Register vectors("simd", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz

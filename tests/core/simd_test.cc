// Holds the vector code and its portable twin equal to plain loops.

#include <algorithm>
#include <array>
#include <cstddef>
#include <random>
#include <string>
#include <string_view>

#include "docpeek/internal/base/reader.h"
#include "gtest/gtest.h"

namespace docpeek::internal {
namespace {

using Block = std::array<char, kBlockSize>;

template <class Predicate>
size_t first(const Block& block, Predicate predicate) {
  return static_cast<size_t>(std::ranges::find_if(block, predicate) -
                             block.begin());
}

void expect_finds(const Block& block) {
  const size_t nul = first(block, [](char c) { return c == 0; });
  ASSERT_EQ(simd::find_nul(block.data()), nul);
  ASSERT_EQ(portable::find_nul(block.data()), nul);
  const size_t special = first(block, [](char c) {
    return static_cast<unsigned char>(c) < ' ' ||
           static_cast<unsigned char>(c) > '~' || c == '"' || c == '\\';
  });
  ASSERT_EQ(simd::find_special_in_json(block.data()), special);
  ASSERT_EQ(portable::find_special_in_json(block.data()), special);
}

TEST(Simd, FindsEveryByteAtEveryPlace) {
  for (const char filler : {'a', '\x01', '\x80', '\xFF', '\0'}) {
    for (size_t at = 0; at < kBlockSize; ++at) {
      for (int byte = 0; byte < 256; ++byte) {
        Block block;
        block.fill(filler);
        block[at] = static_cast<char>(byte);
        ASSERT_NO_FATAL_FAILURE(expect_finds(block)) << at << ' ' << byte;
      }
    }
  }
}

TEST(Simd, FindsTheFirstOfSeveral) {
  std::mt19937 random(1);
  for (int i = 0; i < 20'000; ++i) {
    Block block;
    for (char& c : block) {
      c = random() % 6 == 0 ? static_cast<char>(random() % 3) : 'a';
    }
    ASSERT_NO_FATAL_FAILURE(expect_finds(block));
  }
}

TEST(Simd, MarksTheEqualBytes) {
  const std::string same(kBlockSize, 'a');
  for (size_t changed = 0; changed <= kBlockSize; ++changed) {
    std::string block(kBlockSize + 1, 'a');
    block[changed] = '\xE1';
    const unsigned expected = 0xFFFFU & ~(1U << changed);
    EXPECT_EQ(simd::equal_bits(block.data(), same.data()), expected);
    EXPECT_EQ(portable::equal_bits(block.data(), same.data()), expected);
  }
}

// The input is followed by bytes that would change the answer if they counted.
void expect_reader_agrees(size_t size, size_t nul) {
  std::string text(size + (2 * kBlockSize), 'a');
  text[nul] = '\0';
  const std::string_view input(text.data(), size);

  Reader in(input);
  EXPECT_EQ(in.skip_c_string(), nul < size);
  EXPECT_EQ(in.remaining(), nul < size ? size - nul - 1 : size);
  EXPECT_EQ(Reader(input).take_plain_ascii().size(), std::min(nul, size));
  for (size_t known = 0; known <= 2 * kBlockSize; ++known) {
    const std::string prefix(known, 'a');
    EXPECT_EQ(Reader(input).skip_if(prefix), input.starts_with(prefix));
  }
}

TEST(Reader, ScansAlikeAtEveryDistanceFromTheEnd) {
  for (size_t size = 0; size <= 3 * kBlockSize; ++size) {
    for (size_t nul = 0; nul <= size + 1; ++nul) {
      expect_reader_agrees(size, nul);
    }
  }
}

}  // namespace
}  // namespace docpeek::internal

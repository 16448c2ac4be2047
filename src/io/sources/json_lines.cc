#include "src/io/sources/json_lines.h"

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "docpeek/internal/base/attributes.h"
#include "src/json/parse/byte_block.h"

namespace docpeek::internal::io {
namespace {

// The bytes of a stretch of text that matter, with the first in the lowest bit.
struct LineMarks {
  static constexpr size_t kSize = 64;

  // Zeros stand in for what `text` lacks.
  DOCPEEK_INLINE explicit LineMarks(std::string_view text) {
    std::array<char, kSize> padded;
    if (text.size() < kSize) [[unlikely]] {
      padded = {};
      text.copy(padded.data(), kSize);
      text = {padded.data(), kSize};
    }
#pragma GCC unroll 4
    for (size_t at = 0; at < kSize; at += kBlockSize) {
      const ByteBlock bytes = byte_block_at(text.data() + at);
      const ByteBlock as_braces = bytes | ('{' - '[');
      quotes |= uint64_t{bits_of(bytes == '"')} << at;
      brackets |= uint64_t{bits_of((as_braces == '{') | (as_braces == '}'))}
                  << at;
      rare |= uint64_t{bits_of((bytes == '\\') | (bytes <= 0x1F))} << at;
    }
  }

  uint64_t quotes = 0;
  uint64_t brackets = 0;
  uint64_t rare = 0;  // Backslashes and control characters.
};

DOCPEEK_INLINE uint64_t lowest_bit(uint64_t bits) { return bits & (~bits + 1); }
DOCPEEK_INLINE size_t first_index(uint64_t bits) {
  return static_cast<size_t>(std::countr_zero(bits));
}

// Sets each bit that has an odd number of set ones at or below it.
DOCPEEK_INLINE uint64_t running_parity(uint64_t bits) {
#pragma GCC unroll 6
  for (int shift = 1; shift < 64; shift *= 2) bits ^= bits << shift;
  return bits;
}

}  // namespace

std::optional<size_t> size_within_line(std::string_view text) {
  ABSL_ASSERT(text.starts_with('{') || text.starts_with('['));
  std::ptrdiff_t depth = 0;
  // What one stretch leaves to the next.
  uint64_t in_string = 0;   // All bits or none.
  uint64_t is_escaped = 0;  // The lowest bit or none.
  for (size_t done = 0; done < text.size(); done += LineMarks::kSize) {
    const std::string_view rest = text.substr(done);
    const LineMarks marks(rest);
    uint64_t escaped = std::exchange(is_escaped, 0);
    uint64_t controls = marks.rare;
    for (; controls != 0; controls &= controls - 1) {
      const size_t at = first_index(controls);
      if (at >= rest.size() || rest[at] != '\\') break;
      const uint64_t backslash = lowest_bit(controls) & ~escaped;
      escaped |= backslash << 1;
      is_escaped = backslash >> 63;
    }
    const uint64_t strings =
        running_parity(marks.quotes & ~escaped) ^ in_string;
    in_string = 0 - (strings >> 63);
    const uint64_t stops = controls | (marks.rare & ~strings);
    for (uint64_t left = marks.brackets & ~strings & (lowest_bit(stops) - 1);
         left != 0; left &= left - 1) {
      const size_t at = first_index(left);
      depth += (rest[at] & 2) - 1;  // Only the opening brackets have this bit.
      if (depth == 0) return done + at + 1;
    }
    if (stops != 0) break;
  }
  return std::nullopt;
}

void find_object_lines(std::string_view text, size_t begin, size_t end,
                       LineParser* parser, std::vector<ObjectLine>& lines) {
  for (size_t line_break = text.find('\n');
       line_break != std::string_view::npos && begin + line_break + 1 < end;) {
    const std::string_view line = text.substr(line_break + 1);
    auto [object, jsonb] = parser != nullptr
                               ? parser->parse_object_at(line_break + 1)
                               : LineParser::Value();
    if (object == 0 && line.starts_with('{')) {
      object = size_within_line(line).value_or(0);
    }
    const size_t size =
        object + (line.substr(object).starts_with('\r') ? 2 : 1);
    if (object > 0 && line.substr(size - 1).starts_with('\n')) {
      lines.push_back({line.substr(0, object), begin + line_break + 1, size,
                       line.substr(size).starts_with('{'), jsonb});
      line_break += size;
    } else {
      line_break = text.find('\n', line_break + 1 + object);
    }
  }
}

}  // namespace docpeek::internal::io

// Vector code agrees with its portable twin, and each fast path with its plain
// one.

#include "docpeek/internal/base/simd.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/internal/base/reader.h"
#include "docpeek/internal/value/decimal_text.h"
#include "docpeek/internal/value/text_scanner.h"
#include "docpeek/internal/value/utf8.h"
#include "fuzz/target.h"
#include "src/core/value/date_text.h"
#include "src/formats/jsonb/encoder.h"
#include "src/json/extended/digits.h"
#include "src/json/extended/number_text.h"

namespace docpeek::fuzz::simd_target {
namespace {

using internal::kBlockSize;
using internal::Kind;
using internal::Reader;
namespace portable = internal::portable;
namespace simd = internal::simd;

void check_block(const char* block, std::string_view other) {
  FUZZ_CHECK(simd::find_nul(block) == portable::find_nul(block));
  FUZZ_CHECK(simd::find_special_in_json(block) ==
             portable::find_special_in_json(block));
  FUZZ_CHECK(simd::find_quote_or_backslash(block) ==
             portable::find_quote_or_backslash(block));
  FUZZ_CHECK(simd::high_bits(block) == portable::high_bits(block));
  FUZZ_CHECK(simd::digit_bits(block) == portable::digit_bits(block));
  FUZZ_CHECK(simd::special_bits(block) == portable::special_bits(block));
  FUZZ_CHECK(simd::text_bits(block) == portable::text_bits(block));
  std::array<char, kBlockSize> second{};
  other.copy(second.data(), second.size());
  FUZZ_CHECK(simd::equal_bits(block, second.data()) ==
             portable::equal_bits(block, second.data()));
}

void check_reader(std::string_view bytes, std::string_view other) {
  Reader in(bytes);
  const size_t nul = bytes.find('\0');
  FUZZ_CHECK(in.skip_c_string() == (nul != std::string_view::npos));
  FUZZ_CHECK(in.pos() == bytes.data() + (nul + 1));

  FUZZ_CHECK(Reader(bytes).take_plain_ascii().end() ==
             std::ranges::find_if(bytes, internal::is_special_in_json));
  FUZZ_CHECK(Reader(bytes).skip_if(other) == bytes.starts_with(other));
}

// `text` lies in the scanner's buffer.
void check_scanner(const internal::TextScanner& scanner,
                   std::string_view text) {
  std::vector<char> copy(text.size() + kBlockSize);
  const size_t size = scanner.copy_ordinary_prefix(text, copy.data());
  FUZZ_CHECK(size == scanner.ordinary_prefix(text) &&
             size == internal::TextScanner().ordinary_prefix(text));
  FUZZ_CHECK(text.substr(0, size) == std::string_view(copy.data(), size));
  for (Reader in(text.substr(0, size)); !in.empty();) {
    const char32_t c = internal::read_utf8(in);
    FUZZ_CHECK(c != internal::kNotUtf8 && !internal::is_control(c) &&
               c != '"' && c != '\\');
  }
  FUZZ_CHECK(size >= Reader(text).take_plain_ascii().size());
  if (scanner.is_ascii(text)) {
    FUZZ_CHECK(
        std::ranges::all_of(text, [](char c) { return (c & 0x80) == 0; }));
  }

  const bool is_integer =
      internal::parse_decimal(text, Kind::kIntegerText).has_value();
  const bool is_number =
      internal::parse_decimal(text, Kind::kFloatText).has_value();
  FUZZ_CHECK((internal::classify_json_number(text) == Kind::kIntegerText) ==
             is_integer);
  FUZZ_CHECK((internal::classify_json_number(text) != Kind::kError) ==
             is_number);
  for (const Kind kind : {Kind::kIntegerText, Kind::kFloatText}) {
    const internal::Node node = internal::Node::of(kind, text);
    if (double quick = 0; internal::read_short_float(node, quick)) {
      FUZZ_CHECK(internal::to_bytes(quick) ==
                 internal::to_bytes(*internal::to_floating<double>(node)));
    }
    if (int64_t quick = 0; internal::read_small_integer(node, quick)) {
      FUZZ_CHECK(internal::Integer::of(quick) == *internal::to_integer(node));
    }
  }
  FUZZ_CHECK(is_integer ||
             !scanner.is_short_number(text, /*may_have_point=*/false));
  FUZZ_CHECK(is_number ||
             !scanner.is_short_number(text, /*may_have_point=*/true));
}

void check_digits(int64_t number, int places) {
  std::array<char, internal::kRoomForDigits> out{};
  FUZZ_CHECK(std::string_view(out.data(),
                              internal::write_integer(out.data(), number)) ==
             std::to_string(number));
  for (const double value :
       {static_cast<double>(number) / std::pow(10.0, places),
        std::bit_cast<double>(number)}) {
    char* const end = internal::write_short_double(out.data(), value);
    const auto bytes = internal::to_bytes(value);
    internal::NumberText plain;
    FUZZ_CHECK(!plain.spell(
        internal::Node::of(Kind::kFloat64, {bytes.data(), bytes.size()})));
    FUZZ_CHECK(end == nullptr ||
               std::string_view(out.data(), end) == plain.text());
  }
}

void check_date(DateTime time) {
  if (!internal::has_relaxed_date_text(time)) return;
  std::array<char, internal::kRoomForDigits> out{};
  FUZZ_CHECK(std::string_view(out.data(), internal::write_date(
                                              out.data(), time.milliseconds)) ==
             internal::date_text(time));
}

void check_jsonb_header(std::string_view payload) {
  std::string written;
  internal::RecordBuffer buffer(written, 0);
  buffer.begin_record();
  internal::jsonb::Encoder(buffer, {}).scalar(internal::jsonb::kText, payload);
  FUZZ_CHECK(buffer.finish_record().ok());
  FUZZ_CHECK(written == std::string(internal::jsonb::header_for(
                                        internal::jsonb::kText, payload.size())
                                        .view()) +
                            std::string(payload));
}

void run(std::string_view bytes) {
  check_jsonb_header(bytes);
  FUZZ_CHECK(internal::jsonb::needs_escape(bytes) ==
             std::ranges::any_of(bytes, [](uint8_t byte) {
               return byte < 0x20 || byte == '"' || byte == '\\';
             }));
  if (int64_t number = 0; Reader(bytes).peek(number)) {
    for (int shift = 0; shift < 64; shift += 7) {
      check_digits(number >> shift, static_cast<int>(bytes.size() % 12));
      check_date({number >> shift});
    }
  }
  const std::string_view other = bytes.substr(0, bytes.size() % 23);
  for (size_t i = 0; i < bytes.size() && i < 64; ++i) {
    if (bytes.size() - i >= kBlockSize) check_block(bytes.data() + i, other);
    check_reader(bytes.substr(i), other);
    check_scanner(internal::TextScanner(bytes),
                  bytes.substr(i, 1 + (i + bytes.size()) % 40));
  }
}

Seeds seeds() {
  return {"-12.5 0.25 日本語のテキスト żuraw 😀 \u0085 1e5 100000000",
          std::string(40, 'a'), std::string("abcdefgh\0é\"ijklmnopqrs", 23)};
}

const Register vectors("simd", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::simd_target

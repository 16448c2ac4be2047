#include "src/mutable_view/numbers.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>

#include "absl/numeric/int128.h"
#include "absl/strings/str_cat.h"
#include "docpeek/bson/decimal128.h"
#include "docpeek/internal/value/binary_float.h"
#include "docpeek/internal/value/decimal_text.h"
#include "docpeek/internal/value/number.h"
#include "docpeek/internal/value/text.h"
#include "src/core/value/exact_number.h"
#include "src/core/value/pack_float.h"
#include "src/json/extended/number_text.h"
#include "src/mutable_view/text_slot.h"
#include "src/write/encoder.h"

namespace docpeek::internal {
namespace {

// clang-format off
constexpr Cause kInexact{ErrorCode::kOutOfRange, "the stored type cannot hold the number exactly"};
constexpr Cause kNoJsonbNan{ErrorCode::kOutOfRange, "a JSONB number cannot be NaN"};
// clang-format on

// Returns `value` as a binary float of unlimited range, or nullopt for a
// decimal128 that is neither an integer nor a double.
std::optional<BinaryFloat> exact_float(const Node& value) {
  if (is_binary_float(value.kind())) return unpack_float(value);
  if (const Result<Integer> whole = to_integer(value)) {
    return BinaryFloat{.significand = whole->magnitude,
                       .negative = whole->negative};
  }
  const Result<double> rounded = to_floating<double>(value);
  if (!rounded) return std::nullopt;
  const auto bytes = to_bytes(*rounded);
  const Node real = Node::of(Kind::kFloat64, {bytes.data(), bytes.size()});
  uint64_t work = 0;
  if (!std::isnan(*rounded) &&
      std::is_neq(compare_numbers(value, real, work))) {
    return std::nullopt;
  }
  return unpack_float(real);
}

std::optional<absl::uint128> pack_decimal(const Node& value) {
  if (value.kind() == Kind::kDecimal128) return value.load<absl::uint128>();
  std::string text;
  if (is_integer(value.kind())) {
    text = to_integer(value)->to_string();
  } else if (const BinaryFloat real = unpack_float(value);
             real.category == FloatClass::kNan) {
    text = "NaN";
  } else if (real.category == FloatClass::kInfinite) {
    text = real.negative ? "-Infinity" : "Infinity";
  } else {
    uint64_t work = 0;
    const ExactNumber exact = ExactNumber::of(real, work);
    text = absl::StrCat(real.negative ? "-0." : "0.", exact.digits, "e",
                        exact.exponent);
  }
  const absl::StatusOr<Decimal128> decimal = Decimal128::parse(text);
  return decimal.ok() ? std::optional(decimal->bits) : std::nullopt;
}

// Returns the bits of `value` as a number of a kind of fixed width, or nullopt
// if that cannot hold it exactly.
std::optional<absl::uint128> convert(const Node& value, Kind kind) {
  if (kind == Kind::kDecimal128) return pack_decimal(value);
  if (is_float(kind)) {
    const std::optional<BinaryFloat> real = exact_float(value);
    return real ? pack_float(*real, kind) : std::nullopt;
  }
  const Result<Integer> whole = to_integer(value);
  if (!whole || !fits(*whole, kind)) return std::nullopt;
  return whole->negative ? -whole->magnitude : whole->magnitude;
}

// Where the digits of a number's text begin.
size_t after_sign(std::string_view text) {
  return text.starts_with('-') ? 1 : 0;
}

// Writes the text of a finite float. Zeros go after a fraction, or in front of
// the digits of an exponent.
bool fill_float_text(const Node& slot, std::string_view text, uint8_t type) {
  const size_t exponent = text.find_first_of("eE");
  const size_t zeros_at = exponent == std::string_view::npos
                              ? text.size()
                              : text.find_first_not_of("+-", exponent + 1);
  return fill(slot, {text, zeros_at, type});
}

// Writes a finite double in the first spelling that fits: the Writer's, such as
// 0.00015, and then 1.5e-4 or 15e-5. A JSONB number may also be .5 or 5. as in
// JSON5.
bool fill_double(const Node& slot, double value) {
  const bool is_bare = is_number(slot.kind());
  const uint8_t type = is_bare ? jsonb::kFloat : jsonb::kText;
  const auto bytes = to_bytes(value);
  NumberText spelled;
  std::ignore =
      spelled.spell(Node::of(Kind::kFloat64, {bytes.data(), bytes.size()}));
  const std::string_view usual = spelled.text();
  if (fill_float_text(slot, usual, type)) return true;

  const DecimalText parts = *parse_decimal(usual, Kind::kFloatText);
  const DecimalValue exact = evaluate(parts);
  const char* const sign = parts.negative ? "-" : "";
  const std::string digits = Integer::of(*exact.digits).to_string();
  if (fill_float_text(slot, absl::StrCat(sign, digits, "e", exact.exponent),
                      type)) {
    return true;
  }
  if (digits.size() > 1 &&
      fill_float_text(
          slot,
          absl::StrCat(sign, digits.substr(0, 1), ".", digits.substr(1), "e",
                       exact.exponent + exact.digit_count - 1),
          type)) {
    return true;
  }

  if (!parts.exponent.empty()) return false;
  std::string text(usual);
  if (parts.fraction == "0") {
    text.resize(text.size() - (is_bare ? 1 : 2));
  } else if (parts.whole == "0" && is_bare) {
    text.erase(after_sign(text), 1);
  }
  return fill(slot,
              {.text = text, .jsonb_type = is_bare ? jsonb::kFloat5 : type});
}

const Cause* set_jsonb_float(const Node& slot, const Node& value) {
  const std::optional<absl::uint128> bits = convert(value, Kind::kFloat64);
  if (!bits) return &kInexact;
  const auto real = std::bit_cast<double>(absl::Uint128Low64(*bits));
  if (std::isnan(real)) return &kNoJsonbNan;
  const bool done =
      std::isinf(real)
          ? fill_float_text(slot, real < 0 ? "-9e999" : "9e999", jsonb::kFloat)
          : fill_double(slot, real);
  return done ? nullptr : &kNoRoom;
}

// JSON's integers have no leading zeros, but JSON5's hexadecimal ones may. They
// take up the sizes that no header does. SQLite reads them up to 63 bits.
const Cause* set_jsonb_integer(const Node& slot, const Node& value) {
  const Result<Integer> whole = to_integer(value);
  if (!whole) return &kInexact;
  if (fill(slot, {.text = whole->to_string(), .jsonb_type = jsonb::kInt})) {
    return nullptr;
  }
  if (whole->magnitude > INT64_MAX) return &kNoRoom;
  const std::string hex =
      absl::StrCat(whole->negative ? "-0x" : "0x",
                   absl::Hex(absl::Uint128Low64(whole->magnitude)));
  return fill(slot, {hex, hex.find('x') + 1, jsonb::kInt5}) ? nullptr
                                                            : &kNoRoom;
}

}  // namespace

const Cause* set_number(const Node& stored, const Node& value) {
  if (!has_fixed_width(stored.kind())) {
    return is_integer(stored.kind()) ? set_jsonb_integer(stored, value)
                                     : set_jsonb_float(stored, value);
  }
  if (stored.kind() == value.kind()) {
    copy_bytes(writable(stored.begin), value.bytes());
    return nullptr;
  }
  const std::optional<absl::uint128> bits = convert(value, stored.kind());
  if (!bits) return &kInexact;
  std::copy_n(to_bytes(*bits).begin(), stored.size(), writable(stored.begin));
  return nullptr;
}

const Cause* set_wrapped_number(const Node& digits, Kind kind,
                                const Node& value) {
  const std::optional<absl::uint128> bits = convert(value, kind);
  if (!bits) return &kInexact;
  std::string text;
  if (kind == Kind::kDecimal128) {
    text = Decimal128{*bits}.to_string();
  } else if (is_integer(kind)) {
    text = to_integer(value)->to_string();
  } else if (const auto real = std::bit_cast<double>(absl::Uint128Low64(*bits));
             std::isfinite(real)) {
    return fill_double(digits, real) ? nullptr : &kNoRoom;
  } else if (std::isnan(real)) {
    text = "NaN";
  } else {
    text = real < 0 ? "-Infinity" : "Infinity";
  }
  const bool is_word = text.find_first_of("0123456789") == std::string::npos;
  return fill(digits, {text, is_word ? Spelling::kNowhere : after_sign(text)})
             ? nullptr
             : &kNoRoom;
}

}  // namespace docpeek::internal

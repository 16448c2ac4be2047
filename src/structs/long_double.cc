#include "docpeek/internal/structs/long_double.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "docpeek/internal/value/check.h"
#include "docpeek/internal/value/wrapper_reader.h"
#include "src/core/value/exact_number.h"
#include "src/json/extended/number_text.h"

namespace docpeek::internal::structs {
namespace {

template <class Bits>
void write_bits(Builder& out, Kind kind, Bits bits) {
  out.value(Node::of(kind, {to_bytes(bits).data(), sizeof(Bits)}));
}

// Returns the bits of a finite number that is not zero.
absl::uint128 to_binary128(long double number) {
  constexpr int kFractionBits = 112;
  constexpr int kBias = 16383;
  const int exponent = std::max(std::ilogb(number), 1 - kBias);
  // The hidden bit of a normal number carries into the exponent's field.
  const absl::uint128 significand(
      std::ldexp(std::abs(number), kFractionBits - exponent));
  return (absl::uint128(number < 0 ? 1 : 0) << 127) +
         (absl::uint128(exponent + kBias - 1) << kFractionBits) + significand;
}

std::string in_scientific_form(long double number, int digits) {
  std::array<char, 64> printed{};
  std::snprintf(printed.data(), printed.size(), "%.*Le", digits - 1, number);
  // The decimal point in the printed text depends on the locale.
  std::string text = printed.data();
  const size_t point = text.find_first_not_of("-0123456789");
  text.replace(point, text.find_first_of("0123456789", point) - point, ".");
  return text;
}

absl::StatusOr<Decimal128> to_decimal128(long double number) {
  return Decimal128::parse(in_scientific_form(
      number, std::numeric_limits<long double>::max_digits10));
}

// JSONB takes a text such as 1E+25 for the nearest double. Such a number gets a
// last digit that sets it apart, and is too small to change a binary128.
void write_as_text(Builder& out, long double number) {
  constexpr int kBinary128Digits = 36;
  const auto bits = to_bytes(to_binary128(number));
  NumberText shortest;
  if (!shortest.spell(Node::of(Kind::kFloat128, {bits.data(), bits.size()}))) {
    const Node text = Node::of(Kind::kFloatText, shortest.text());
    if (!as_double(text)) return out.value(text);
  }
  std::string longer = in_scientific_form(number, kBinary128Digits);
  longer.insert(longer.find('e'), "1");
  out.value(Node::of(Kind::kFloatText, longer));
}

}  // namespace

Result<long double> to_long_double(Node node) {
  WrapperReader reader;
  const Node number = reader.resolve(node, Kind::kInt8, Kind::kDecimal128);
  if (!is_number(number.kind())) return node.mismatch_error(kNotNumber);
  if (const Fault fault = check_scalar(number)) {
    return number.origin.error(fault);
  }
  if (const std::optional<double> real = as_double(number)) {
    return static_cast<long double>(*real);
  }
  uint64_t work = 0;
  const ExactNumber exact = ExactNumber::of(number, work);
  if (exact.category != FloatClass::kFinite || exact.sign == 0) {
    return static_cast<long double>(to_floating<double>(number).value_or(0));
  }
  // Text with no point reads the same in every locale.
  const std::string text =
      absl::StrCat(exact.digits, "e",
                   exact.exponent - static_cast<int64_t>(exact.digits.size()));
  const long double magnitude = std::strtold(text.c_str(), nullptr);
  if (std::isinf(magnitude)) return number.error(kDoesNotFit);
  return exact.sign * magnitude;
}

void write_long_double(Builder& out, long double number) {
  const bool is_double =
      !std::isfinite(number) ||
      (std::abs(number) <= std::numeric_limits<double>::max() &&
       static_cast<double>(number) == number);
  if (is_double) {
    write_bits(out, Kind::kFloat64, static_cast<double>(number));
  } else if (out.format() == Format::kJsonb) {
    write_as_text(out, number);
  } else if (out.format() == Format::kBeve) {
    write_bits(out, Kind::kFloat128, to_binary128(number));
  } else if (const absl::StatusOr<Decimal128> decimal = to_decimal128(number);
             decimal.ok()) {
    write_bits(out, Kind::kDecimal128, decimal->bits);
  } else {
    out.fail(decimal.status());
  }
}

}  // namespace docpeek::internal::structs

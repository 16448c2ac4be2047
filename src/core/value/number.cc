#include "docpeek/internal/value/number.h"

#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>

#include "absl/base/macros.h"
#include "docpeek/bson/decimal128.h"
#include "docpeek/internal/value/binary_float.h"
#include "docpeek/internal/value/decimal_text.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/internal/value/wrapper_reader.h"
#include "src/core/value/read_chars.h"

namespace docpeek::internal {
namespace {

Integer with_sign(absl::uint128 magnitude, bool negative) {
  return {magnitude, negative && magnitude != 0};
}

uint64_t load_shifted(const Node& node) {
  ABSL_ASSERT(node.size() <= sizeof(uint64_t));
  uint64_t value = 0;
  int shift = 0;
  for (const char byte : node.bytes()) {
    value |= uint64_t{static_cast<uint8_t>(byte)} << shift;
    shift += 8;
  }
  return value >> 2;
}

Result<Integer> hex_to_integer(const Node& node) {
  Reader in = node.reader();
  const bool negative = in.skip_if('-');
  if (!negative) in.skip_if('+');
  if ((!in.skip_if("0x") && !in.skip_if("0X")) || in.empty()) {
    return node.error(kBadNumber);
  }
  absl::uint128 magnitude = 0;
  bool overflow = false;
  for (const char c : in.rest()) {
    const std::optional<unsigned> digit = hex_digit(c);
    if (!digit) return node.error(kBadNumber);
    overflow = overflow || (magnitude >> 124) != 0;
    magnitude = magnitude << 4 | *digit;
  }
  if (overflow) return node.error(kHexTooLarge);
  return with_sign(magnitude, negative);
}

// Returns what `convert` makes of the number that an object stands for.
template <class Convert>
auto convert_wrapped(const Node& object, Convert convert) {
  WrapperReader reader;
  const Node number = reader.resolve(object, Kind::kInt8, Kind::kDecimal128);
  return is_number(number.kind()) ? convert(number) : number.error(kNotNumber);
}

Result<Integer> float_to_integer(const Node& node) {
  const BinaryFloat value = unpack_float(node);
  if (value.category != FloatClass::kFinite) return node.error(kDoesNotFit);
  if (value.significand == 0) return Integer();
  const int bits = bit_width(value.significand) + value.exponent;
  if (bits > 128) return node.error(kDoesNotFit);
  if (value.exponent >= 0) {
    return Integer{value.significand << value.exponent, value.negative};
  }
  if (bits > 0) {
    const absl::uint128 whole = value.significand >> -value.exponent;
    if ((whole << -value.exponent) == value.significand) {
      return Integer{whole, value.negative};
    }
  }
  return node.error(kNotWhole);
}

// The parsed decimal text of a number that is stored as text or as a
// decimal128. A decimal128 is spelled out into this object's own buffer, so
// that reading one allocates nothing.
class ParsedDecimal {
 public:
  explicit ParsedDecimal(const Node& node) {
    if (node.kind() != Kind::kDecimal128) {
      text_ = parse_decimal(node.bytes(), node.kind());
      return;
    }
    const Decimal128 decimal{node.load<absl::uint128>()};
    char* end = Integer::of(decimal.coefficient()).write(buffer_.data());
    *end++ = 'e';
    end =
        std::to_chars(end, buffer_.data() + buffer_.size(), decimal.exponent())
            .ptr;
    text_ = parse_decimal({buffer_.data(), end}, Kind::kFloatText);
    if (!text_) return;
    text_->negative = decimal.is_negative();
    if (decimal.is_nan()) text_->category = FloatClass::kNan;
    if (decimal.is_infinite()) text_->category = FloatClass::kInfinite;
  }
  ParsedDecimal(const ParsedDecimal&) = delete;
  ParsedDecimal& operator=(const ParsedDecimal&) = delete;
  ~ParsedDecimal() = default;

  // Empty if the text is malformed.
  const std::optional<DecimalText>& text() const { return text_; }

 private:
  std::array<char, Integer::kMaxTextSize + sizeof("e-6176")> buffer_;
  std::optional<DecimalText> text_;
};

Result<Integer> decimal_to_integer(const Node& node) {
  const ParsedDecimal parsed(node);
  const std::optional<DecimalText>& text = parsed.text();
  if (!text) return node.error(kBadNumber);
  if (text->category != FloatClass::kFinite) return node.error(kDoesNotFit);
  const DecimalValue value = evaluate(*text);
  // Below 2^53, a whole number and the double that it spells are the same.
  if (value.digit_count + value.exponent >
      std::numeric_limits<double>::digits10) {
    if (const std::optional<double> real = spelled_double(node)) {
      const auto bytes = to_bytes(*real);
      Node binary = Node::of(Kind::kFloat64, {bytes.data(), bytes.size()});
      binary.origin = Origin(binary.begin, node.origin.offset_of(node.start()));
      return float_to_integer(binary);
    }
  }
  if (const std::optional<absl::uint128> whole = value.to_whole()) {
    return with_sign(*whole, text->negative);
  }
  return node.error(value.exponent < 0 ? kNotWhole : kDoesNotFit);
}

template <class T>
Result<T> decimal_to_floating(const Node& node) {
  const ParsedDecimal parsed(node);
  const std::optional<DecimalText>& text = parsed.text();
  if (!text) return node.error(kBadNumber);
  if (text->category != FloatClass::kFinite) {
    return round_to<T>(
        {.negative = text->negative, .category = text->category});
  }
  T magnitude = 0;
  if (read_chars(text->magnitude, magnitude).ec != std::errc()) {
    // The number is out of range, and read_chars() has left `magnitude` at
    // zero. That is the right result for a number that is too small, but not
    // for one that is too large.
    const DecimalValue value = evaluate(*text);
    if (is_float(node.kind()) && value.is_sqlite_infinity()) {
      magnitude = std::numeric_limits<T>::infinity();
    } else if (value.digit_count + value.exponent > 0) {
      return node.error(kDoesNotFit);
    }
  }
  return text->negative ? -magnitude : magnitude;
}

// Whether `value` is what `magnitude` prints as, in its shortest form or with
// as many digits as `value` has.
bool prints_as(double magnitude, const DecimalValue& value) {
  if (value.digit_count == 0) return true;
  if (value.digit_count <= std::numeric_limits<double>::digits10 &&
      std::isnormal(magnitude)) {
    return true;
  }
  if (!value.digits) return false;
  std::array<char, Integer::kMaxTextSize + sizeof(".e-308")> buffer;
  char* const begin = buffer.data();
  char* const limit = begin + buffer.size();
  const auto is_value = [&](std::to_chars_result printed) {
    const DecimalValue other =
        evaluate(*parse_decimal({begin, printed.ptr}, Kind::kFloatText));
    return other.digits == value.digits && other.exponent == value.exponent;
  };
  constexpr auto kForm = std::chars_format::scientific;
  return is_value(std::to_chars(begin, limit, magnitude, kForm)) ||
         is_value(std::to_chars(begin, limit, magnitude, kForm,
                                static_cast<int>(value.digit_count) - 1));
}

bool is_decimal(Kind kind) {
  return kind == Kind::kIntegerText ||
         is_between(kind, Kind::kFloatText, Kind::kDecimal128);
}

}  // namespace

std::optional<Integer> Integer::parse(std::string_view text) {
  const std::optional<DecimalText> decimal =
      parse_decimal(text, Kind::kIntegerText);
  if (!decimal || text == "-0") return std::nullopt;
  const std::optional<absl::uint128> whole = evaluate(*decimal).to_whole();
  if (!whole) return std::nullopt;
  return Integer{*whole, decimal->negative};
}

char* Integer::write(char* out) const {
  char* const limit = out + kMaxTextSize;
  if (negative) *out++ = '-';
  // to_chars takes at most 64 bits, so digits are peeled off the right of the
  // number until the rest fits.
  std::array<char, kMaxTextSize> peeled;
  size_t count = 0;
  absl::uint128 rest = magnitude;
  for (; absl::Uint128High64(rest) != 0; rest /= 10) {
    peeled[count++] = static_cast<char>('0' + static_cast<int>(rest % 10));
  }
  out = std::to_chars(out, limit, absl::Uint128Low64(rest)).ptr;
  while (count > 0) *out++ = peeled[--count];
  return out;
}

std::string Integer::to_string() const {
  std::array<char, kMaxTextSize> text;
  return {text.data(), write(text.data())};
}

Result<Integer> to_integer(Node node) {
  switch (node.kind()) {
      // clang-format off
    case Kind::kInt8:        return Integer::of(node.load<int8_t>());
    case Kind::kInt16:       return Integer::of(node.load<int16_t>());
    case Kind::kInt32:       return Integer::of(node.load<int32_t>());
    case Kind::kInt64:       return Integer::of(node.load<int64_t>());
    case Kind::kInt128:      return Integer::of(node.load<absl::int128>());
    case Kind::kUint8:       return Integer::of(node.load<uint8_t>());
    case Kind::kUint16:      return Integer::of(node.load<uint16_t>());
    case Kind::kUint32:      return Integer::of(node.load<uint32_t>());
    case Kind::kUint64:      return Integer::of(node.load<uint64_t>());
    case Kind::kUint128:     return Integer::of(node.load<absl::uint128>());
    case Kind::kShiftedUint: return Integer::of(load_shifted(node));
    case Kind::kHexText:     return hex_to_integer(node);
    case Kind::kObject:      return convert_wrapped(node, to_integer);
    // clang-format on
    default:
      if (is_binary_float(node.kind())) return float_to_integer(node);
      if (is_decimal(node.kind())) return decimal_to_integer(node);
      return node.mismatch_error(kNotNumber);
  }
}

template <class T>
Result<T> to_floating(Node node) {
  if (is_decimal(node.kind())) return decimal_to_floating<T>(node);
  if (node.kind() == Kind::kObject) {
    return convert_wrapped(node, to_floating<T>);
  }
  BinaryFloat exact;
  if (is_binary_float(node.kind())) {
    exact = unpack_float(node);
  } else {
    const Result<Integer> integer = to_integer(node);
    if (!integer.ok()) return integer.error();
    exact = {.significand = integer->magnitude, .negative = integer->negative};
  }
  const T rounded = round_to<T>(exact);
  if (std::isinf(rounded) && exact.category == FloatClass::kFinite) {
    return node.error(kDoesNotFit);
  }
  return rounded;
}

std::optional<double> spelled_double(Node node) {
  if (!is_between(node.kind(), Kind::kFloatText, Kind::kFloat5Text) ||
      node.detail() == kExactDigits) {
    return std::nullopt;
  }
  if (double quick = 0; read_short_float(node, quick)) return quick;
  const std::optional<DecimalText> text =
      parse_decimal(node.bytes(), node.kind());
  const Result<double> rounded = decimal_to_floating<double>(node);
  if (!text || !rounded) return std::nullopt;
  if (!std::isfinite(*rounded)) return *rounded;
  return prints_as(std::abs(*rounded), evaluate(*text))
             ? std::optional(*rounded)
             : std::nullopt;
}

template Result<float> to_floating(Node);
template Result<double> to_floating(Node);

}  // namespace docpeek::internal

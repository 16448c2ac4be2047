// The operators that tell a value's type, or convert it to another.

#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/escaping.h"
#include "docpeek/bson/values.h"
#include "docpeek/transcode.h"
#include "src/core/value/date_text.h"
#include "src/query/mongo/expressions/date_format.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/values/time_zone.h"

namespace docpeek::internal::mongo {
namespace {

// Returns the number that binary holds, if it has the size of one of the Types.
template <class Result, class... Types>
std::optional<Result> number_in_binary(const Node& binary) {
  std::string scratch;
  const std::string_view bytes = stored_bytes(binary, scratch);
  std::optional<Result> number;
  ((bytes.size() == sizeof(Types) ? number = load<Types>(bytes.data())
                                  : number),
   ...);
  return number;
}

template <class T, class... Syntax>
std::optional<T> number_in_text(std::string_view text, Syntax... syntax) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  T number{};
  const char* const end = text.data() + text.size();
  const auto [stop, error] =
      std::from_chars(text.data(), end, number, syntax...);
  return error == std::errc() && stop == end ? std::optional(number)
                                             : std::nullopt;
}

// MongoDB takes what strtod() does, unless it begins with 0x. So it takes
// hexadecimal after a sign, and after 0X.
std::optional<double> double_in_text(std::string_view text) {
  const size_t sign = text.find_first_of("+-") == 0 ? 1 : 0;
  const std::string_view prefix = text.substr(sign, 2);
  if (prefix != "0X" && (prefix != "0x" || sign == 0)) {
    return number_in_text<double>(text);
  }
  const std::string_view digits = text.substr(sign + prefix.size());
  if (digits.empty() || (digits[0] != '.' && !hex_digit(digits[0]))) {
    return std::nullopt;
  }
  const std::optional<double> size =
      number_in_text<double>(digits, std::chars_format::hex);
  return size && text[0] == '-' ? -*size : size;
}

template <class T>
std::optional<int64_t> integer_from(const Node& value) {
  constexpr bool kIsLong = sizeof(T) == sizeof(int64_t);
  const Kind kind = value.kind();
  if (is_bool(kind)) return kind == Kind::kTrue ? 1 : 0;
  if (kind == Kind::kText) return number_in_text<int64_t>(value.bytes());
  if (kind == Kind::kDateTime && kIsLong) return value.load<int64_t>();
  if (kind == Kind::kBinary) {
    return number_in_binary<int64_t, int8_t, int16_t, int32_t, T>(value);
  }
  return truncated_int64(value);
}

template <class T>
Node as_integer(const Node& value, Evaluation& run) {
  const std::optional<int64_t> whole = integer_from<T>(value);
  if (!whole || !std::in_range<T>(*whole)) return missing();
  return run.make(kind_of<T>(), static_cast<T>(*whole));
}

std::optional<double> double_from(const Node& value) {
  const Kind kind = value.kind();
  if (kind == Kind::kText) return double_in_text(value.bytes());
  if (kind == Kind::kBinary) {
    return number_in_binary<double, float, double>(value);
  }
  if (is_bool(kind) || kind == Kind::kDateTime) {
    return static_cast<double>(*integer_from<int64_t>(value));
  }
  const std::optional<Number> number = Number::of(value);
  if (!number) return std::nullopt;
  const double real = number->to_double();
  const bool is_beyond_doubles =
      number->type == Number::Type::kDecimal &&
      (std::isinf(real) != number->decimal.is_infinite() ||
       (real == 0) != number->is_zero());
  return is_beyond_doubles ? std::nullopt : std::optional(real);
}

Node as_double_value(const Node& value, Evaluation& run) {
  const std::optional<double> real = double_from(value);
  return real ? run.make(Kind::kFloat64, *real) : missing();
}

// The fewest digits that read back the same, with an exponent outside 1e-4 to
// 1e16.
std::string shortest_text(double real) {
  if (std::isnan(real)) return "NaN";
  if (std::isinf(real)) return real < 0 ? "-Infinity" : "Infinity";
  const bool is_plain =
      real == 0 || (std::fabs(real) >= 1e-4 && std::fabs(real) < 1e16);
  std::array<char, 32> text{};
  return {text.data(),
          std::to_chars(text.data(), text.data() + text.size(), real,
                        is_plain ? std::chars_format::fixed
                                 : std::chars_format::scientific)
              .ptr};
}

Node as_text(const Node& value, Evaluation& run) {
  const Kind kind = value.kind();
  const auto view = NodeAccess::wrap<AnyView>(value);
  if (kind == Kind::kText) return value;
  if (is_bool(kind)) {
    return Node::of(Kind::kText, kind == Kind::kTrue ? "true" : "false");
  }
  if (kind == Kind::kDateTime) return iso_date(value.load<int64_t>(), run);
  if (kind == Kind::kObjectId) {
    return run.make_text(view.get<ObjectId>()->to_string());
  }
  if (kind == Kind::kBinary) {
    const Result<Uuid> uuid = view.get<Uuid>();
    return run.make_text(
        uuid && value.detail() == bson::kUuid
            ? uuid->to_string()
            : absl::Base64Escape(as_absl(stored_bytes(value, run.scratch()))));
  }
  const std::optional<Number> number = Number::of(value);
  if (!number) return missing();
  if (number->is_integer()) {
    return run.make_text(std::to_string(number->integer));
  }
  return run.make_text(number->type == Number::Type::kDouble
                           ? shortest_text(number->real)
                           : number->decimal.to_string());
}

// Digits past the millisecond are dropped, as MongoDB drops them.
std::optional<int64_t> date_in_text(std::string text) {
  if (const size_t point = text.find('.'); point != std::string::npos) {
    for (size_t i = point + 1;
         i < text.size() && text[i] >= '0' && text[i] <= '9'; ++i) {
      if (i > point + 3) text[i] = '0';
    }
  }
  const std::optional<DateTime> date = parse_date(text);
  return date ? std::optional(date->milliseconds) : std::nullopt;
}

Node as_date(const Node& value, Evaluation& run) {
  std::optional<int64_t> milliseconds = instant_of(value);
  if (value.kind() == Kind::kText) {
    milliseconds = date_in_text(std::string(value.bytes()));
  } else if (!milliseconds && value.kind() != Kind::kInt32) {
    milliseconds = truncated_int64(value);
  }
  return milliseconds ? run.make(Kind::kDateTime, *milliseconds) : missing();
}

// `Convert` returns missing() for a value that it cannot convert.
template <Node (*Convert)(const Node&, Evaluation&)>
Node conversion(const Expression& call, Evaluation& run) {
  const Node value = argument(call, 0, run);
  if (is_nullish(value)) return null_value();
  if (!is_container(value.kind()) && !run.spend_bytes(value.size())) {
    return missing();
  }
  const Node converted = Convert(value, run);
  return is_missing(converted) ? misuse(call, value, run) : converted;
}

Node name_of_type(const Expression& call, Evaluation& run) {
  return Node::of(Kind::kText, type_name(argument(call, 0, run)));
}

Node size_in_bson(const Expression& call, Evaluation& run) {
  const Node value = argument(call, 0, run);
  if (is_nullish(value)) return null_value();
  if (!is_object(value.kind())) return misuse(call, value, run);
  if (value.format() == Format::kBson) {
    return run.make_int32(static_cast<int64_t>(value.size()) +
                          bson::kEmptyDocumentSize);
  }
  const absl::StatusOr<size_t> size =
      transcoded_size(Format::kBson, NodeAccess::wrap<AnyView>(value),
                      {.invalid_utf8 = run.options().invalid_utf8});
  if (!size.ok()) {
    return run.refuse("$bsonSize takes a sound object that BSON can hold");
  }
  run.spend(*size / sizeof(uint64_t));
  return run.make_int32(static_cast<int64_t>(*size));
}

// clang-format off
constexpr auto kConversionOperators = std::to_array<Operator>({
    {"$type", name_of_type, "$type takes one value"},
    {"$toString", conversion<as_text>, "$toString takes one text, number, bool, date, ObjectId or binary"},
    {"$toInt", conversion<as_integer<int32_t>>, "$toInt takes one bool, binary, number or text of digits, within 32 bits"},
    {"$toLong", conversion<as_integer<int64_t>>, "$toLong takes one bool, date, binary, number or text of digits, within 64 bits"},
    {"$toDouble", conversion<as_double_value>, "$toDouble takes one bool, date, binary, number or text of a number, within a double's range"},
    {"$toDate", conversion<as_date>, "$toDate takes one ObjectId, timestamp, number of milliseconds that is no int32, or ISO 8601 text; other text is not supported"},
    {"$bsonSize", size_in_bson, "$bsonSize takes one object"},
});
// clang-format on

}  // namespace

std::span<const Operator> conversion_operators() {
  return kConversionOperators;
}

}  // namespace docpeek::internal::mongo

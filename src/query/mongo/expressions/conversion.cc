// The operators that tell a value's type, or convert it to another.

#include <algorithm>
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
#include "docpeek/bson/values.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/transcode.h"
#include "src/core/value/read_chars.h"
#include "src/query/mongo/expressions/binary_text.h"
#include "src/query/mongo/expressions/date_format.h"
#include "src/query/mongo/expressions/date_reader.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/decimal.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/time_zone.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

struct Conversion {
  uint8_t subtype = 0;
  // The arguments of $convert, or missing().
  Node format = missing();
  bool is_big_endian = false;
};

// Returns missing() for a value that it cannot convert.
using Convert = Node (*)(const Node&, const Conversion&, Evaluation&);

// Returns the number that binary holds, if it has the size of one of the Types.
template <class Result, class... Types>
std::optional<Result> number_in_binary(const Node& binary,
                                       const Conversion& how) {
  std::string scratch;
  std::string bytes(stored_bytes(binary, scratch));
  if (how.is_big_endian) std::ranges::reverse(bytes);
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
  const auto [stop, error] = read_chars(text, number, syntax...);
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
std::optional<int64_t> integer_from(const Node& value, const Conversion& how) {
  constexpr bool kIsLong = sizeof(T) == sizeof(int64_t);
  const Kind kind = value.kind();
  if (is_bool(kind)) return kind == Kind::kTrue ? 1 : 0;
  if (kind == Kind::kText) return number_in_text<int64_t>(value.bytes());
  if (kind == Kind::kDateTime && kIsLong) return value.load<int64_t>();
  if (kind == Kind::kBinary) {
    return number_in_binary<int64_t, int8_t, int16_t, int32_t, T>(value, how);
  }
  return truncated_int64(value);
}

template <class T>
Node as_integer(const Node& value, const Conversion& how, Evaluation& run) {
  const std::optional<int64_t> whole = integer_from<T>(value, how);
  if (!whole || !std::in_range<T>(*whole)) return missing();
  return run.make(kind_of<T>(), static_cast<T>(*whole));
}

std::optional<double> double_from(const Node& value, const Conversion& how) {
  const Kind kind = value.kind();
  if (kind == Kind::kText) return double_in_text(value.bytes());
  if (kind == Kind::kBinary) {
    return number_in_binary<double, float, double>(value, how);
  }
  if (is_bool(kind) || kind == Kind::kDateTime) {
    return static_cast<double>(*integer_from<int64_t>(value, how));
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

Node as_double_value(const Node& value, const Conversion& how,
                     Evaluation& run) {
  const std::optional<double> real = double_from(value, how);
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

Node as_text(const Node& value, const Conversion& how, Evaluation& run) {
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
  if (kind == Kind::kBinary) return text_of_binary(value, how.format, run);
  if (!is_number(kind)) {
    return run.refuse_type("to write this type as text is not supported",
                           value);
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

Node as_date(const Node& value, const Conversion& /*how*/, Evaluation& run) {
  std::optional<int64_t> milliseconds = instant_of(value);
  if (value.kind() == Kind::kText) {
    milliseconds = read_iso_date(value.bytes(), Zone(), run);
  } else if (!milliseconds && value.kind() != Kind::kInt32) {
    milliseconds = truncated_int64(value);
  }
  return milliseconds ? run.make(Kind::kDateTime, *milliseconds) : missing();
}

Node as_bool(const Node& value, const Conversion& /*how*/,
             Evaluation& /*run*/) {
  return bool_value(is_truthy(value));
}

Node as_decimal(const Node& value, const Conversion& how, Evaluation& run) {
  std::optional<Decimal128> result;
  if (value.kind() == Kind::kText) {
    result = decimal::from_text(std::string(value.bytes()));
  } else if (is_bool(value.kind()) || value.kind() == Kind::kDateTime) {
    result =
        decimal::from_integer(integer_from<int64_t>(value, how).value_or(0));
  } else if (const std::optional<Number> number = Number::of(value)) {
    result = number->to_decimal();
  }
  return result ? run.make(Number::of(*result)) : missing();
}

Node as_object_id(const Node& value, const Conversion& /*how*/,
                  Evaluation& run) {
  if (value.kind() == Kind::kObjectId) return value;
  if (value.kind() != Kind::kText) return missing();
  const absl::StatusOr<ObjectId> id = ObjectId::parse(value.bytes());
  return id.ok() ? Node::of(Kind::kObjectId,
                            run.arena().copy(std::string(id->bytes.begin(),
                                                         id->bytes.end())))
                 : missing();
}

Node as_binary(const Node& value, const Conversion& how, Evaluation& run) {
  const Kind kind = value.kind();
  if (kind == Kind::kBinary) {
    return value.detail() == how.subtype ? value : missing();
  }
  if (is_array(kind) || how.subtype == bson::kOldBinary) {
    return run.refuse(
        "to make binary of an array, or of subtype 2, is not supported");
  }
  if (kind == Kind::kText) {
    return binary_of_text(value, how.format, how.subtype, run);
  }
  if (kind != Kind::kInt32 && kind != Kind::kInt64 && kind != Kind::kFloat64) {
    return missing();
  }
  std::string bytes(value.bytes());
  if (how.is_big_endian) std::ranges::reverse(bytes);
  return Node::of(Kind::kBinary, run.arena().copy(bytes), how.subtype);
}

Node as_container(const Node& value, const Conversion& /*how*/,
                  Evaluation& run) {
  return value.kind() == Kind::kText || value.kind() == Kind::kBinary
             ? run.refuse(
                   "to make an array or an object of text or binary is not "
                   "supported")
             : missing();
}

Node convert_value(Convert convert, const Node& value, const Conversion& how,
                   Evaluation& run) {
  return is_container(value.kind()) || run.spend_bytes(value.size())
             ? convert(value, how, run)
             : missing();
}

template <Convert To, uint8_t Subtype = 0>
Node conversion(const Expression& call, Evaluation& run) {
  const Node value = argument(call, 0, run);
  if (is_nullish(value)) return null_value();
  const Node format =
      Node::of(Kind::kText, Subtype == bson::kUuid ? "uuid" : "auto");
  const Node converted = convert_value(To, value, {Subtype, format}, run);
  return is_missing(converted) ? misuse(call, value, run) : converted;
}

// Returns null for a type that nothing converts to.
Convert converter_to(TypeSet type) {
  constexpr auto kTargets = std::to_array<std::pair<std::string_view, Convert>>(
      {{"int", as_integer<int32_t>},
       {"long", as_integer<int64_t>},
       {"double", as_double_value},
       {"decimal", as_decimal},
       {"string", as_text},
       {"bool", as_bool},
       {"date", as_date},
       {"objectId", as_object_id},
       {"binData", as_binary},
       {"array", as_container},
       {"object", as_container}});
  for (const auto& [name, convert] : kTargets) {
    if (types_named(name) == type) return convert;
  }
  return nullptr;
}

// Returns nullopt unless `subtype` is one that binary may be given.
std::optional<uint8_t> subtype_to_make(const Node& subtype) {
  constexpr int64_t kColumn = 7;
  constexpr int64_t kLastDefined = 9;
  constexpr int64_t kFirstOfUsers = 128;
  const int64_t number =
      is_missing(subtype) ? 0 : exact_int64(subtype).value_or(-1);
  if (!std::in_range<uint8_t>(number) || number == kColumn ||
      (number > kLastDefined && number < kFirstOfUsers)) {
    return std::nullopt;
  }
  return static_cast<uint8_t>(number);
}

void parse_convert(const Term& member, Compiler& compiler, Expression& call) {
  if (const Term* const base = member.member("base")) {
    compiler.fail_at_key(*base, "the base of $convert is not supported");
  }
  parse_with_fallbacks(member, compiler, call);
}

// The arguments are input, to, onError, onNull, format and byteOrder.
Node convert_to_type(const Expression& call, Evaluation& run) {
  Node to = argument(call, 1, run);
  const Node value = argument(call, 0, run);
  const Node format = argument(call, 4, run);
  const Node order = argument(call, 5, run);
  Node subtype = missing();
  if (is_object(to.kind())) {
    subtype = run.load(member_of(to, "subtype", run));
    to = run.load(member_of(to, "type", run));
    if (is_nullish(to)) to = empty_object();
  }
  const bool is_named = to.kind() == Kind::kText;
  const TypeSet type = is_named ? types_named(to.bytes())
                                : types_numbered(exact_int64(to).value_or(0));
  const bool is_to_nothing =
      is_named ? to.bytes() == "missing" : exact_int64(to) == 0;
  if (!is_nullish(to) && !std::has_single_bit(type) && !is_to_nothing) {
    return run.refuse(
        "the `to` of $convert is the name or the number of a type");
  }
  if (is_nullish(value)) {
    return has_argument(call, 3) ? argument(call, 3, run) : null_value();
  }
  if (is_nullish(to)) return null_value();

  if (!is_nullish(format) && !is_binary_format(format)) {
    return run.refuse(
        "the format of $convert is auto, base64, base64url, hex, utf8 or uuid");
  }
  const std::string_view order_name =
      order.kind() == Kind::kText ? order.bytes() : "";
  if (!is_nullish(order) && order_name != "little" && order_name != "big") {
    return run.refuse("the byteOrder of $convert is little or big");
  }
  const Convert convert = converter_to(type);
  const std::optional<uint8_t> its_subtype =
      convert == as_binary ? subtype_to_make(subtype) : uint8_t{0};
  if (!its_subtype) {
    return run.refuse(
        "the subtype of $convert is from 0 to 9 but not 7, or from 128 to 255");
  }
  const Node converted =
      convert == nullptr
          ? missing()
          : convert_value(convert, value,
                          {*its_subtype, format, order_name == "big"}, run);
  if (!is_missing(converted)) return converted;
  return has_argument(call, 2)
             ? argument(call, 2, run)
             : run.refuse_type(
                   "$convert cannot convert the value, and has no onError",
                   value);
}

Node is_a_number(const Expression& call, Evaluation& run) {
  return bool_value(is_number(argument(call, 0, run).kind()));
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
    {"$toDate", conversion<as_date>, "$toDate takes one ObjectId, timestamp, number of milliseconds that is no int32, or valid date as text"},
    {"$toBool", conversion<as_bool>, "$toBool takes one value"},
    {"$toDecimal", conversion<as_decimal>, "$toDecimal takes one bool, date, number or text of a number, within a decimal's range"},
    {"$toObjectId", conversion<as_object_id>, "$toObjectId takes one ObjectId, or text of 24 hexadecimal digits"},
    {"$toUUID", conversion<as_binary, bson::kUuid>, "$toUUID takes one UUID, or its text"},
    {"$convert", convert_to_type, "$convert takes {input, to, onError, onNull, format, byteOrder}", by_name("input to onError onNull format byteOrder", 2, parse_convert)},
    {"$isNumber", is_a_number, "$isNumber takes one value"},
    {"$bsonSize", size_in_bson, "$bsonSize takes one object"},
});
// clang-format on

}  // namespace

std::span<const Operator> conversion_operators() {
  return kConversionOperators;
}

}  // namespace docpeek::internal::mongo

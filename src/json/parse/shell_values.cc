#include "src/json/parse/shell_values.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "docpeek/bson/decimal128.h"
#include "docpeek/bson/identifiers.h"
#include "docpeek/internal/value/decimal_text.h"
#include "docpeek/internal/value/text.h"
#include "src/core/value/date_text.h"
#include "src/core/value/read_chars.h"
#include "src/core/value/regex_options.h"
#include "src/json/parse/computed_literal.h"

namespace docpeek::internal {
namespace {

// clang-format off
constexpr Cause kNotValue = malformed("expected a JSON value");
constexpr Cause kNotJsonNumber = malformed("invalid number");
constexpr Cause kUnknownCall = malformed("unknown constructor; print the value with EJSON.stringify");
constexpr Cause kElided = malformed("the shell has left a part out here; print the value with EJSON.stringify");
constexpr Cause kNotArgument = malformed("expected a string or a number");
constexpr Cause kAfterArgument = malformed("expected ')'");
constexpr Cause kOpenPattern = malformed("the regex does not end on its line");
constexpr Cause kBadPattern = malformed("expected a regex with no NUL, and flags out of i, l, m, s, u and x");
constexpr Cause kHasPattern = malformed("a /regex/ needs the lenient option", OptionId::kLenient);
// clang-format on

// An argument of a call. A string has no quotes, and is escaped as in JSON.
struct Argument {
  std::string text;
  bool is_string = false;
};
using CallArguments = std::vector<Argument>;
using Json = std::optional<std::string>;  // Empty if the arguments are wrong.

// The text of the only argument, or nothing.
std::string_view only(const CallArguments& all) {
  return all.size() == 1 ? std::string_view(all[0].text) : "";
}

template <class T>
std::optional<T> number_in(std::string_view text) {
  T value{};
  const char* const end = text.data() + text.size();
  const auto [stop, error] = read_chars(text, value);
  return error == std::errc() && stop == end ? std::optional(value)
                                             : std::nullopt;
}

// Returns {"key":"text"}.
std::string wrap_text(const char* key, std::string_view text) {
  return absl::StrCat(R"({")", key, R"(":")", as_absl(text), R"("})");
}

std::optional<std::string> from_hex(std::string_view digits) {
  std::vector<uint8_t> bytes(digits.size() / 2);
  if (!read_hex_bytes(digits, bytes)) return std::nullopt;
  return std::string(bytes.begin(), bytes.end());
}

std::optional<std::string> from_base64(std::string_view text) {
  std::string bytes;
  if (!absl::Base64Unescape(absl::StrReplaceAll(as_absl(text), {{"\\/", "/"}}),
                            &bytes)) {
    return std::nullopt;
  }
  return bytes;
}

Json wrap_binary(const std::optional<std::string>& bytes,
                 std::string_view subtype) {
  const std::optional<uint8_t> number = number_in<uint8_t>(subtype);
  if (!bytes || !number) return std::nullopt;
  return absl::StrCat(R"({"$binary":{"base64":")", absl::Base64Escape(*bytes),
                      R"(","subType":")", absl::Hex(*number, absl::kZeroPad2),
                      R"("}})");
}

// `pattern` is escaped as in JSON.
Json wrap_regex(std::string_view pattern, std::string flags) {
  for (Reader in(pattern); !in.empty();) {
    if (char32_t c = 0;
        read_character(in, Kind::kJsonText, c) != nullptr || c == 0) {
      return std::nullopt;
    }
  }
  if (flags.find_first_not_of("ilmsux") != std::string::npos) {
    return std::nullopt;
  }
  sort_regex_options(flags);
  return absl::StrCat(R"({"$regularExpression":{"pattern":")", as_absl(pattern),
                      R"(","options":")", flags, R"("}})");
}

Json make_object_id(const CallArguments& all) {
  const absl::StatusOr<ObjectId> id = ObjectId::parse(only(all));
  if (!id.ok() || !all[0].is_string) return std::nullopt;
  return wrap_text("$oid", id->to_string());
}

Json make_date(const CallArguments& all) {
  if (all.size() != 1) return std::nullopt;
  std::optional<DateTime> time;
  if (all[0].is_string) {
    time = parse_date(all[0].text);
  } else if (const auto milliseconds = number_in<int64_t>(all[0].text)) {
    time = DateTime{*milliseconds};
  }
  if (!time) return std::nullopt;
  if (has_relaxed_date_text(*time)) return wrap_text("$date", date_text(*time));
  return R"({"$date":)" +
         wrap_text("$numberLong", std::to_string(time->milliseconds)) + "}";
}

template <class T>
Json make_integer(const CallArguments& all) {
  const std::optional<T> value = number_in<T>(only(all));
  if (!value) return std::nullopt;
  return wrap_text(sizeof(T) == sizeof(int32_t) ? "$numberInt" : "$numberLong",
                   std::to_string(*value));
}

Json make_double(const CallArguments& all) {
  const std::string_view text = only(all);
  const bool is_word =
      text == "NaN" || text == "Infinity" || text == "-Infinity";
  const Kind kind = classify_json_number(text);
  if (!is_word && (kind == Kind::kError || !number_in<double>(text))) {
    return std::nullopt;
  }
  return wrap_text(
      "$numberDouble",
      std::string(text) + (kind == Kind::kIntegerText ? ".0" : ""));
}

Json make_decimal(const CallArguments& all) {
  const absl::StatusOr<Decimal128> value = Decimal128::parse(only(all));
  if (!value.ok()) return std::nullopt;
  return wrap_text("$numberDecimal", value->to_string());
}

Json make_timestamp(const CallArguments& all) {
  if (all.size() != 2) return std::nullopt;
  const auto seconds = number_in<uint32_t>(all[0].text);
  const auto increment = number_in<uint32_t>(all[1].text);
  if (!seconds || !increment) return std::nullopt;
  return absl::StrCat(R"({"$timestamp":{"t":)", *seconds, R"(,"i":)",
                      *increment, "}}");
}

// Returns the bytes that the only argument spells, in the order of its digits.
std::optional<std::string> uuid_bytes(const CallArguments& all) {
  constexpr size_t kDigits = 32;
  // .NET may print a GUID in braces.
  std::string_view text = only(all);
  if (text.starts_with('{') && text.ends_with('}')) {
    text = text.substr(1, text.size() - 2);
  }
  const std::string digits = absl::StrReplaceAll(as_absl(text), {{"-", ""}});
  if (digits.size() != kDigits || !all[0].is_string) return std::nullopt;
  return from_hex(digits);
}

Json make_uuid(const CallArguments& all) {
  return wrap_binary(uuid_bytes(all), "4");
}

template <UuidOrder Order>
Json make_legacy_uuid(const CallArguments& all) {
  const std::optional<Uuid> id =
      Uuid::from_legacy(uuid_bytes(all).value_or(""), UuidOrder::kPython);
  return id ? wrap_binary(id->to_legacy(Order), "3") : std::nullopt;
}

using Decode = std::optional<std::string> (*)(std::string_view);

// For BinData(0, "AA==").
template <Decode Bytes>
Json make_typed_binary(const CallArguments& all) {
  if (all.size() != 2 || !all[1].is_string) return std::nullopt;
  return wrap_binary(Bytes(all[1].text), all[0].text);
}

// For Binary.createFromBase64("AA==", 0), whose subtype may be left out.
template <Decode Bytes>
Json make_binary(const CallArguments& all) {
  if (all.empty() || !all[0].is_string) return std::nullopt;
  return wrap_binary(Bytes(all[0].text), all.size() > 1 ? all[1].text : "0");
}

Json make_md5(const CallArguments& all) {
  if (all.size() != 1 || !all[0].is_string) return std::nullopt;
  return wrap_binary(from_hex(all[0].text), "5");
}

Json make_regex(const CallArguments& all) {
  if (all.empty() || !all[0].is_string) return std::nullopt;
  return wrap_regex(all[0].text, all.size() > 1 ? all[1].text : "");
}

Json make_code(const CallArguments& all) {
  if (all.size() != 1 || !all[0].is_string) return std::nullopt;
  return wrap_text("$code", all[0].text);
}

Json make_symbol(const CallArguments& all) {
  if (all.size() != 1 || !all[0].is_string) return std::nullopt;
  return wrap_text("$symbol", all[0].text);
}

// Refuses a DBRef with one argument. One with two is an OpenCall, and does not
// come here.
Json make_nothing(const CallArguments& /*all*/) { return std::nullopt; }

struct Constructor {
  std::string_view name;
  Json (*make)(const CallArguments&);
  Cause needs_lenient;
  Cause is_misused;
  OpenCall open = OpenCall::kNone;
};

struct Constant {
  std::string_view name;
  std::string_view json;
  Cause needs_lenient;
};

// A Cause's reason must be a string literal, so a macro joins the name to it.
#define DOCPEEK_NAMED(name) \
  malformed(name " needs the lenient option", OptionId::kLenient)
#define DOCPEEK_CALL(name, make, arguments) \
  name, make, DOCPEEK_NAMED(name "(...)"),  \
      malformed("expected " name "(" arguments ")")

// clang-format off
constexpr std::array<Constructor, 28> kConstructors = {{
    {DOCPEEK_CALL("ObjectId", make_object_id, "a string of 24 hexadecimal digits")},
    {DOCPEEK_CALL("ObjectID", make_object_id, "a string of 24 hexadecimal digits")},
    {DOCPEEK_CALL("ISODate", make_date, "a string of ISO 8601, to the millisecond")},
    {"Date", make_date, DOCPEEK_NAMED("new Date(...)"), malformed("expected new Date(a string of ISO 8601, or milliseconds)")},
    {DOCPEEK_CALL("NumberLong", make_integer<int64_t>, "a 64-bit integer")},
    {DOCPEEK_CALL("Long", make_integer<int64_t>, "a 64-bit integer")},
    {DOCPEEK_CALL("NumberInt", make_integer<int32_t>, "a 32-bit integer")},
    {DOCPEEK_CALL("Int32", make_integer<int32_t>, "a 32-bit integer")},
    {DOCPEEK_CALL("Double", make_double, "a double")},
    {DOCPEEK_CALL("NumberDecimal", make_decimal, "a number that a decimal128 holds exactly")},
    {DOCPEEK_CALL("Decimal128", make_decimal, "a number that a decimal128 holds exactly")},
    {DOCPEEK_CALL("Timestamp", make_timestamp, "t, i, as unsigned 32-bit integers")},
    {DOCPEEK_CALL("UUID", make_uuid, "a string of 32 hexadecimal digits")},
    {DOCPEEK_CALL("LUUID", make_legacy_uuid<UuidOrder::kPython>, "a string of 32 hexadecimal digits")},
    {DOCPEEK_CALL("PYUUID", make_legacy_uuid<UuidOrder::kPython>, "a string of 32 hexadecimal digits")},
    {DOCPEEK_CALL("CSUUID", make_legacy_uuid<UuidOrder::kCsharp>, "a string of 32 hexadecimal digits")},
    {DOCPEEK_CALL("NUUID", make_legacy_uuid<UuidOrder::kCsharp>, "a string of 32 hexadecimal digits")},
    {DOCPEEK_CALL("JUUID", make_legacy_uuid<UuidOrder::kJava>, "a string of 32 hexadecimal digits")},
    {DOCPEEK_CALL("BinData", make_typed_binary<from_base64>, "a subtype, a string of base64")},
    {DOCPEEK_CALL("HexData", make_typed_binary<from_hex>, "a subtype, a string of hexadecimal digits")},
    {DOCPEEK_CALL("Binary.createFromBase64", make_binary<from_base64>, "a string of base64, a subtype")},
    {DOCPEEK_CALL("Binary.createFromHexString", make_binary<from_hex>, "a string of hexadecimal digits, a subtype")},
    {DOCPEEK_CALL("MD5", make_md5, "a string of hexadecimal digits")},
    {DOCPEEK_CALL("BSONRegExp", make_regex, "a pattern, flags out of i, l, m, s, u and x")},
    {DOCPEEK_CALL("RegExp", make_regex, "a pattern, flags out of i, l, m, s, u and x")},
    {DOCPEEK_CALL("BSONSymbol", make_symbol, "a string")},
    {DOCPEEK_CALL("Code", make_code, "a string, perhaps an object"), OpenCall::kCode},
    {DOCPEEK_CALL("DBRef", make_nothing, "a collection, an id, perhaps a database"), OpenCall::kDbRef},
}};

constexpr std::array<Constant, 6> kConstants = {{
    {"NaN", R"({"$numberDouble":"NaN"})", DOCPEEK_NAMED("NaN")},
    {"Infinity", R"({"$numberDouble":"Infinity"})", DOCPEEK_NAMED("Infinity")},
    {"-Infinity", R"({"$numberDouble":"-Infinity"})", DOCPEEK_NAMED("-Infinity")},
    {"undefined", R"({"$undefined":true})", DOCPEEK_NAMED("undefined")},
    {"MinKey", R"({"$minKey":1})", DOCPEEK_NAMED("MinKey")},
    {"MaxKey", R"({"$maxKey":1})", DOCPEEK_NAMED("MaxKey")},
}};
// clang-format on

#undef DOCPEEK_CALL
#undef DOCPEEK_NAMED

Fault read_argument(Lexer& in, Argument& argument) {
  in.skip_space();
  argument.is_string = in.at_string();
  if (!argument.is_string) {
    if (const Fault fault = read_computed_literal(in, argument.text)) {
      return fault;
    }
    if (argument.text.empty()) argument.text = in.word();
    return argument.text.empty() ? in.unexpected(kNotArgument) : Fault();
  }
  if (const Fault fault = in.string(argument.text)) return fault;
  argument.text = argument.text.substr(1, argument.text.size() - 2);
  return {};
}

Fault expect_parenthesis(Lexer& in) {
  return in.skip_if(')') ? Fault() : in.unexpected(kAfterArgument);
}

// Reads the {t: 1, i: 2} of mongosh's Timestamp, from past the brace. Leaves
// `all` empty if that is not what is there.
void read_timestamp_fields(Lexer& in, CallArguments& all) {
  CallArguments found(2);
  for (bool is_first : {true, false}) {
    Argument key;
    if ((!is_first && !in.skip_if(',')) || read_argument(in, key) ||
        (key.text != "t" && key.text != "i") || !in.skip_if(':') ||
        read_argument(in, found[key.text == "t" ? 0 : 1])) {
      return;
    }
  }
  if (in.skip_if('}') && in.skip_if(')')) all = std::move(found);
}

// Reads up to two arguments and the parenthesis. It stops before the second
// argument of an open call, and then sets `is_open`.
Fault read_arguments(Lexer& in, const Constructor& constructor,
                     CallArguments& all, bool& is_open) {
  if (in.skip_if(')')) return {};
  if (constructor.name == "Timestamp" && in.skip_if('{')) {
    read_timestamp_fields(in, all);
    return {};
  }
  if (const Fault fault = read_argument(in, all.emplace_back())) return fault;
  if (in.skip_if(',')) {
    is_open = constructor.open != OpenCall::kNone;
    if (is_open) return {};
    if (const Fault fault = read_argument(in, all.emplace_back())) return fault;
  }
  return expect_parenthesis(in);
}

// Reads a call from past its name, which begins at `start`.
Fault read_call(Lexer& in, const Constructor& constructor, const char* start,
                ShellValue& value) {
  const Fault misuse{&constructor.is_misused, start};
  if (!in.is_lenient()) return {&constructor.needs_lenient, start};
  if (!in.skip_if('(')) return misuse;
  CallArguments all;
  bool is_open = false;
  if (const Fault fault = read_arguments(in, constructor, all, is_open)) {
    return fault;
  }
  if (!is_open) {
    value.json = constructor.make(all).value_or("");
    return value.json.empty() ? misuse : Fault();
  }
  const bool is_code = constructor.open == OpenCall::kCode;
  if (!all[0].is_string || (is_code && !Lexer(in).skip_if('{'))) return misuse;
  value.json =
      absl::StrCat(is_code ? R"({"$code":")" : R"({"$ref":")", all[0].text,
                   is_code ? R"(","$scope":)" : R"(","$id":)");
  value.open = constructor.open;
  return {};
}

Fault read_pattern(Lexer& in, ShellValue& value) {
  Reader& text = in.reader();
  const char* const start = text.pos();
  text.skip_if('/');
  if (!skip_pattern(text)) {
    return {in.is_lenient() ? &kOpenPattern : &kNotValue, start};
  }
  if (!in.is_lenient()) return {&kHasPattern, start};
  const std::string_view pattern(start + 1, text.pos() - 1);
  if (const Fault fault = check_text(pattern)) return fault;
  const std::string quoted = quote(pattern, '"');
  value.json = wrap_regex(std::string_view(quoted).substr(1, quoted.size() - 2),
                          std::string(in.word()))
                   .value_or("");
  return {value.json.empty() ? &kBadPattern : nullptr, start};
}

// The cause for a word that is no value.
const Cause* why_not_a_value(std::string_view word, Lexer& in) {
  if (word == "..." || word == "Object" || word == "Array") return &kElided;
  if (word.find_first_of("0123456789+-.") == 0) return &kNotJsonNumber;
  return in.reader().rest().starts_with('(') ? &kUnknownCall : &kNotValue;
}

}  // namespace

Fault read_shell_value(Lexer& in, ShellValue& value) {
  const std::string_view rest = in.reader().rest();
  if (rest.starts_with('/') && name_comment_or_fence(rest) == nullptr) {
    return read_pattern(in, value);
  }
  std::string_view name = in.word();
  if (name.empty()) return in.unexpected(kNotValue);
  if (name == "new") {
    in.skip_space();
    name = in.word();
  }
  if (const auto* const constructor =
          std::ranges::find(kConstructors, name, &Constructor::name);
      constructor != kConstructors.end()) {
    return read_call(in, *constructor, rest.data(), value);
  }
  const auto* const constant =
      std::ranges::find(kConstants, name, &Constant::name);
  if (constant == kConstants.end()) {
    return {why_not_a_value(name, in), rest.data()};
  }
  if (!in.is_lenient()) return {&constant->needs_lenient, rest.data()};
  value.json = constant->json;
  // mongosh prints MinKey() and MaxKey().
  return name.ends_with("Key") && in.skip_if('(') ? expect_parenthesis(in)
                                                  : Fault();
}

Fault close_call(Lexer& in, OpenCall call, std::string& out) {
  if (call == OpenCall::kDbRef && in.skip_if(',')) {
    in.skip_space();
    if (!in.at_string()) return in.unexpected(kNotArgument);
    if (const Fault fault = in.string(out += R"(,"$db":)")) return fault;
  }
  out += '}';
  return expect_parenthesis(in);
}

}  // namespace docpeek::internal

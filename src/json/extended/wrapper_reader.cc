// Reads Extended JSON wrappers, objects such as {"$oid": "..."}, as the values
// that they stand for.

#include "docpeek/internal/extjson/wrapper_reader.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "absl/strings/escaping.h"
#include "docpeek/bson/values.h"
#include "docpeek/internal/formats/bson/wire.h"
#include "docpeek/internal/value/check.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/typed_array.h"
#include "docpeek/view.h"
#include "src/json/extended/date_text.h"

namespace docpeek::internal {
namespace {

// clang-format off
constexpr Cause kBadOid = malformed(R"(expected {"$oid": 24 hexadecimal digits})");
constexpr Cause kBadInt = malformed(R"(expected {"$numberInt": a string with a 32-bit integer})");
constexpr Cause kBadLong = malformed(R"(expected {"$numberLong": a string with a 64-bit integer})");
constexpr Cause kBadDouble = malformed(R"(expected {"$numberDouble": a string with a double, NaN or Infinity})");
constexpr Cause kBadDecimal = malformed(R"(expected {"$numberDecimal": a string that a decimal128 holds exactly})");
constexpr Cause kBadDate = malformed(R"(expected {"$date": ISO 8601 to the millisecond, or {"$numberLong": ...}})");
constexpr Cause kOldDate = malformed(R"({"$date": a number} needs the lenient option)", OptionId::kLenient);
constexpr Cause kBadBinary = malformed(R"(expected {"$binary": {"base64": ..., "subType": ...}})");
constexpr Cause kBadUuidText = malformed(R"(expected {"$uuid": hexadecimal digits in groups of 8-4-4-4-12})");
constexpr Cause kBadTimestamp = malformed(R"(expected {"$timestamp": {"t": ..., "i": ...}} with unsigned 32-bit integers)");
constexpr Cause kBadRegex = malformed(R"(expected {"$regularExpression": {"pattern": ..., "options": ...}} with no NUL)");
constexpr Cause kBadCode = malformed(R"(expected {"$code": a string}, perhaps with "$scope": an object)");
constexpr Cause kBadSymbol = malformed(R"(expected {"$symbol": a string})");
constexpr Cause kBadPointer = malformed(R"(expected {"$dbPointer": {"$ref": ..., "$id": {"$oid": ...}}})");
constexpr Cause kBadMarker = malformed(R"(expected {"$minKey": 1}, {"$maxKey": 1} or {"$undefined": true})");
// clang-format on

// Returns the values of an object that has exactly these keys, in any order;
// otherwise the views hold errors. Skipping a BEVE container walks it, which
// nested lookalikes would repeat at each level, so a BEVE container may be
// large only as the last member.
template <class... Keys>
std::array<AnyView, sizeof...(Keys)> exactly(AnyView object, Keys... keys) {
  const std::array<std::string_view, sizeof...(Keys)> names = {keys...};
  std::array<AnyView, sizeof...(Keys)> values;
  size_t count = 0;
  for (const auto [key, value] : object.members()) {
    size_t i = 0;
    while (i < names.size() && key != names[i]) ++i;
    if (i == names.size() || values[i].ok() || !value.ok()) return {};
    values[i] = value;
    ++count;
    if (const Node& node = NodeAccess::node(value); node.open_ended()) {
      if (object.size().value_or(0) != names.size()) return {};
      if (count == names.size()) break;
      if (!is_small(node)) return {};
    }
  }
  if (count != names.size()) return {};
  return values;
}

// Builds the bytes of one unwrapped value. Each public method reads one kind of
// wrapper, and returns the value's kind, or kError if the wrapper is malformed.
class ValueMaker {
 public:
  ValueMaker(std::string& bytes, bool lenient)
      : bytes_(bytes), lenient_(lenient) {
    bytes_.clear();
  }

  uint8_t subtype = 0;
  // Set if the object proves to be a query operator, and not a wrapper.
  bool is_ordinary = false;
  bool is_old_spelling = false;
  // Set to report another cause than the wrapper's usual one in kWrappers.
  const Cause* cause = nullptr;

  Kind object_id(AnyView wrapper) {
    return identifier<ObjectId>(only(wrapper, "$oid")) ? Kind::kObjectId
                                                       : Kind::kError;
  }

  Kind uuid(AnyView wrapper) {
    subtype = bson::kUuid;
    return identifier<Uuid>(only(wrapper, "$uuid")) ? Kind::kBinary
                                                    : Kind::kError;
  }

  template <class T>
  Kind number(AnyView wrapper) {
    constexpr bool kIsLong = std::same_as<T, int64_t>;
    constexpr bool kIsInt = std::same_as<T, int32_t>;
    const std::string_view digits =
        text(only(wrapper, kIsInt    ? "$numberInt"
                           : kIsLong ? "$numberLong"
                                     : "$numberDouble"))
            .value_or("");
    const char* const end = digits.data() + digits.size();
    T parsed{};
    const auto [stop, error] = std::from_chars(digits.data(), end, parsed);
    append(parsed);
    return error == std::errc() && stop == end ? kind_of<T>() : Kind::kError;
  }

  Kind decimal(AnyView wrapper) {
    const absl::StatusOr<Decimal128> value =
        Decimal128::parse(text(only(wrapper, "$numberDecimal")).value_or(""));
    if (!value.ok()) return Kind::kError;
    append(value->bits);
    return Kind::kDecimal128;
  }

  Kind date(AnyView wrapper) {
    const AnyView value = only(wrapper, "$date");
    if (value.is_object()) {
      return number<int64_t>(value) == Kind::kError ? Kind::kError
                                                    : Kind::kDateTime;
    }
    std::optional<DateTime> time = parse_date(text(value).value_or(""));
    if (const Result<int64_t> milliseconds = value.get<int64_t>()) {
      cause = &kOldDate;
      is_old_spelling = true;
      if (lenient_) time = DateTime{*milliseconds};
    }
    if (!time) return Kind::kError;
    append(time->milliseconds);
    return Kind::kDateTime;
  }

  Kind binary(AnyView wrapper) {
    std::array<AnyView, 2> parts =
        exactly(only(wrapper, "$binary"), "base64", "subType");
    if (!parts[0].ok()) parts = exactly(wrapper, "$binary", "$type");
    const std::string_view digits = text(parts[1]).value_or("");
    const char* const end = digits.data() + digits.size();
    if (digits.empty() || digits.size() > 2 ||
        std::from_chars(digits.data(), end, subtype, 16).ptr != end) {
      return Kind::kError;
    }
    const std::optional<std::string_view> base64 = text(parts[0]);
    return base64 && absl::Base64Unescape(as_absl(*base64), &bytes_)
               ? Kind::kBinary
               : Kind::kError;
  }

  Kind binary_or_operator(AnyView wrapper) {
    is_ordinary = !exactly(wrapper, "$binary", "$type")[0].ok();
    return is_ordinary ? Kind::kError : binary(wrapper);
  }

  Kind timestamp(AnyView wrapper) {
    for (const AnyView part : exactly(only(wrapper, "$timestamp"), "i", "t")) {
      const Result<uint32_t> value = part.get<uint32_t>();
      if (!value || !part.is_integer()) return Kind::kError;
      append(*value);
    }
    return Kind::kTimestamp;
  }

  Kind regex(AnyView wrapper) {
    return regex_of(
        exactly(only(wrapper, "$regularExpression"), "pattern", "options"));
  }

  Kind regex_or_operator(AnyView wrapper) {
    const Kind kind = lenient_
                          ? regex_of(exactly(wrapper, "$regex", "$options"))
                          : Kind::kError;
    is_ordinary = kind == Kind::kError;
    is_old_spelling = true;
    return kind;
  }

  Kind code(AnyView wrapper) {
    if (copy_text(only(wrapper, "$code"))) return Kind::kCode;
    const auto [source, scope] = exactly(wrapper, "$code", "$scope");
    return scope.is_object() && copy_text(source) ? Kind::kCodeWithScope
                                                  : Kind::kError;
  }

  Kind symbol(AnyView wrapper) {
    return copy_text(only(wrapper, "$symbol")) ? Kind::kSymbol : Kind::kError;
  }

  Kind db_pointer(AnyView wrapper) {
    const auto [collection, id] =
        exactly(only(wrapper, "$dbPointer"), "$ref", "$id");
    const std::optional<std::string_view> name = text(collection);
    if (!name) return Kind::kError;
    bytes_ = bson::db_pointer_bytes(*name, "");
    return object_id(id) == Kind::kError ? Kind::kError : Kind::kDbPointer;
  }

  // NOLINTNEXTLINE(*-static, *-const): it is in the table with the others.
  Kind marker(AnyView wrapper) {
    const auto is_one = [&](const char* key) {
      const AnyView value = only(wrapper, key);
      return value.is_integer() && value.get<int>().value_or(0) == 1;
    };
    if (is_one("$minKey")) return Kind::kMinKey;
    if (is_one("$maxKey")) return Kind::kMaxKey;
    return only(wrapper, "$undefined").get<bool>().value_or(false)
               ? Kind::kUndefined
               : Kind::kError;
  }

 private:
  static AnyView only(AnyView object, const char* key) {
    return exactly(object, key)[0];
  }

  // Returns a string's decoded text, which lasts until the next call, or
  // nullopt for any other value.
  std::optional<std::string_view> text(AnyView value) {
    const Result<std::string_view> decoded = value.get_text(scratch_);
    if (!value.is_string() || !decoded) return std::nullopt;
    return *decoded;
  }

  bool copy_text(AnyView value) {
    const std::optional<std::string_view> decoded = text(value);
    if (decoded) bytes_ += *decoded;
    return decoded.has_value();
  }

  template <class T>
  void append(T value) {
    bytes_.append(to_bytes(value).data(), sizeof(T));
  }

  template <class Id>
  bool identifier(AnyView value) {
    const absl::StatusOr<Id> id = Id::parse(text(value).value_or(""));
    if (id.ok()) bytes_.append(id->bytes.begin(), id->bytes.end());
    return id.ok();
  }

  Kind regex_of(const std::array<AnyView, 2>& parts) {
    for (const AnyView part : parts) {
      const size_t start = bytes_.size();
      if (!copy_text(part) || bytes_.find('\0', start) != std::string::npos) {
        return Kind::kError;
      }
      bytes_ += '\0';
    }
    return Kind::kRegex;
  }

  std::string& bytes_;
  bool lenient_;
  std::string scratch_;
};

// How to read the wrapper that begins with `first_key`, and the cause to report
// if it is malformed.
struct Wrapper {
  std::string_view first_key;
  Kind (ValueMaker::*build)(AnyView);
  const Cause* cause;
};

constexpr std::array<Wrapper, 20> kWrappers = {{
    {"$oid", &ValueMaker::object_id, &kBadOid},
    {"$numberInt", &ValueMaker::number<int32_t>, &kBadInt},
    {"$numberLong", &ValueMaker::number<int64_t>, &kBadLong},
    {"$numberDouble", &ValueMaker::number<double>, &kBadDouble},
    {"$numberDecimal", &ValueMaker::decimal, &kBadDecimal},
    {"$date", &ValueMaker::date, &kBadDate},
    {"$binary", &ValueMaker::binary, &kBadBinary},
    {"$type", &ValueMaker::binary_or_operator, &kBadBinary},
    {"$uuid", &ValueMaker::uuid, &kBadUuidText},
    {"$timestamp", &ValueMaker::timestamp, &kBadTimestamp},
    {"$regularExpression", &ValueMaker::regex, &kBadRegex},
    {"$regex", &ValueMaker::regex_or_operator, &kBadRegex},
    {"$options", &ValueMaker::regex_or_operator, &kBadRegex},
    {"$code", &ValueMaker::code, &kBadCode},
    {"$scope", &ValueMaker::code, &kBadCode},
    {"$symbol", &ValueMaker::symbol, &kBadSymbol},
    {"$dbPointer", &ValueMaker::db_pointer, &kBadPointer},
    {"$minKey", &ValueMaker::marker, &kBadMarker},
    {"$maxKey", &ValueMaker::marker, &kBadMarker},
    {"$undefined", &ValueMaker::marker, &kBadMarker},
}};

const Wrapper* wrapper_for(std::string_view key) {
  if (!key.starts_with('$')) return nullptr;
  const auto* const found =
      std::ranges::find(kWrappers, key, &Wrapper::first_key);
  return found == kWrappers.end() ? nullptr : found;
}

}  // namespace

bool is_wrapper_key(std::string_view key) {
  return wrapper_for(key) != nullptr;
}

bool is_small(Node value) {
  constexpr size_t kSmall = 256;
  if (value.size() <= kSmall) return true;
  if (!value.open_ended()) return false;
  value.end = value.begin + kSmall;
  return Navigator<AnyFormat>::byte_size(value).ok();
}

bool is_sound_scalar(const Node& unwrapped) {
  return unwrapped.ok() && !is_container(unwrapped.kind()) &&
         unwrapped.kind() != Kind::kCodeWithScope && !check_scalar(unwrapped);
}

Node WrapperReader::unwrap_if_scalar(const Node& value) {
  if (value.format() == Format::kBson) return value;
  const Node unwrapped = unwrap(value);
  return is_sound_scalar(unwrapped) ? unwrapped : value;
}

Node WrapperReader::unwrap(const Node& object) {
  was_old_spelling_ = false;
  if (object.kind() != Kind::kObject) return object;
  const auto view = NodeAccess::wrap<AnyView>(object);
  const auto unwrapped = [&](Kind kind, uint8_t subtype) {
    Node value = Node::of(kind, bytes_, subtype);
    value.origin = Origin(value.begin, view.offset());
    return value;
  };
  ObjectId id;
  bool is_id = false;
  const Wrapper* const wrapper =
      dispatch(object.format(), [&]<class F>(F) -> const Wrapper* {
        is_id = read_wrapped_id<F>(object, id) != nullptr;
        Cursor cursor = F::enter(object);
        if (is_id || !F::advance(cursor)) return nullptr;
        const Node key = F::read_key(cursor);
        return wrapper_for(is_literal_text(key.kind())
                               ? key.bytes()
                               : decode_text(key, bytes_).value_or(""));
      });
  if (is_id) {
    bytes_ = Bytes(id.bytes).chars();
    return unwrapped(Kind::kObjectId, 0);
  }
  if (wrapper == nullptr) return object;

  ValueMaker maker(bytes_, lenient_);
  const Kind kind = (maker.*wrapper->build)(view);
  if (maker.is_ordinary) return object;
  was_old_spelling_ = maker.is_old_spelling;
  if (kind == Kind::kError) {
    return object.fail({maker.cause != nullptr ? maker.cause : wrapper->cause,
                        object.start()});
  }
  return unwrapped(kind, maker.subtype);
}

}  // namespace docpeek::internal

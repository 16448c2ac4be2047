#include "docpeek/internal/value/wrapper_reader.h"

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
#include "docpeek/internal/lookup/walk.h"
#include "docpeek/internal/value/check.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/typed_array.h"
#include "docpeek/view.h"
#include "src/core/value/date_text.h"
#include "src/core/value/read_chars.h"

namespace docpeek::internal {
namespace {

// clang-format off
constexpr Cause kBadOid = malformed(R"(expected {"$oid": 24 hexadecimal digits})");
constexpr Cause kBadInt = malformed(R"(expected {"$numberInt": a string with a 32-bit integer})");
constexpr Cause kBadLong = malformed(R"(expected {"$numberLong": a string with a 64-bit integer})");
constexpr Cause kBadDouble = malformed(R"(expected {"$numberDouble": a string with a decimal number, NaN, Infinity or -Infinity})");
constexpr Cause kBadDecimal = malformed(R"(expected {"$numberDecimal": a string that a decimal128 holds exactly})");
constexpr Cause kBadDate = malformed(R"(expected {"$date": ISO 8601 to the millisecond, or {"$numberLong": ...}})");
constexpr Cause kOldDate = malformed(R"({"$date": a number} needs the lenient option)", OptionId::kLenient);
constexpr Cause kBadBinary = malformed(R"(expected {"$binary": {"base64": ..., "subType": ...}})");
constexpr Cause kOldBinary = malformed(R"({"$binary": a string} needs the lenient option)", OptionId::kLenient);
constexpr Cause kBadUuidText = malformed(R"(expected {"$uuid": hexadecimal digits in groups of 8-4-4-4-12})");
constexpr Cause kBadTimestamp = malformed(R"(expected {"$timestamp": {"t": ..., "i": ...}} with unsigned 32-bit integers)");
constexpr Cause kBadRegex = malformed(R"(expected {"$regularExpression": {"pattern": ..., "options": ...}} with no NUL)");
constexpr Cause kBadCode = malformed(R"(expected {"$code": a string}, perhaps with "$scope": an object)");
constexpr Cause kBadSymbol = malformed(R"(expected {"$symbol": a string})");
constexpr Cause kBadPointer = malformed(R"(expected {"$dbPointer": {"$ref": ..., "$id": {"$oid": ...}}})");
constexpr Cause kBadMarker = malformed(R"(expected {"$minKey": 1}, {"$maxKey": 1} or {"$undefined": true})");
// clang-format on

// Whether an open-ended value ends within a few bytes. The test is O(1).
bool is_small(Node value) {
  constexpr size_t kSmall = 256;
  value.end = value.begin + std::min(value.size(), kSmall);
  return Navigator<AnyFormat>::byte_size(value).ok();
}

// Returns the values of an object that has exactly these keys, in any order;
// otherwise the views hold errors. Skipping a BEVE container walks it, which
// nested lookalikes would repeat at each level, so a BEVE container may be
// large only as the last member.
template <class... Keys>
std::array<AnyView, sizeof...(Keys)> exact_members(AnyView object,
                                                   Keys... keys) {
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

// Whether `text` is how Extended JSON spells a double. from_chars also takes
// "inf", "nan(x)" and their like.
bool is_double_text(std::string_view text) {
  return text == "NaN" || text == "Infinity" || text == "-Infinity" ||
         text.find_first_not_of("0123456789+-.eE") == std::string_view::npos;
}

// The Visitor that ends the walk at the first wrapper.
struct WrapperFinder {
  Fault open(const Node& container) {
    const bool is_wrapper =
        reader.resolve(container).kind() != container.kind();
    return {is_wrapper ? &kNotObject : nullptr, container.start()};
  }
  static Fault scalar(const Node& /*value*/) { return {}; }
  static Fault key(const Node& /*key*/) { return {}; }
  static void close(Kind /*container*/) {}
  static bool skips_elements(const Node& /*array*/) { return true; }

  WrapperReader reader;
};

}  // namespace

bool holds_wrapper(const Node& value) {
  WrapperFinder finder;
  return !walk(value, finder).ok();
}

// Builds the bytes of the value that one wrapper stands for. Each reading
// method handles one sort of wrapper, and returns the value's kind, or kError
// if the wrapper is malformed.
class WrapperReader::Converter {
 public:
  // How to read the wrapper that begins with `first_key`.
  struct Row {
    std::string_view first_key;
    Kind (Converter::*read)();
    // The kind of value that it gives. kCode also covers code with a scope.
    Kind kind;
    // What to report if the wrapper is malformed. It is null for a key that is
    // also a query operator, whose object is then an ordinary one.
    const Cause* cause;
  };

  static const Row* row_for(std::string_view key) {
    using enum Kind;
    static constexpr std::array<Row, 20> kRows = {{
        {"$oid", &Converter::object_id, kObjectId, &kBadOid},
        {"$date", &Converter::date, kDateTime, &kBadDate},
        {"$numberInt", &Converter::number<int32_t>, kInt32, &kBadInt},
        {"$numberLong", &Converter::number<int64_t>, kInt64, &kBadLong},
        {"$numberDouble", &Converter::number<double>, kFloat64, &kBadDouble},
        {"$numberDecimal", &Converter::decimal, kDecimal128, &kBadDecimal},
        {"$binary", &Converter::binary, kBinary, &kBadBinary},
        {"$type", &Converter::binary_with_type, kBinary, nullptr},
        {"$uuid", &Converter::uuid, kBinary, &kBadUuidText},
        {"$timestamp", &Converter::timestamp, kTimestamp, &kBadTimestamp},
        {"$regularExpression", &Converter::regex, kRegex, &kBadRegex},
        {"$regex", &Converter::old_regex, kRegex, nullptr},
        {"$options", &Converter::old_regex, kRegex, nullptr},
        {"$code", &Converter::code, kCode, &kBadCode},
        {"$scope", &Converter::code_with_scope, kCode, &kBadCode},
        {"$symbol", &Converter::symbol, kSymbol, &kBadSymbol},
        {"$dbPointer", &Converter::db_pointer, kDbPointer, &kBadPointer},
        {"$minKey", &Converter::extreme<kMinKey>, kMinKey, &kBadMarker},
        {"$maxKey", &Converter::extreme<kMaxKey>, kMaxKey, &kBadMarker},
        {"$undefined", &Converter::undefined, kUndefined, &kBadMarker},
    }};
    if (!key.starts_with('$')) return nullptr;
    const auto* const found = std::ranges::find(kRows, key, &Row::first_key);
    return found == kRows.end() ? nullptr : found;
  }

  Converter(WrapperReader& reader, const Node& wrapper)
      : reader_(reader), wrapper_(NodeAccess::wrap<AnyView>(wrapper)) {}

  // Returns the value that the object stands for, the object itself if it is an
  // ordinary one, or an error.
  Node make(Kind first, Kind last) {
    const Node& object = NodeAccess::node(wrapper_);
    const Row* const row = dispatch(
        object.format(), [&]<class F>(F) { return read_first_member<F>(); });
    if (row == nullptr || !is_between(row->kind, first, last)) return object;
    reader_.bytes_.clear();
    cause_ = row->cause;
    const Kind kind = (this->*row->read)();
    if (kind == Kind::kError) {
      return cause_ != nullptr ? object.fail({cause_, object.start()}) : object;
    }
    Node value = Node::of(
        kind,
        fixed_size_ > 0 ? std::string_view(reader_.fixed_.data(), fixed_size_)
                        : reader_.bytes_,
        subtype_);
    value.origin = Origin(value.begin, wrapper_.offset());
    if (const Fault fault =
            kind == Kind::kBinary ? check_scalar(value) : Fault()) {
      return object.fail({fault.cause, object.start()});
    }
    return value;
  }

 private:
  // Returns the row for the object's first key, if it has one, and sets
  // `sole_value_` if that member is the only one.
  template <class F>
  const Row* read_first_member() {
    Cursor cursor = F::enter(NodeAccess::node(wrapper_));
    if (!F::advance(cursor)) return nullptr;
    const Node key = F::read_key(cursor);
    if (!key.ok()) return nullptr;
    if (!is_literal_text(key.kind())) reader_.bytes_read_ += key.size();
    const Row* const row = row_for(
        is_literal_text(key.kind()) ? key.bytes()
                                    : decode_text(key, scratch_).value_or(""));
    if (row == nullptr) return nullptr;
    const Node value = F::read_value(cursor);
    if (value.ok() && !F::advance(cursor)) {
      sole_value_ = NodeAccess::wrap<AnyView>(value);
    }
    return row;
  }

  static Kind kind_if(bool is_well_formed, Kind kind) {
    return is_well_formed ? kind : Kind::kError;
  }

  Kind object_id() {
    ObjectId id;
    const bool ok = read_hex_bytes(text(sole_value_).value_or(""), id.bytes);
    append(Bytes(id.bytes).chars());
    return kind_if(ok, Kind::kObjectId);
  }

  Kind uuid() {
    subtype_ = bson::kUuid;
    const absl::StatusOr<Uuid> id = Uuid::parse(text(sole_value_).value_or(""));
    if (id.ok()) append(Bytes(id->bytes).chars());
    return kind_if(id.ok(), Kind::kBinary);
  }

  template <class T>
  Kind number() {
    const std::string_view digits = text(sole_value_).value_or("");
    const char* const end = digits.data() + digits.size();
    T parsed{};
    const auto [stop, error] = read_chars(digits, parsed);
    append_number(parsed);
    return kind_if(error == std::errc() && stop == end &&
                       (std::integral<T> || is_double_text(digits)),
                   kind_of<T>());
  }

  Kind decimal() {
    const absl::StatusOr<Decimal128> value =
        Decimal128::parse(text(sole_value_).value_or(""));
    if (value.ok()) append_number(value->bits);
    return kind_if(value.ok(), Kind::kDecimal128);
  }

  Kind date() {
    if (sole_value_.is_object()) {
      sole_value_ = exact_members(sole_value_, "$numberLong")[0];
      return kind_if(number<int64_t>() != Kind::kError, Kind::kDateTime);
    }
    std::optional<DateTime> time;
    if (sole_value_.is_string()) {
      time = parse_date(text(sole_value_).value_or(""));
    } else if (const Result<int64_t> milliseconds =
                   integer<int64_t>(sole_value_);
               milliseconds && allows_old_spelling(kOldDate)) {
      time = DateTime{*milliseconds};
    }
    if (time) append_number(time->milliseconds);
    return kind_if(time.has_value(), Kind::kDateTime);
  }

  Kind binary() {
    if (!sole_value_.ok()) return binary_with_type();
    if (sole_value_.is_string()) {
      return allows_old_spelling(kOldBinary) ? base64(sole_value_)
                                             : Kind::kError;
    }
    return binary_of(exact_members(sole_value_, "base64", "subType"));
  }

  Kind binary_with_type() {
    const std::array<AnyView, 2> parts =
        exact_members(wrapper_, "$binary", "$type");
    if (parts[0].ok()) cause_ = &kBadBinary;
    return binary_of(parts);
  }

  Kind binary_of(const std::array<AnyView, 2>& bytes_and_subtype) {
    const std::string_view digits = text(bytes_and_subtype[1]).value_or("");
    const char* const end = digits.data() + digits.size();
    if (digits.empty() || digits.size() > 2 ||
        std::from_chars(digits.data(), end, subtype_, 16).ptr != end) {
      return Kind::kError;
    }
    return base64(bytes_and_subtype[0]);
  }

  Kind base64(AnyView value) {
    const std::optional<std::string_view> encoded = checked_text(value);
    return kind_if(
        encoded && absl::Base64Unescape(as_absl(*encoded), &reader_.bytes_),
        Kind::kBinary);
  }

  Kind timestamp() {
    for (const AnyView part : exact_members(sole_value_, "i", "t")) {
      const Result<uint32_t> value = integer<uint32_t>(part);
      if (!value || !part.is_integer()) return Kind::kError;
      append_number(*value);
    }
    return Kind::kTimestamp;
  }

  Kind regex() {
    return regex_of(exact_members(sole_value_, "pattern", "options"));
  }

  Kind old_regex() {
    if (!reader_.lenient_) return Kind::kError;
    reader_.was_old_spelling_ = true;
    return regex_of(exact_members(wrapper_, "$regex", "$options"));
  }

  Kind regex_of(const std::array<AnyView, 2>& pattern_and_options) {
    for (const AnyView part : pattern_and_options) {
      const std::optional<std::string_view> piece = checked_text(part);
      if (!piece || piece->find('\0') != std::string_view::npos) {
        return Kind::kError;
      }
      reader_.bytes_.append(*piece).push_back('\0');
    }
    return Kind::kRegex;
  }

  Kind code() {
    return sole_value_.ok() ? text_as(Kind::kCode) : code_with_scope();
  }
  Kind symbol() { return text_as(Kind::kSymbol); }

  Kind text_as(Kind kind) {
    const std::optional<std::string_view> content = checked_text(sole_value_);
    if (content) reader_.bytes_ = *content;
    return kind_if(content.has_value(), kind);
  }

  Kind code_with_scope() {
    const auto [source, scope] = exact_members(wrapper_, "$code", "$scope");
    const std::optional<std::string_view> content = checked_text(source);
    if (!content || !scope.is_object()) return Kind::kError;
    reader_.bytes_ = bson::string_bytes(*content);
    return Kind::kCodeWithScope;
  }

  Kind db_pointer() {
    const auto [collection, wrapped_id] =
        exact_members(sole_value_, "$ref", "$id");
    ObjectId id;
    if (!read_hex_bytes(text(exact_members(wrapped_id, "$oid")[0]).value_or(""),
                        id.bytes)) {
      return Kind::kError;
    }
    const std::optional<std::string_view> name = checked_text(collection);
    if (name) {
      reader_.bytes_ = bson::db_pointer_bytes(*name, Bytes(id.bytes).chars());
    }
    return kind_if(name.has_value(), Kind::kDbPointer);
  }

  template <Kind K>
  Kind extreme() {
    return kind_if(
        sole_value_.is_integer() && integer<int>(sole_value_).value_or(0) == 1,
        K);
  }

  // NOLINTNEXTLINE(*-const): it is in the table with the others.
  Kind undefined() {
    return kind_if(sole_value_.get<bool>().value_or(false), Kind::kUndefined);
  }

  // Notes an old spelling, and returns whether it is accepted. If it is not,
  // `refusal` is what will be reported.
  bool allows_old_spelling(const Cause& refusal) {
    reader_.was_old_spelling_ = true;
    if (!reader_.lenient_) cause_ = &refusal;
    return reader_.lenient_;
  }

  // Reads a number that is stored as one. get<T>() alone would also read a
  // wrapper, and so could recurse without bound.
  template <class T>
  Result<T> integer(AnyView value) {
    const Node& node = NodeAccess::node(value);
    if (!value.is_number()) return node.mismatch_error(kNotNumber);
    reader_.bytes_read_ += node.size();
    return value.get<T>();
  }

  // Returns a string's decoded text, which lasts until the next call, or
  // nullopt for any other value.
  std::optional<std::string_view> text(AnyView value) {
    if (!value.is_string()) return std::nullopt;
    const Node& node = NodeAccess::node(value);
    reader_.bytes_read_ += node.size();
    if (is_literal_text(node.kind())) return node.bytes();
    const Result<std::string_view> decoded = decode_text(node, scratch_);
    return decoded ? std::optional(*decoded) : std::nullopt;
  }

  // Returns text() unless the string holds a character that it should have
  // escaped. UTF-8 is not checked, as it is not when BSON is read.
  std::optional<std::string_view> checked_text(AnyView value) {
    const std::optional<std::string_view> decoded = text(value);
    const Node& node = NodeAccess::node(value);
    return decoded && node.kind() != Kind::kText &&
                   check_text(node.bytes(), node.kind()).cause == &kUnescaped
               ? std::nullopt
               : decoded;
  }

  void append(std::string_view bytes) {
    fixed_size_ += bytes.copy(reader_.fixed_.data() + fixed_size_,
                              reader_.fixed_.size() - fixed_size_);
  }

  template <class T>
  void append_number(T value) {
    append({to_bytes(value).data(), sizeof(T)});
  }

  WrapperReader& reader_;
  AnyView wrapper_;
  // The value of the wrapper's member, if it has just one.
  AnyView sole_value_;
  const Cause* cause_ = nullptr;
  uint8_t subtype_ = 0;
  size_t fixed_size_ = 0;
  std::string scratch_;
};

bool WrapperReader::is_first_key(std::string_view key) {
  return Converter::row_for(key) != nullptr;
}

bool WrapperReader::is_reserved_key(std::string_view key) {
  const Converter::Row* const row = Converter::row_for(key);
  return row != nullptr && row->cause != nullptr;
}

Node WrapperReader::parse(const Node& object, Kind first, Kind last) {
  was_old_spelling_ = false;
  if (object.kind() != Kind::kObject) return object;
  return Converter(*this, object).make(first, last);
}

Node WrapperReader::resolve_object(Node object, Kind first, Kind last) {
  if (!dispatch(object.format(),
                [&]<class F>(F) { return may_be_wrapper<F>(object); })) {
    return object;
  }
  const Node value = parse(object, first, last);
  return value.ok() ? value : object;
}

}  // namespace docpeek::internal

// Writes the values that JSON has no type for: as wrappers of MongoDB Extended
// JSON v2, objects such as {"$oid": "..."}, or in plain form.

#ifndef DOCPEEK_SRC_JSON_EXTENDED_WRAPPER_WRITER_H_
#define DOCPEEK_SRC_JSON_EXTENDED_WRAPPER_WRITER_H_

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "docpeek/bson/values.h"
#include "docpeek/internal/value/getter.h"
#include "docpeek/json_mode.h"
#include "src/core/value/date_text.h"
#include "src/core/value/regex_options.h"
#include "src/json/extended/digits.h"
#include "src/json/extended/number_text.h"

namespace docpeek::internal {

// What a WrapperWriter writes to: an output that takes JSON's own types. Only
// text() is given bytes of the input, so only it can return a Fault.
template <class Out>
concept JsonOutput = requires(Out& out, std::string_view text) {
  out.begin_object();
  out.end_object();
  out.name(text);     // A key that needs no escaping.
  out.word(text);     // A string that needs no escaping.
  out.literal(text);  // A number, true, false or null.
  { out.text(text) } -> std::same_as<Fault>;
};

// Writes numbers and BSON's own types to `Out`, as the JsonMode spells them.
template <JsonOutput Out>
class WrapperWriter {
 public:
  WrapperWriter(Out& out, JsonMode mode, bool uuid_as_text = false,
                std::optional<UuidOrder> legacy_uuids = std::nullopt)
      : out_(out),
        mode_(mode),
        uuid_as_text_(uuid_as_text),
        legacy_uuids_(legacy_uuids) {}

  // Writes an integer or a float.
  Fault number(const Node& node) {
    if (const Fault fault = number_.spell(node)) return fault;
    if (!number_.is_finite()) {
      not_finite("$numberDouble", number_.text());
    } else if (plain() && std::isinf(spelled_double(node).value_or(0))) {
      out_.literal("null");  // SQLite's 9e999.
    } else if (mode_ != JsonMode::kCanonical) {
      out_.literal(number_.text());
    } else if (is_integer(node.kind())) {
      canonical_integer(node);
    } else {
      canonical_float(node);
    }
    return {};
  }

  // Writes a value of a type that only BSON has, other than code with a scope.
  Fault bson_value(const Node& node) {
    switch (node.kind()) {
      case Kind::kObjectId:
        object_id(node.bytes());
        return {};
      case Kind::kDateTime:
        date(get<DateTime>(node));
        return {};
      case Kind::kDecimal128:
        decimal(get<Decimal128>(node));
        return {};
      case Kind::kBinary:
        if (const std::optional<Uuid> id = uuid_to_spell(node)) {
          wrapped_word("$uuid", id->to_string());
        } else {
          binary(get<Binary>(node));
        }
        return {};
      case Kind::kTimestamp:
        timestamp(get<Timestamp>(node));
        return {};
      case Kind::kRegex:
        return regex(get<Regex>(node));
      case Kind::kDbPointer:
        return db_pointer(node);
      case Kind::kCode:
        return wrapped_text("$code", node.bytes());
      case Kind::kSymbol:
        return wrapped_text("$symbol", node.bytes());
      case Kind::kUndefined:
        wrapped_literal("$undefined", plain() ? "null" : "true");
        return {};
      default:
        extreme_key(node.kind() == Kind::kMinKey);
        return {};
    }
  }

  // Writes an ObjectId, given its twelve bytes.
  void object_id(std::string_view id) {
    std::array<char, 2 * bson::kObjectIdSize> text{};
    wrapped_word("$oid", {text.data(), write_object_id(text.data(), id)});
  }

  // Writes code and opens its scope. The caller writes the scope's members, and
  // then calls end_code_with_scope().
  Fault begin_code_with_scope(std::string_view source) {
    out_.begin_object();
    dollar_name("$code");
    if (const Fault fault = out_.text(source)) return fault;
    dollar_name("$scope");
    out_.begin_object();
    return {};
  }
  void end_code_with_scope() {
    out_.end_object();
    out_.end_object();
  }

 private:
  // Reads a T with no check, for types that cannot fail once the kind is right.
  template <class T>
  static T get(const Node& node) {
    return *Getter<T>::get(node);
  }

  std::optional<Uuid> uuid_to_spell(const Node& binary) const {
    if (binary.detail() == bson::kLegacyUuid && legacy_uuids_) {
      return Uuid::from_legacy(binary.bytes(), *legacy_uuids_);
    }
    const Result<Uuid> id = Getter<Uuid>::get(binary);
    return id && uuid_as_text_ ? std::optional(*id) : std::nullopt;
  }

  bool plain() const { return mode_ == JsonMode::kPlain; }

  // begin_wrapper() writes `{"$name":` before a value, and end_wrapper() the
  // `}` after it. In plain mode they write nothing.
  DOCPEEK_INLINE void begin_wrapper(std::string_view name) {
    if (plain()) return;
    out_.begin_object();
    out_.name(name);
  }
  DOCPEEK_INLINE void end_wrapper() {
    if (!plain()) out_.end_object();
  }

  void dollar_name(std::string_view name) {
    out_.name(name.substr(plain() ? 1 : 0));
  }

  DOCPEEK_INLINE void wrapped_word(std::string_view name,
                                   std::string_view word) {
    begin_wrapper(name);
    out_.word(word);
    end_wrapper();
  }

  void wrapped_literal(std::string_view name, std::string_view literal) {
    begin_wrapper(name);
    out_.literal(literal);
    end_wrapper();
  }

  Fault wrapped_text(std::string_view name, std::string_view text) {
    begin_wrapper(name);
    const Fault fault = out_.text(text);
    end_wrapper();
    return fault;
  }

  void not_finite(std::string_view name, std::string_view word) {
    if (plain()) {
      out_.literal("null");
    } else {
      wrapped_word(name, word);
    }
  }

  // Writes $numberInt if the stored width is at most 32 bits, or it is text,
  // and the value fits int32; otherwise $numberLong. What exceeds int64 has no
  // wrapper, and keeps its digits.
  void canonical_integer(const Node& node) {
    if (width(node.kind()) <= sizeof(int32_t) &&
        Getter<int32_t>::get(node).ok()) {
      wrapped_word("$numberInt", number_.text());
    } else if (Getter<int64_t>::get(node).ok()) {
      wrapped_word("$numberLong", number_.text());
    } else {
      out_.literal(number_.text());
    }
  }

  // Writes $numberDouble. A number outside a double's range has no wrapper, and
  // keeps its digits, except that SQLite's 9e999 reads as infinity.
  void canonical_float(const Node& node) {
    const Result<double> value = Getter<double>::get(node);
    if (!value.ok() || underflows_double(node, *value)) {
      out_.literal(number_.text());
    } else if (std::isinf(*value)) {
      wrapped_word("$numberDouble", *value < 0 ? "-Infinity" : "Infinity");
    } else {
      wrapped_word("$numberDouble", number_.text());
    }
  }

  void date(DateTime time) {
    begin_wrapper("$date");
    if (mode_ != JsonMode::kCanonical && has_relaxed_date_text(time)) {
      std::array<char, kRoomForDigits> text{};
      out_.word({text.data(), write_date(text.data(), time.milliseconds)});
    } else if (plain()) {
      out_.word(date_text(time));
    } else {
      wrapped_word("$numberLong", absl::StrCat(time.milliseconds));
    }
    end_wrapper();
  }

  void decimal(Decimal128 value) {
    if (value.is_nan() || value.is_infinite()) {
      not_finite("$numberDecimal", value.to_string());
    } else if (plain()) {
      out_.literal(value.to_string());
    } else {
      wrapped_word("$numberDecimal", value.to_string());
    }
  }

  void binary(const Binary& value) {
    const std::string base64 = absl::Base64Escape(as_absl(value.bytes));
    if (plain()) {
      out_.word(base64);
      return;
    }
    begin_wrapper("$binary");
    out_.begin_object();
    out_.name("base64");
    out_.word(base64);
    out_.name("subType");
    out_.word(absl::StrCat(absl::Hex(value.subtype, absl::kZeroPad2)));
    out_.end_object();
    end_wrapper();
  }

  void timestamp(Timestamp value) {
    begin_wrapper("$timestamp");
    out_.begin_object();
    out_.name("t");
    out_.literal(absl::StrCat(value.seconds));
    out_.name("i");
    out_.literal(absl::StrCat(value.increment));
    out_.end_object();
    end_wrapper();
  }

  Fault regex(const Regex& value) {
    std::string options(value.options);
    sort_regex_options(options);
    begin_wrapper("$regularExpression");
    out_.begin_object();
    out_.name("pattern");
    if (const Fault fault = out_.text(value.pattern)) return fault;
    out_.name("options");
    // Pass the input's own bytes unless sorting changed them, since a Fault
    // must point into the input. Only ASCII is sorted, and that cannot fail.
    if (const Fault fault =
            out_.text(options == value.options ? value.options : options)) {
      return fault;
    }
    out_.end_object();
    end_wrapper();
    return {};
  }

  Fault db_pointer(const Node& node) {
    const Result<DbPointer> value = Getter<DbPointer>::get(node);
    if (!value.ok()) return {&bson::kBadString, node.start()};
    begin_wrapper("$dbPointer");
    out_.begin_object();
    dollar_name("$ref");
    if (const Fault fault = out_.text(value->collection)) return fault;
    dollar_name("$id");
    object_id(Bytes(value->id.bytes).chars());
    out_.end_object();
    end_wrapper();
    return {};
  }

  void extreme_key(bool is_min) {
    if (plain()) {
      out_.word(is_min ? "MinKey" : "MaxKey");
    } else {
      wrapped_literal(is_min ? "$minKey" : "$maxKey", "1");
    }
  }

  Out& out_;
  JsonMode mode_;
  bool uuid_as_text_;
  std::optional<UuidOrder> legacy_uuids_;
  NumberText number_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_EXTENDED_WRAPPER_WRITER_H_

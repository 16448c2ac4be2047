// Typed access to the types that only BSON has, through View::get<T>().
//
//   auto id = doc["_id"].get<docpeek::ObjectId>();
//   auto created = doc["created"].get<absl::Time>();
//
// T is ObjectId, Uuid, Decimal128 or a struct below. A datetime also reads as
// an absl::Time, and as a time point of std::chrono::system_clock if that holds
// it exactly (else kOutOfRange). A symbol reads as a string. Undefined, min key
// and max key have only a logical_type().
//
// In JSONB and BEVE these types are read from their Extended JSON wrappers,
// such as {"$oid": "..."}. A T that points into the buffer gives kNeedsDecoding
// where the wrapper has no such bytes: Binary (use Blob), CodeWithScope, and
// text with escapes.

#ifndef DOCPEEK_BSON_VALUES_H_
#define DOCPEEK_BSON_VALUES_H_

#include <chrono>
#include <compare>
#include <cstdint>
#include <iosfwd>
#include <optional>
#include <ratio>
#include <string>
#include <string_view>

#include "absl/numeric/int128.h"
#include "absl/time/time.h"
#include "docpeek/bson/decimal128.h"
#include "docpeek/bson/identifiers.h"
#include "docpeek/internal/base/hash_of_bytes.h"
#include "docpeek/internal/base/stringify.h"
#include "docpeek/internal/value/getter.h"
#include "docpeek/result.h"
#include "docpeek/view.h"

namespace docpeek {

// A BSON datetime. View::get<T>() also reads one as an absl::Time.
struct DateTime {
  int64_t milliseconds = 0;  // Since 1970 in UTC; may be negative.

  friend std::strong_ordering operator<=>(const DateTime&,
                                          const DateTime&) = default;

  DOCPEEK_STRINGIFY(DateTime)
};

// A BSON timestamp, which is MongoDB's replication clock. For an ordinary point
// in time, see DateTime.
struct Timestamp {
  uint32_t seconds = 0;
  uint32_t increment = 0;

  friend std::strong_ordering operator<=>(const Timestamp&,
                                          const Timestamp&) = default;

  DOCPEEK_STRINGIFY(Timestamp)
};

// BSON binary data with its subtype. `bytes` points into the buffer; a Blob
// owns a copy.
struct Binary {
  uint8_t subtype = 0;
  std::string_view bytes;  // In subtype 2, without its inner length.

  friend bool operator==(const Binary&, const Binary&) = default;

  DOCPEEK_STRINGIFY(Binary)
};

// BSON binary that owns its bytes. Unlike Binary, a Blob can also be read from
// the base64 in an Extended JSON wrapper, {"$binary": ...}.
struct Blob {
  uint8_t subtype = 0;
  std::string bytes;

  friend bool operator==(const Blob&, const Blob&) = default;

  DOCPEEK_STRINGIFY(Blob)
};

// A BSON regular expression, as text that points into the buffer.
struct Regex {
  std::string_view pattern;
  std::string_view options;  // The flags, in their stored order.

  friend bool operator==(const Regex&, const Regex&) = default;

  DOCPEEK_STRINGIFY(Regex)
};

// BSON's JavaScript code. `source` points into the buffer.
struct Code {
  std::string_view source;

  friend bool operator==(const Code&, const Code&) = default;

  DOCPEEK_STRINGIFY(Code)
};

// BSON's JavaScript code with a scope, which is a document of its variables.
// Both fields point into the buffer.
struct CodeWithScope {
  std::string_view source;
  BsonView scope;

  DOCPEEK_STRINGIFY(CodeWithScope)
};

// BSON's deprecated reference to a document in a collection. `collection`
// points into the buffer.
struct DbPointer {
  std::string_view collection;
  ObjectId id;

  friend bool operator==(const DbPointer&, const DbPointer&) = default;

  DOCPEEK_STRINGIFY(DbPointer)
};

// BSON's deprecated undefined value, to give to a Writer. A view shows it only
// as Type::kUndefined.
struct Undefined {
  friend bool operator==(Undefined, Undefined) = default;

  DOCPEEK_STRINGIFY(Undefined)
};
// BSON's min key, which MongoDB sorts before all values, to give to a Writer. A
// view shows it only as Type::kMinKey.
struct MinKey {
  friend bool operator==(MinKey, MinKey) = default;

  DOCPEEK_STRINGIFY(MinKey)
};
// BSON's max key, which MongoDB sorts after all values, to give to a Writer. A
// view shows it only as Type::kMaxKey.
struct MaxKey {
  friend bool operator==(MaxKey, MaxKey) = default;

  DOCPEEK_STRINGIFY(MaxKey)
};
// BSON's deprecated symbol, to give to a Writer. A view shows it as
// Type::kSymbol, and reads it as a string.
struct Symbol {
  std::string_view name;

  friend bool operator==(const Symbol&, const Symbol&) = default;

  DOCPEEK_STRINGIFY(Symbol)
};

// These print for people, much as MongoDB's shell does: 2024-03-13T12:57:20Z,
// Timestamp(1, 2), /a/i. Printing a CodeWithScope needs //:to_json.
std::ostream& operator<<(std::ostream& out, const DateTime& value);
std::ostream& operator<<(std::ostream& out, const Timestamp& value);
std::ostream& operator<<(std::ostream& out, const Binary& value);
std::ostream& operator<<(std::ostream& out, const Blob& value);
std::ostream& operator<<(std::ostream& out, const Regex& value);
std::ostream& operator<<(std::ostream& out, const Code& value);
std::ostream& operator<<(std::ostream& out, const CodeWithScope& value);
std::ostream& operator<<(std::ostream& out, const DbPointer& value);
std::ostream& operator<<(std::ostream& out, const Undefined& value);
std::ostream& operator<<(std::ostream& out, const MinKey& value);
std::ostream& operator<<(std::ostream& out, const MaxKey& value);
std::ostream& operator<<(std::ostream& out, const Symbol& value);

namespace internal {

inline constexpr Cause kTimeDoesNotFit{
    ErrorCode::kOutOfRange, "the time point cannot hold this datetime exactly"};

// clang-format off
template <> struct Getter<ObjectId> { static Result<ObjectId> get(Node node); };
template <> struct Getter<Uuid> { static Result<Uuid> get(Node node); };
template <> struct Getter<Decimal128> { static Result<Decimal128> get(Node node); };
template <> struct Getter<DateTime> { static Result<DateTime> get(Node node); };
template <> struct Getter<absl::Time> { static Result<absl::Time> get(Node node); };
template <> struct Getter<Timestamp> { static Result<Timestamp> get(Node node); };
template <> struct Getter<Binary> { static Result<Binary> get(Node node); };
template <> struct Getter<Blob> { static Result<Blob> get(Node node); };
template <> struct Getter<Regex> { static Result<Regex> get(Node node); };
template <> struct Getter<Code> { static Result<Code> get(Node node); };
template <> struct Getter<CodeWithScope> { static Result<CodeWithScope> get(Node node); };
template <> struct Getter<DbPointer> { static Result<DbPointer> get(Node node); };
// clang-format on

// A value of one of these types equals a view that reads as it.
template <OneOf<ObjectId, Uuid, DateTime, Timestamp, absl::Time> T>
struct Equal<T> {
  static bool test(const Node& node, const T& value) {
    const Result<T> stored = Getter<T>::get(node);
    return stored.ok() && *stored == value;
  }
};

template <>
struct Equal<Decimal128> {
  static bool test(const Node& node, Decimal128 number) {
    return equals_fixed(node, Kind::kDecimal128, number.bits);
  }
};

template <OneOf<Binary, Blob> T>
struct Equal<T> {
  static bool test(const Node& node, const T& binary) {
    return equals_scalar(node, Kind::kBinary, binary.bytes, binary.subtype);
  }
};

// Reads a datetime as a std::chrono time point. One with an integer count must
// hold the datetime exactly.
template <class Duration>
struct Getter<std::chrono::sys_time<Duration>> {
  using TimePoint = std::chrono::sys_time<Duration>;
  using Count = typename Duration::rep;

  static Result<TimePoint> get(const Node& node) {
    const Result<DateTime> time = Getter<DateTime>::get(node);
    if (!time.ok()) return time.error();
    if constexpr (std::chrono::treat_as_floating_point_v<Count>) {
      return TimePoint(std::chrono::milliseconds(time->milliseconds));
    } else {
      using Ratio = std::ratio_divide<std::milli, typename Duration::period>;
      const absl::int128 scaled = absl::int128(time->milliseconds) * Ratio::num;
      const std::optional<Count> count =
          Integer::of(scaled / Ratio::den).template as<Count>();
      if (!count || scaled % Ratio::den != 0) {
        return node.error(kTimeDoesNotFit);
      }
      return TimePoint(Duration(*count));
    }
  }
};

}  // namespace internal
}  // namespace docpeek

template <>
struct std::hash<docpeek::DateTime>
    : docpeek::internal::HashOfBytes<docpeek::DateTime> {};
template <>
struct std::hash<docpeek::Timestamp>
    : docpeek::internal::HashOfBytes<docpeek::Timestamp> {};

#endif  // DOCPEEK_BSON_VALUES_H_

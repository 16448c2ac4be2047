// Typed access to the types that only BSON has, through View::get<T>().
//
//   auto id = doc["_id"].get<docpeek::ObjectId>();
//   auto created = doc["created"].get<absl::Time>();
//
// T is ObjectId, Uuid, Decimal128 or a struct below. A datetime also reads as
// an absl::Time, and as a time point of std::chrono::system_clock if that holds
// it exactly (else kOutOfRange). A symbol reads as a string. Undefined, min key
// and max key have only a type().
//
// The views in these structs point into the buffer.

#ifndef DOCPEEK_BSON_VALUES_H_
#define DOCPEEK_BSON_VALUES_H_

#include <chrono>
#include <compare>
#include <cstdint>
#include <optional>
#include <ratio>
#include <string_view>

#include "absl/numeric/int128.h"
#include "absl/time/time.h"
#include "docpeek/bson/decimal128.h"
#include "docpeek/bson/identifiers.h"
#include "docpeek/internal/value/getter.h"
#include "docpeek/result.h"
#include "docpeek/view.h"

namespace docpeek {

struct DateTime {
  int64_t milliseconds = 0;  // Since 1970 in UTC; may be negative.

  friend std::strong_ordering operator<=>(const DateTime&,
                                          const DateTime&) = default;
};

// MongoDB's replication clock.
struct Timestamp {
  uint32_t seconds = 0;
  uint32_t increment = 0;

  friend std::strong_ordering operator<=>(const Timestamp&,
                                          const Timestamp&) = default;
};

struct Binary {
  uint8_t subtype = 0;
  std::string_view bytes;  // Without the second length of subtype 2.

  friend bool operator==(const Binary&, const Binary&) = default;
};

struct Regex {
  std::string_view pattern;
  std::string_view options;  // In their stored order.

  friend bool operator==(const Regex&, const Regex&) = default;
};

// JavaScript.
struct Code {
  std::string_view source;

  friend bool operator==(const Code&, const Code&) = default;
};

struct CodeWithScope {
  std::string_view source;
  BsonView scope;
};

struct DbPointer {
  std::string_view collection;
  ObjectId id;

  friend bool operator==(const DbPointer&, const DbPointer&) = default;
};

// For writers; a view tells these by its type().
struct Undefined {
  friend bool operator==(Undefined, Undefined) = default;
};
struct MinKey {
  friend bool operator==(MinKey, MinKey) = default;
};
struct MaxKey {
  friend bool operator==(MaxKey, MaxKey) = default;
};
struct Symbol {
  std::string_view name;

  friend bool operator==(const Symbol&, const Symbol&) = default;
};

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
template <> struct Getter<Regex> { static Result<Regex> get(Node node); };
template <> struct Getter<Code> { static Result<Code> get(Node node); };
template <> struct Getter<CodeWithScope> { static Result<CodeWithScope> get(Node node); };
template <> struct Getter<DbPointer> { static Result<DbPointer> get(Node node); };
// clang-format on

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

#endif  // DOCPEEK_BSON_VALUES_H_

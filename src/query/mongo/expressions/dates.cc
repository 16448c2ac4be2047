// The operators that take dates apart and put them together, also as text.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <utility>

#include "absl/numeric/int128.h"
#include "absl/strings/match.h"
#include "absl/time/civil_time.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/date_format.h"
#include "src/query/mongo/expressions/date_reader.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/time_unit.h"
#include "src/query/mongo/values/time_zone.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

// The arguments are date and timezone. A part is what `Specifier` stands for in
// a format.
template <char Specifier>
Node part_of_date(const Expression& call, Evaluation& run) {
  const Node date = argument(call, 0, run);
  if (is_nullish(date)) return null_value();
  const std::optional<Zone> zone = zone_argument(call, 1, run);
  if (!zone) return null_value();
  const std::optional<int64_t> instant = instant_of(date);
  if (!instant) return misuse(call, date, run);
  return run.make(Number::whole(
      date_field(Specifier, zone->local_time(*instant)).first,
      Specifier == 'G' ? Number::Type::kInt64 : Number::Type::kInt32));
}

// The arguments are date, timezone and iso8601.
Node date_to_parts(const Expression& call, Evaluation& run) {
  const Node date = argument(call, 0, run);
  const std::optional<Zone> zone = zone_argument(call, 1, run);
  if (!zone) return null_value();
  const Node is_iso =
      has_argument(call, 2) ? argument(call, 2, run) : bool_value(false);
  if (is_nullish(is_iso)) return null_value();
  if (!is_bool(is_iso.kind())) return misuse(call, is_iso, run);
  if (is_nullish(date)) return null_value();
  const std::optional<int64_t> instant = instant_of(date);
  if (!instant) return misuse(call, date, run);
  const LocalTime time = zone->local_time(*instant);
  const size_t start = run.composer.begin();
  for (const char part :
       std::string_view(is_truthy(is_iso) ? "GVuHMSL" : "YmdHMSL")) {
    run.composer.add(kPartNames[kPartSpecifiers.find(part)],
                     run.make_int32(date_field(part, time).first));
  }
  return run.composer.make_object(start);
}

void parse_date_from_parts(const Term& member, Compiler& compiler,
                           Expression& call) {
  parse_arguments(member, compiler, call);
  const auto has_any = [&](size_t first) {
    return has_argument(call, first) || has_argument(call, first + 1) ||
           has_argument(call, first + 2);
  };
  const bool is_by_month = has_argument(call, 0) && !has_any(3);
  const bool is_by_week = has_argument(call, 3) && !has_any(0);
  if (!is_by_month && !is_by_week) {
    compiler.fail(member, call.op->usage);
  }
}

// The arguments are those of kPartNames, and timezone.
Node date_from_parts(const Expression& call, Evaluation& run) {
  const bool is_iso = has_argument(call, 3);
  DateParts parts;
  for (const char part : std::string_view(is_iso ? "HMSLGVu" : "HMSLYmd")) {
    const size_t index = kPartSpecifiers.find(part);
    if (!has_argument(call, index)) continue;
    const Node value = argument(call, index, run);
    if (is_nullish(value)) return null_value();
    const std::optional<int64_t> number = exact_int64(value);
    if (!number) return misuse(call, value, run);
    if (part == 'Y' || part == 'G'
            ? *number < 1 || *number > 9999
            : part != 'S' && part != 'L' && !std::in_range<int16_t>(*number)) {
      return misuse(call, run);
    }
    parts[part] = number;
  }
  const std::optional<Zone> zone = zone_argument(call, kPartNames.size(), run);
  return zone ? date_at(parts.instant_in(*zone), run) : null_value();
}

// The arguments are dateString, format, timezone, onError and onNull.
Node date_from_string(const Expression& call, Evaluation& run) {
  const Node text = argument(call, 0, run);
  const Node format = argument(call, 1, run);
  if (!is_nullish(format) &&
      (format.kind() != Kind::kText || !run.spend(format.size()) ||
       !is_format_to_read(format.bytes()))) {
    return run.refuse(
        "the format of $dateFromString is text, with % before one of "
        "%bBdGHjLmMSuVYzZ");
  }
  const std::optional<Zone> zone = zone_argument(call, 2, run);
  if (is_nullish(text)) {
    return has_argument(call, 4) ? argument(call, 4, run) : null_value();
  }
  if (text.kind() == Kind::kText) {
    if (!zone || (has_argument(call, 1) && is_nullish(format))) {
      return null_value();
    }
    const std::optional<int64_t> instant =
        has_argument(call, 1)
            ? read_date(text.bytes(), format.bytes(), *zone, run)
            : read_iso_date(text.bytes(), *zone, run);
    if (instant) return run.make(Kind::kDateTime, *instant);
  }
  return has_argument(call, 3) ? argument(call, 3, run) : misuse(call, run);
}

template <size_t Offset>
Node half_of_timestamp(const Expression& call, Evaluation& run) {
  const Node value = argument(call, 0, run);
  if (is_nullish(value)) return null_value();
  if (value.kind() != Kind::kTimestamp) return misuse(call, value, run);
  return run.make(Kind::kInt64, value.load<uint64_t>() >> Offset & UINT32_MAX);
}

// The arguments are date, format, timezone and onNull. `IsFormatSound` says
// that the format is a constant that has been checked.
template <bool IsFormatSound>
Node date_to_string(const Expression& call, Evaluation& run) {
  const Node date = argument(call, 0, run);
  const Node format = argument(call, 1, run);
  if (format.kind() == Kind::kText && !run.spend(format.size())) {
    return missing();
  }
  if (!IsFormatSound && !is_nullish(format) &&
      (format.kind() != Kind::kText || !is_date_format(format.bytes()))) {
    return run.refuse(
        "the format of $dateToString is text, with % before one of "
        "%bBdGHjLmMSuUVwYzZ");
  }
  const std::optional<Zone> zone = zone_argument(call, 2, run);
  if (is_nullish(date)) {
    return call.arguments[3].is_given() ? argument(call, 3, run) : null_value();
  }
  if (!zone || (call.arguments[1].is_given() && is_nullish(format))) {
    return null_value();
  }
  const std::optional<int64_t> instant = instant_of(date);
  if (!instant) return misuse(call, date, run);
  // Without a format, only a time in UTC ends in Z.
  const std::string_view iso =
      kIsoFormat.substr(0, kIsoFormat.size() - (zone->is_utc() ? 0 : 1));
  return format_date(is_nullish(format) ? iso : format.bytes(),
                     zone->local_time(*instant), run);
}

void parse_date_to_string(const Term& member, Compiler& compiler,
                          Expression& call) {
  parse_arguments(member, compiler, call);
  if (!compiler.ok()) return;
  const Expression& format = call.arguments[1];
  if (is_constant(format) && format.constant.kind() == Kind::kText &&
      is_date_format(format.constant.bytes())) {
    call.evaluate = date_to_string<true>;
  }
}

constexpr Operator::Form kDateAndZone{1, 1, "date timezone", 1};

// clang-format off
constexpr auto kDateOperators = std::to_array<Operator>({
    {"$year", part_of_date<'Y'>, "$year takes one date, timestamp or ObjectId, or {date, timezone}", kDateAndZone},
    {"$month", part_of_date<'m'>, "$month takes one date, timestamp or ObjectId, or {date, timezone}", kDateAndZone},
    {"$dayOfMonth", part_of_date<'d'>, "$dayOfMonth takes one date, timestamp or ObjectId, or {date, timezone}", kDateAndZone},
    {"$dayOfYear", part_of_date<'j'>, "$dayOfYear takes one date, timestamp or ObjectId, or {date, timezone}", kDateAndZone},
    {"$dayOfWeek", part_of_date<'w'>, "$dayOfWeek takes one date, timestamp or ObjectId, or {date, timezone}", kDateAndZone},
    {"$week", part_of_date<'U'>, "$week takes one date, timestamp or ObjectId, or {date, timezone}", kDateAndZone},
    {"$isoWeekYear", part_of_date<'G'>, "$isoWeekYear takes one date, timestamp or ObjectId, or {date, timezone}", kDateAndZone},
    {"$isoWeek", part_of_date<'V'>, "$isoWeek takes one date, timestamp or ObjectId, or {date, timezone}", kDateAndZone},
    {"$isoDayOfWeek", part_of_date<'u'>, "$isoDayOfWeek takes one date, timestamp or ObjectId, or {date, timezone}", kDateAndZone},
    {"$hour", part_of_date<'H'>, "$hour takes one date, timestamp or ObjectId, or {date, timezone}", kDateAndZone},
    {"$minute", part_of_date<'M'>, "$minute takes one date, timestamp or ObjectId, or {date, timezone}", kDateAndZone},
    {"$second", part_of_date<'S'>, "$second takes one date, timestamp or ObjectId, or {date, timezone}", kDateAndZone},
    {"$millisecond", part_of_date<'L'>, "$millisecond takes one date, timestamp or ObjectId, or {date, timezone}", kDateAndZone},
    {"$dateToParts", date_to_parts, "$dateToParts takes {date: a date, timestamp or ObjectId, timezone, iso8601: true or false}", by_name("date timezone iso8601", 1)},
    {"$dateFromParts", date_from_parts, "$dateFromParts takes {year: 1 to 9999, month, day} or {isoWeekYear, isoWeek, isoDayOfWeek}, with hour, minute, second, millisecond and timezone; all but the last three are 16-bit integers", by_name("year month day isoWeekYear isoWeek isoDayOfWeek hour minute second millisecond timezone", 0, parse_date_from_parts)},
    {"$dateToString", date_to_string<false>, "$dateToString takes {date: a date, timestamp or ObjectId, format, timezone, onNull}", by_name("date format timezone onNull", 1, parse_date_to_string)},
    {"$dateFromString", date_from_string, "$dateFromString takes {dateString: a whole and valid date as text, format, timezone: if the text has none, onError, onNull}", by_name("dateString format timezone onError onNull", 1, parse_with_fallbacks)},
    {"$tsSecond", half_of_timestamp<32>, "$tsSecond takes one timestamp"},
    {"$tsIncrement", half_of_timestamp<0>, "$tsIncrement takes one timestamp"},
});
// clang-format on

}  // namespace

std::span<const Operator> date_operators() { return kDateOperators; }

std::optional<Zone> zone_argument(const Expression& call, size_t index,
                                  Evaluation& run) {
  if (!has_argument(call, index)) {
    return Zone();
  }
  const Node name = argument(call, index, run);
  if (is_nullish(name)) return std::nullopt;
  if (name.kind() == Kind::kText && name.bytes() == run.zone_name) {
    return run.zone;
  }
  const std::optional<Zone> zone =
      name.kind() == Kind::kText ? Zone::named(name.bytes()) : std::nullopt;
  if (zone) {
    run.zone_name = name.bytes();
    run.zone = *zone;
  } else {
    run.refuse(
        "a timezone is a name such as 'Europe/Paris', or an offset such as "
        "'+05:30'");
  }
  return zone;
}

}  // namespace docpeek::internal::mongo

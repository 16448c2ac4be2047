#include "docpeek/moment.h"

#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/from_json.h"
#include "docpeek/internal/value/text.h"
#include "src/core/value/date_text.h"

namespace docpeek {

absl::StatusOr<Moment> Moment::parse(std::string_view text) {
  if (text == "end") return Moment();
  if (const std::optional<DateTime> time = internal::parse_date(text)) {
    return Moment{*time};
  }
  // This takes all the ways in which the shells and docpeek print one.
  if (const absl::StatusOr<std::string> bytes =
          from_json<Jsonb>(text, {.lenient = true});
      bytes.ok()) {
    const JsonbView value(*bytes);
    if (const Result<Timestamp> stamp = value.get<Timestamp>()) {
      return Moment{*stamp};
    }
    if (const Result<DateTime> time = value.get<DateTime>()) {
      return Moment{*time};
    }
  }
  return absl::InvalidArgumentError(
      "a moment is a time such as 2024-03-14T12:00:00Z, Timestamp(SECONDS, "
      "INCREMENT), or end");
}

}  // namespace docpeek

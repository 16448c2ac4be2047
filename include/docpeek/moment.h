// Moment: a point in a server's oplog, as of which a dump is read.
//
//   auto noon = docpeek::Moment::parse("2024-03-14T12:00:00Z");
//   auto input = docpeek::Input::open(
//       "monday.archive.gz",
//       {.collection = "shop.orders", .at = *noon, .oplogs = {"oplog.bson"}});
//
// It is in //:io. See docs/backups.md.

#ifndef DOCPEEK_MOMENT_H_
#define DOCPEEK_MOMENT_H_

#include <string_view>
#include <variant>

#include "absl/status/statusor.h"
#include "docpeek/bson/values.h"

namespace docpeek {

// The entries of an oplog up to and including a moment have happened by then.
struct Moment {
  // The last entry of the last oplog.
  struct End {};

  // Takes a time in ISO 8601, which is in UTC unless it has an offset;
  // "Timestamp(SECONDS, INCREMENT)"; or "end".
  static absl::StatusOr<Moment> parse(std::string_view text);

  std::variant<End, Timestamp, DateTime> time = End();
};

}  // namespace docpeek

#endif  // DOCPEEK_MOMENT_H_

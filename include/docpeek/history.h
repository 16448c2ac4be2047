// The versions that the documents of a dump have had, by its oplog.
//
//   absl::Status status = docpeek::for_each_version(
//       "monday.archive.gz", *docpeek::mongo::Filter::parse("{_id: 130}"),
//       [](docpeek::BsonView version) {
//         std::cout << version["op"] << ' ' << version["document"] << '\n';
//         return absl::OkStatus();
//       },
//       {.collection = "shop.orders", .oplogs = {"oplog.bson"}});
//
// It is in //:backup. See docs/backups.md.

#ifndef DOCPEEK_HISTORY_H_
#define DOCPEEK_HISTORY_H_

#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "docpeek/io.h"
#include "docpeek/mongo.h"
#include "docpeek/view.h"

namespace docpeek {

// Gives every version of each document that passes the filter in any of its
// versions, in the order of time, up to the first status that is not OK. A
// version lasts for the call, and has these members:
//
//   ts, time   the oplog entry's Timestamp and clock; null for "dump"
//   op         "dump", "insert", "update", "replace", "delete" or "drop"
//   ns, key    the collection's latest name, and the document's _id
//   document   as the operation has left it; null after "delete" and "drop"
//
// It reads all collections unless the options name some, which may have been
// dropped or renamed since. It ends at InputOptions::at, or else with the
// oplogs.
absl::Status for_each_version(std::string_view dump, mongo::Filter filter,
                              absl::FunctionRef<absl::Status(BsonView)> take,
                              InputOptions options = {});

}  // namespace docpeek

#endif  // DOCPEEK_HISTORY_H_

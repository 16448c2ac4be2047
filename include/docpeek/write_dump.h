// Writes a dump that mongorestore loads, with its options, indexes and
// checksums.
//
//   auto orders = docpeek::Dataset::open(
//       "monday.archive.gz",
//       {.input = {.collection = "shop.orders", .at = docpeek::Moment()}});
//   absl::Status status = docpeek::write_dump(*orders, "orders.archive");
//
// Make the dataset of a whole dump with Dataset::deferred(), since open() asks
// for one collection.
//
// It is in //:backup. See docs/backups.md.

#ifndef DOCPEEK_WRITE_DUMP_H_
#define DOCPEEK_WRITE_DUMP_H_

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/compressor.h"
#include "docpeek/dataset.h"
#include "docpeek/mongo.h"

namespace docpeek {

// What is written of one collection.
struct DumpRule {
  bool skip = false;  // Whether it is left out.
  // Its results are written. Without one, the documents are copied.
  std::optional<mongo::Pipeline> pipeline = std::nullopt;
};

// By a collection's name, with or without its database, or by "db.*" or "*".
// The most exact name counts.
using DumpRules = std::map<std::string, DumpRule>;

// Parses an object in the syntax of MongoDB's shell, such as
//
//   {"shop.customers": [{$unset: "email"}], orders: "copy", "*": "skip"}
absl::StatusOr<DumpRules> parse_dump_rules(std::string_view text,
                                           const mongo::Options& options = {});

struct WriteDumpOptions {
  // Writes a directory, which must be new or empty, in place of an archive.
  bool as_directory = false;
  // mongorestore reads only gzip.
  std::optional<Compression> compression = std::nullopt;
  // If it is set, each collection that stores documents must have a rule, and
  // each rule a collection.
  std::optional<DumpRules> rules = std::nullopt;
};

// Writes the collections that the dataset's options choose, or else all, to
// `path`: whole or not at all. "-" is standard output. Documents that fail the
// dataset's filter are left out; it may have no other question.
//
// A dataset that is no dump becomes the collection that
// InputOptions::collection names. DatasetOptions::on_note is called on any
// thread, but one call at a time.
absl::Status write_dump(const Dataset& dataset, std::string_view path,
                        const WriteDumpOptions& options = {});

}  // namespace docpeek

#endif  // DOCPEEK_WRITE_DUMP_H_

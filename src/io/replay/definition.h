// Definition: a collection's options and indexes, as the commands in an oplog
// change them. It has the form that mongodump gives to metadata.

#ifndef DOCPEEK_SRC_IO_REPLAY_DEFINITION_H_
#define DOCPEEK_SRC_IO_REPLAY_DEFINITION_H_

#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "docpeek/value.h"
#include "docpeek/view.h"
#include "src/io/sources/dump_metadata.h"

namespace docpeek::internal::io {

class Definition {
 public:
  explicit Definition(DumpMetadata dumped = {}) : dumped_(std::move(dumped)) {}

  // `uuid` is in hexadecimal, or empty.
  static Definition created_by(const BsonView& command,
                               const std::string& uuid);
  // Takes a document of system.views.
  static Definition of_view(const BsonView& view);

  bool has_index(std::string_view name);
  absl::Status add_index(const BsonView& index);
  void drop_index(std::string_view name);
  // A collection that $out or a rename has filled is temporary until its
  // rename.
  void make_lasting();
  absl::Status modify(const BsonView& command);  // A collMod.

  // `name` is the collection's, without its database.
  DumpMetadata metadata(std::string_view name, bool verifies) const;

 private:
  Value& tree();
  absl::Status modify_index(const BsonView& change);

  DumpMetadata dumped_;
  std::optional<Value> tree_;  // Until there is one, `dumped_` holds.
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_REPLAY_DEFINITION_H_

// Tells which collections a dump's oplog changes.
//
// mongodump --oplog keeps what was written while the dump was made, and
// mongorestore --oplogReplay applies that. docpeek does so only with
// InputOptions::at, so any other reader should know when the two would differ.

#ifndef DOCPEEK_SRC_IO_SOURCES_OPLOG_H_
#define DOCPEEK_SRC_IO_SOURCES_OPLOG_H_

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "absl/container/flat_hash_set.h"
#include "docpeek/io.h"
#include "src/io/bytes/window.h"
#include "src/io/sources/catalog.h"
#include "src/io/sources/selection.h"

namespace docpeek::internal::io {

// The name that the oplog has as a collection.
inline constexpr std::string_view kOplogName = ".oplog";

// Whether the options name collections that an oplog could change.
bool watches_oplog(const InputOptions& options);

// The collections whose documents an oplog inserts, updates or deletes, or that
// it drops or renames.
class OplogChanges {
 public:
  void add(const AnyView& entry) { add_entry(entry, 0); }

  // Says that entries may have been missed.
  void set_damaged() { doubt_ = "is damaged"; }

  // About how much memory it takes.
  size_t size() const { return name_bytes_; }

  bool changes(const std::string& collection) const;

  // Returns what a reader of the selected collections should be told.
  std::optional<Notice> notice(const Catalog& catalog,
                               const Selection& selection) const;

 private:
  void add_entry(const AnyView& entry, size_t depth);
  void add_command(const AnyView& entry);
  void add_name(std::string_view name);

  // A time series has its own name here, and a dropped database is "db.".
  absl::flat_hash_set<std::string> names_;
  size_t name_bytes_ = 0;
  const char* doubt_ = nullptr;  // Why there may be more.
};

// Reads a whole oplog.
OplogChanges search_oplog(std::unique_ptr<Window> window,
                          const InputOptions& options);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_OPLOG_H_

// Tells whether a dump's oplog changes a collection.
//
// mongodump --oplog keeps what was written while the dump was made, and
// mongorestore --oplogReplay applies that. docpeek does not, so its reader
// should know when the two would differ.

#ifndef DOCPEEK_SRC_IO_SOURCES_OPLOG_H_
#define DOCPEEK_SRC_IO_SOURCES_OPLOG_H_

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "docpeek/io.h"
#include "src/io/bytes/window.h"

namespace docpeek::internal::io {

// The name that the oplog has as a collection.
inline constexpr std::string_view kOplogName = ".oplog";

// Whether the options ask for one collection that an oplog could change.
bool watches_oplog(const InputOptions& options);

// Whether an entry inserts, updates or deletes documents of the collection
// `name`, or drops or renames it.
bool changes_collection(const AnyView& entry, std::string_view name);

Notice oplog_notice(const std::string& name);

// Reads an oplog up to its first change to `options.collection`. Returns the
// notice of that, or of damage that may hide one.
std::optional<Notice> search_oplog(std::unique_ptr<Window> window,
                                   const InputOptions& options);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_OPLOG_H_

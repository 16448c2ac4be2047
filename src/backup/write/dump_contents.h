// Settles which collections a new dump has, and what becomes of each.

#ifndef DOCPEEK_SRC_BACKUP_WRITE_DUMP_CONTENTS_H_
#define DOCPEEK_SRC_BACKUP_WRITE_DUMP_CONTENTS_H_

#include <map>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "docpeek/write_dump.h"
#include "src/backup/write/dump_target.h"
#include "src/dataset/plan.h"
#include "src/io/sources/source.h"

namespace docpeek::internal::backup {

struct PlannedCollection {
  DumpEntry entry;
  std::string stored;  // The name of its documents, as far as that is known.
  io::DumpMetadata metadata = {};
  DumpRule rule = {};
  // Whether it has documents, and whether they are written as they are stored.
  bool has_documents = true;
  bool is_copied = true;
  bool has_ended = false;
};

struct DumpContents {
  io::DumpHeader header;
  // By the names that the server showed.
  std::map<std::string, PlannedCollection> collections = {};
  // Whether the source has an oplog, which is not written and not applied.
  bool leaves_oplog_out = false;
};

// `source` is the first file of the plan, opened with InputOptions::as_stored.
absl::StatusOr<DumpContents> plan_contents(
    const dataset::Plan& plan, const io::Source& source,
    const std::optional<DumpRules>& rules);

}  // namespace docpeek::internal::backup

#endif  // DOCPEEK_SRC_BACKUP_WRITE_DUMP_CONTENTS_H_

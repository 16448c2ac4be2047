// Replay: what the oplogs say of a dump, as of InputOptions::at, and the Source
// that reads the dump so.
//
//   OplogChain ─► Transactions ─► Timeline ─► WriteLog
//   entries       operations      collections  writes by document
//
// All that is done before the first record. The source then passes the dump's
// documents on as they are, unless the WriteLog has their _id. At the end of
// each collection come those that only the oplog has.

#ifndef DOCPEEK_SRC_IO_REPLAY_REPLAY_H_
#define DOCPEEK_SRC_IO_REPLAY_REPLAY_H_

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "docpeek/io.h"
#include "src/io/replay/timeline.h"
#include "src/io/replay/versions.h"
#include "src/io/replay/write_log.h"
#include "src/io/sources/source.h"

namespace docpeek::internal::io {

struct Replay {
  // Reads the oplogs. The options must outlive the replay.
  static absl::StatusOr<std::unique_ptr<Replay>> read(
      const std::string& path, const InputOptions& options);

  Replay(std::string dump_path, const InputOptions& input_options,
         const Catalog& dump, bool has_oplog)
      : path(std::move(dump_path)),
        options(input_options),
        header(dump.header()),
        timeline(dump, has_oplog),
        writes(input_options.replay_memory / 3 * 2) {}

  std::string path;
  const InputOptions& options;
  DumpHeader header;
  Timeline timeline;
  WriteLog writes;
  std::vector<Notice> notices;
};

// The collections that are to be read, and the catalog that has their names.
struct ReplayChoice {
  Catalog catalog;
  Selection selection;
  // For each collection that is read: its position in the Timeline, and in the
  // catalog.
  std::map<size_t, size_t> chosen;
};

// Chooses among the collections that there were at the moment. With
// `takes_past`, it goes by all the names that any has had until then.
absl::StatusOr<ReplayChoice> choose_collections(Replay& replay,
                                                bool takes_past);

// Returns the record for a document that the oplog writes to, or nullopt for
// none. It is given the position of the collection in the Timeline.
using Resolve = std::function<absl::StatusOr<DocumentState>(
    size_t, const TouchedDocument&)>;

class ReplaySource : public Source {
 public:
  // The position in the Timeline of the last batch's collection.
  virtual size_t current_life() const = 0;
};

// `signals` must outlive the source.
absl::StatusOr<std::unique_ptr<ReplaySource>> replay_source(
    std::unique_ptr<Replay> replay, ReplayChoice choice, Resolve resolve,
    Signals& signals);

// Does what open_source() does, with InputOptions::at.
SourceOr open_at_moment(const std::string& path, const InputOptions& options,
                        Signals& signals);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_REPLAY_REPLAY_H_

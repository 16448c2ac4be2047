// OplogChain: a dump's own oplog and the ones that go on from it, as one
// sequence of entries with no gap and none twice.

#ifndef DOCPEEK_SRC_IO_REPLAY_OPLOG_CHAIN_H_
#define DOCPEEK_SRC_IO_REPLAY_OPLOG_CHAIN_H_

#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/io.h"
#include "src/io/replay/entry.h"

namespace docpeek::internal::io {

class OplogChain {
 public:
  // Takes an entry, which is valid, and lasts for the call.
  using Take = std::function<absl::Status(const BsonView&, const EntryTime&)>;

  // `options` has the moment and the files, and must outlive the chain.
  OplogChain(const InputOptions& options, Take take)
      : options_(options), take_(std::move(take)) {}

  // Gives the entries up to the moment. Of the later ones it gives those that
  // the dump may have seen: the rest of its own oplog, or all if it has none.
  // `dump` is empty if it has none. Fails unless the entries reach the moment.
  absl::Status read(const std::string& dump);

  // What the files leave open.
  const std::vector<Notice>& notices() const { return notices_; }

 private:
  // How far one file has been read.
  struct FileState {
    std::string name;
    bool is_own;
    std::optional<EntryTime> covered;  // The last entry of the files before it.
    bool overlaps = false;             // Whether it has had one up to that.
    bool has_last_entry = false;       // Whether it has had that very one.
    bool has_holes = false;  // Whether it has left out one of those before.
    std::optional<Timestamp> previous = std::nullopt;
    bool has_gone_on = false;  // Whether it has had one after that.
  };

  absl::StatusOr<Input> open(const std::string& path, bool is_own);
  absl::Status read_file(const std::string& path, bool is_own);
  absl::Status add(const BsonView& entry, FileState& file);
  absl::Status pass_over(const EntryTime& time, FileState& file) const;
  absl::Status join(const EntryTime& time, const FileState& file);
  std::optional<Timestamp> given_from(Timestamp stamp) const;
  void remember(Timestamp stamp);
  bool is_later(const EntryTime& time) const;
  bool reaches_moment() const;

  const InputOptions& options_;
  Take take_;
  std::optional<EntryTime> first_;
  std::optional<EntryTime> last_;
  // The first and last of each run of consecutive timestamps that were given.
  std::vector<std::pair<Timestamp, Timestamp>> runs_;
  bool has_own_entries_ = false;
  std::vector<Notice> notices_;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_REPLAY_OPLOG_CHAIN_H_

// Timeline: the collections of a dump, and of the oplog that goes on from it.
//
// A collection keeps its UUID through renames, and a new one of the same name
// has another. So the UUID tells whose write an entry is, even where the dump
// already has the effect of later commands. Without one the name tells.

#ifndef DOCPEEK_SRC_IO_REPLAY_TIMELINE_H_
#define DOCPEEK_SRC_IO_REPLAY_TIMELINE_H_

#include <cstddef>
#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/view.h"
#include "src/io/replay/definition.h"
#include "src/io/replay/entry.h"
#include "src/io/sources/catalog.h"

namespace docpeek::internal::io {

// One collection or view, from its creation to its end.
struct Life {
  // As the server showed them, with their database. The last is the latest.
  std::vector<std::string> names = {};
  std::string uuid = {};  // In hexadecimal, or empty.
  Definition definition = Definition();
  // The name that its documents have in the dump, or empty if all are in the
  // oplog.
  std::string dumped_as = {};
  bool is_view = false;
  bool has_bucket_name = false;  // Whether it is stored as system.buckets.NAME.
  bool is_alive = false;
  // Whether it is older than the oplog, and the dump does not have it.
  bool is_lacking = false;
  bool is_in_oplog = false;  // Whether an entry has named it.
  std::optional<EntryTime> dropped = std::nullopt;
  // Whether it has lost its name after the moment, and if by a drop during the
  // dump, when.
  bool has_ended_later = false;
  std::optional<EntryTime> dropped_during_dump = std::nullopt;
  // The indexes that a command after the moment has named.
  std::set<std::string, std::less<>> later_indexes = {};
  absl::Status fault = {};  // Why its state cannot be known.
};

class Timeline {
 public:
  // `has_oplog` says that the dump was made with --oplog, and so of all
  // databases.
  Timeline(const Catalog& dump, bool has_oplog);

  // Applies an operation. If that writes a document of a collection that may be
  // read, it returns the position of the collection. An error ends the replay;
  // one that concerns a single collection becomes that one's fault.
  absl::StatusOr<std::optional<size_t>> apply(const BsonView& operation,
                                              const EntryTime& time);

  std::deque<Life>& lives() { return lives_; }
  // Whether a dump like this one would have had the collection.
  bool covers(const Life& life) const;
  // Whether the dump is of all databases.
  bool is_whole() const { return is_whole_; }

 private:
  size_t add(Life life, const std::string& name);
  void give_name(size_t position, const std::string& name);
  void take_name(const std::string& name, std::optional<EntryTime> dropped);
  std::optional<size_t> find(const std::string& name,
                             const std::string& uuid) const;
  size_t find_or_add(const std::string& stored, const std::string& uuid,
                     const EntryTime& time);

  absl::Status run_command(const BsonView& operation, const EntryTime& time);
  static absl::Status change_definition(const BsonView& command,
                                        Definition& definition);
  void undo_command(const BsonView& operation, const EntryTime& time);
  void undo_end(const std::string& stored, const std::string& uuid,
                const EntryTime& time, bool is_drop);
  void undo_index_command(const BsonView& operation, Life& life);
  void undo_view(const BsonView& operation);
  void note_later_reuse(const std::string& stored, const EntryTime& time);
  void create(const std::string& stored, const BsonView& operation);
  void rename(const BsonView& operation, const EntryTime& time);
  void drop_all(std::string_view database, bool only_views,
                const EntryTime& time);
  absl::Status write_index(const BsonView& index, const EntryTime& time);
  absl::Status write_view(const BsonView& operation, const EntryTime& time);

  std::deque<Life> lives_;
  std::map<std::string, size_t, std::less<>> by_name_;  // Those that are alive.
  absl::flat_hash_map<std::string, size_t> by_uuid_;
  std::set<std::string, std::less<>>
      databases_;  // Of the dump, each with its dot.
  absl::flat_hash_set<std::string> created_later_;  // Their UUIDs.
  bool is_whole_;
  size_t bytes_ = 0;  // About how much memory the oplog has added.
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_REPLAY_TIMELINE_H_

// PathCounts: the tree of paths behind a Schema, with how often each type
// occurs at each.

#ifndef DOCPEEK_SRC_SCHEMA_PATH_COUNTS_H_
#define DOCPEEK_SRC_SCHEMA_PATH_COUNTS_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "docpeek/schema.h"
#include "docpeek/view.h"

namespace docpeek::internal {

// The implementation of Schema: a tree of at most Schema::kMaxPaths entries,
// one for each path.
class PathCounts {
 public:
  // How many values of each Type lie at one path, indexed by Type.
  using Counts = std::array<uint64_t, static_cast<size_t>(Type::kMaxKey) + 1>;

  using UsePath = absl::FunctionRef<void(std::string_view path, const Counts&,
                                         uint64_t bytes)>;

  Error add(AnyView value);
  // Adds the counts of `later`. Returns false, with nothing changed, if there
  // might not be room for all its paths.
  bool merge(const PathCounts& later);

  // Calls `use` for each path, spelled in JSONPath. Parents come first, and
  // keys in the order in which they were first seen.
  void for_each(UsePath use) const;

  // How many values were not counted, for want of room.
  uint64_t left_out() const { return left_out_; }

 private:
  using Id = uint32_t;
  static constexpr Id kNone = UINT32_MAX;

  struct Entry {
    Counts counts{};
    uint64_t bytes = 0;
    uint64_t first_seen = 0;
    absl::flat_hash_map<std::string, Id> members;
    Id any_member = kNone;  // The child at `.*`.
    Id element = kNone;     // The child at `[*]`.
    bool is_map = false;    // Whether all members count under `any_member`.
  };
  class Counter;

  // Predicts the next member of an object from the last object that was seen. A
  // right guess saves hashing the key.
  struct Guess {
    Id parent = kNone;
    Id member = kNone;
    std::string key;
  };

  void add_bytes(Id id, size_t bytes) {
    if (id != kNone) entries_[id].bytes += bytes;
  }

  // Returns a new entry, or kNone if there is no room.
  Id create();
  // Finds or creates the child in the slot `which`; kNone if there is no room.
  Id child(Id parent, Id Entry::* which);
  // Finds or creates the child for `key`; kNone if there is no room.
  Id member(Id parent, std::string_view key);

  // Returns member(parent, key), but first tries the member that followed
  // `previous` last time. `previous` is the entry of the member before this
  // one, or kNone.
  Id next_member(Id parent, Id previous, std::string_view key);

  // Pairs of entries that are yet to be merged, the first into the second.
  using Merges = std::vector<std::pair<Id, Id>>;
  void make_map(Id id, Merges& merges);
  void merge_all(Merges merges);
  void adopt(Id orphan, Id& slot, Merges& merges);

  std::deque<Entry> entries_ = std::deque<Entry>(1);
  std::vector<Id> unused_;
  // Two for each entry: for its first member, and for the member after it.
  std::vector<Guess> guesses_;
  uint64_t paths_seen_ = 0;
  uint64_t left_out_ = 0;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_SCHEMA_PATH_COUNTS_H_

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

class PathCounts {
 public:
  // By Type.
  using Counts = std::array<uint64_t, static_cast<size_t>(Type::kMaxKey) + 1>;

  Error add(AnyView value);

  // Parents come first, and keys in the order in which they were first seen.
  // The path is JSONPath.
  void for_each(
      absl::FunctionRef<void(std::string_view path, const Counts&)> use) const;

  // How many values were not counted, for want of room.
  uint64_t left_out() const { return left_out_; }

 private:
  using Id = uint32_t;
  static constexpr Id kNone = UINT32_MAX;

  struct Entry {
    Counts counts{};
    uint64_t first_seen = 0;
    absl::flat_hash_map<std::string, Id> members;
    Id any_member = kNone;
    Id element = kNone;
    bool is_map = false;
  };
  class Counter;

  // These return kNone if there is no room.
  Id create();
  Id child(Id parent, Id Entry::* which);
  Id member(Id parent, std::string_view key);

  using Merges = std::vector<std::pair<Id, Id>>;  // From, into.
  void make_map(Id id, Merges& merges);
  void merge_all(Merges merges);
  void adopt(Id orphan, Id& slot, Merges& merges);

  std::deque<Entry> entries_ = std::deque<Entry>(1);
  std::vector<Id> unused_;
  uint64_t paths_seen_ = 0;
  uint64_t left_out_ = 0;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_SCHEMA_PATH_COUNTS_H_

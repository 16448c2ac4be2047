// GroupTable: the groups of a $group, in bounded memory.

#ifndef DOCPEEK_SRC_QUERY_MONGO_STAGES_GROUP_TABLE_H_
#define DOCPEEK_SRC_QUERY_MONGO_STAGES_GROUP_TABLE_H_

#include <cstddef>
#include <deque>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "src/query/mongo/spill/sorted_runs.h"
#include "src/query/mongo/stages/accumulators.h"
#include "src/query/mongo/values/arena.h"

namespace docpeek::internal::mongo {

// Finds a group by the order key of its id. When the groups outgrow the memory,
// they are written out as a sorted run and the table starts anew; at the end
// the parts of each group meet again in the merge.
class GroupTable {
 public:
  // `is_whole` is false for a table that sees only a stretch of the input.
  GroupTable(std::vector<const Accumulator*> accumulators, bool is_whole,
             size_t memory, const std::string& directory)
      : accumulators_(std::move(accumulators)),
        is_first_(is_whole),
        memory_(memory),
        runs_(directory, memory) {}

  // A group, with a tally for each accumulator.
  struct Group {
    std::string_view key;
    std::string_view id;  // As save() writes it.
    Tally* tallies;
  };

  // Returns the group with this key, or null.
  DOCPEEK_INLINE const Group* find(std::string_view key) const {
    const auto entry = places_.find(key);
    return entry == places_.end() ? nullptr : entry->second;
  }
  const Group* insert(std::string_view key, std::string_view id);

  // Gives a document's value to the accumulator number `i` of the group.
  DOCPEEK_INLINE void add(const Group& group, size_t i, const Node& value,
                          Evaluation& run) {
    Tally& tally = group.tallies[i];
    const size_t before = tally.values.capacity();
    accumulators_[i]->add(tally, value, is_first_, run);
    size_ += tally.values.capacity() - before;
  }

  // About how many bytes the groups take.
  size_t size() const { return size_; }
  bool is_full() const { return size() > memory_; }
  // Writes the groups out, and starts anew.
  absl::Status spill();

  // Takes over the groups of the next stretch of the input.
  absl::Status absorb(GroupTable& later, Evaluation& run);

  // Gives the groups in the order of their keys, until `take` returns false.
  absl::Status drain(absl::FunctionRef<bool(const Group&)> take,
                     Evaluation& run);

 private:
  void give_in_order(absl::FunctionRef<bool(const Group&)> take);
  void merge_row(const Group& group, std::string_view tallies,
                 Evaluation& run) const;
  void clear();

  std::vector<const Accumulator*> accumulators_;
  // Whether each tally begins with its group's first document: in the whole
  // table, until it spills.
  bool is_first_;
  size_t memory_;

  Arena bytes_;  // The keys and the ids.
  std::deque<Group> groups_;
  std::vector<std::vector<Tally>> tallies_;  // Each keeps its capacity.
  absl::flat_hash_map<std::string_view, const Group*> places_;
  size_t size_ = 0;
  SortedRuns runs_;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_STAGES_GROUP_TABLE_H_

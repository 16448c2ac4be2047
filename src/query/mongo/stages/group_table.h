// GroupTable: the groups of a $group, in bounded memory.

#ifndef DOCPEEK_SRC_QUERY_MONGO_STAGES_GROUP_TABLE_H_
#define DOCPEEK_SRC_QUERY_MONGO_STAGES_GROUP_TABLE_H_

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "src/query/mongo/stages/accumulators.h"
#include "src/spill/arena.h"
#include "src/spill/sorted_runs.h"

namespace docpeek::internal::mongo {

// Finds a group by the order key of its id. When the groups outgrow the memory,
// they are written out as a sorted run and the table starts anew; at the end
// the parts of each group meet again in the merge.
//
// A group that has collected a large part of the memory is not written out: its
// result will need all those values in memory anyway. So if they are too many,
// that shows at once, and not after the whole input.
class GroupTable {
 public:
  // `is_whole` is false for a table that sees only a part of the input.
  GroupTable(std::vector<const Accumulator*> accumulators, bool is_whole,
             size_t memory, const std::string& directory)
      : accumulators_(std::move(accumulators)),
        is_first_(is_whole),
        memory_(memory),
        runs_(directory, memory) {}

  // A group, with a state for each accumulator.
  struct Group {
    std::string_view key;
    std::string_view id;  // As save() writes it.
    AccumulatorState* states;
  };

  // Returns the group with this key, or null.
  DOCPEEK_INLINE const Group* find(std::string_view key) const {
    const auto entry = by_key_.find(as_absl(key));
    return entry == by_key_.end() ? nullptr : entry->second;
  }
  // Adds a group with a key that the table lacks.
  const Group* insert(std::string_view key, std::string_view id);

  // A small cache in front of find(), which goes by the bytes of a short scalar
  // id and so spares making its key. The id is a loaded value.
  DOCPEEK_INLINE const Group* find_recent(const Node& id) const {
    const ShortId bytes(id);
    const Recent& recent = recent_[bytes.place()];
    return recent.id == bytes ? recent.group : nullptr;
  }
  void cache_recent(const Node& id, const Group* group) {
    if (const ShortId bytes(id); bytes.shape != 0) {
      recent_[bytes.place()] = {bytes, group};
    }
  }

  // Gives a document's value to the accumulator number `i` of the group.
  DOCPEEK_INLINE void add(const Group& group, size_t i, const Node& value,
                          Evaluation& run) {
    AccumulatorState& state = group.states[i];
    const size_t before = state.values.capacity();
    accumulators_[i]->add(state, value, is_first_, run);
    size_ += state.values.capacity() - before;
  }

  // About how many bytes the groups take.
  size_t size() const { return size_; }
  bool is_full() const {
    return size() > exempt_ && size() - exempt_ > memory_;
  }
  // Makes room, by writing the groups out.
  absl::Status spill();

  // Takes over the groups of the next part of the input.
  absl::Status combine(GroupTable& later, Evaluation& run);

  // Gives the groups in the order of their keys, until `take` returns false.
  absl::Status drain(absl::FunctionRef<bool(const Group&)> take,
                     Evaluation& run);

 private:
  static constexpr int kLog2Recent = 8;

  // The kind and all the bytes of a scalar of up to 16 bytes. It is zeros for
  // any other value.
  struct ShortId {
    ShortId() = default;
    DOCPEEK_INLINE explicit ShortId(const Node& id) {
      const size_t size = id.size();
      if ((id.kind() != Kind::kText && !has_fixed_width(id.kind())) ||
          size > 2 * sizeof(uint64_t)) {
        return;
      }
      shape = size << 8 | static_cast<uint8_t>(id.kind());
      if (size >= sizeof(uint64_t)) {
        head = load<uint64_t>(id.begin);
        tail = load<uint64_t>(id.end - sizeof(uint64_t));
      } else if (size >= sizeof(uint32_t)) {
        head = load<uint32_t>(id.begin);
        tail = load<uint32_t>(id.end - sizeof(uint32_t));
      } else if (size > 0) {
        head = uint64_t{load<uint8_t>(id.begin)} << 8 |
               load<uint8_t>(id.begin + size / 2);
        tail = load<uint8_t>(id.end - 1);
      }
    }

    size_t place() const {
      constexpr uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
      return static_cast<size_t>((head + std::rotl(tail, 29)) * kGoldenRatio >>
                                 (64 - kLog2Recent));
    }
    friend bool operator==(const ShortId&, const ShortId&) = default;

    uint64_t shape = 0;
    uint64_t head = 0;
    uint64_t tail = 0;
  };
  struct Recent {
    ShortId id;
    const Group* group = nullptr;
  };

  const Group* largest_collector() const;
  size_t collected_by(const Group& group) const;
  absl::Status write_out();
  void drain_in_order(absl::FunctionRef<bool(const Group&)> take);
  void merge_row(const Group& group, std::string_view states,
                 Evaluation& run) const;
  void clear();

  std::vector<const Accumulator*> accumulators_;
  // Whether each state begins with its group's first document: in the whole
  // table, until it spills.
  bool is_first_;
  size_t memory_;

  Arena bytes_;  // The keys and the ids.
  std::deque<Group> groups_;
  // Chunks that never grow past their capacity, since groups point into them.
  std::vector<std::vector<AccumulatorState>> states_;
  absl::flat_hash_map<absl::string_view, const Group*> by_key_;
  std::array<Recent, size_t{1} << kLog2Recent> recent_;
  size_t size_ = 0;
  size_t exempt_ = 0;  // The part of `size_` that spill() has chosen to keep.
  SortedRuns runs_;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_STAGES_GROUP_TABLE_H_

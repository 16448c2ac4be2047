// GroupTable: the groups of a $group, in bounded memory.

#ifndef DOCPEEK_SRC_QUERY_MONGO_STAGES_GROUP_TABLE_H_
#define DOCPEEK_SRC_QUERY_MONGO_STAGES_GROUP_TABLE_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/functional/function_ref.h"
#include "absl/hash/hash.h"
#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "src/query/mongo/stages/accumulators.h"
#include "src/query/mongo/stages/short_id.h"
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
//
// A partial table keeps its groups from one part of the input to the next,
// unless they prove to be many. Each knows its place in the whole table, so
// that combining them takes no search.
class GroupTable {
 public:
  // `is_whole` is false for a table that sees only a part of the input.
  GroupTable(std::vector<const Accumulator*> accumulators, bool is_whole,
             size_t memory, const std::string& directory)
      : accumulators_(std::move(accumulators)),
        is_whole_(is_whole),
        is_first_(is_whole),
        memory_(memory),
        runs_(directory, memory) {}
  GroupTable(const GroupTable&) = delete;
  GroupTable& operator=(const GroupTable&) = delete;
  ~GroupTable() { destroy_states(); }

  // An order key with its hash, which is worked out once for all tables.
  struct HashedKey {
    HashedKey(std::string_view key, size_t its_hash)
        : bytes(key), hash(its_hash) {}
    explicit HashedKey(std::string_view key)
        : bytes(key), hash(absl::Hash<absl::string_view>()(as_absl(key))) {}

    std::string_view bytes;
    size_t hash;
  };

  // A group. The bytes of its key follow it in memory, so that a search reads
  // one cache line if that is short. Then comes a state for each accumulator.
  struct Group {
    std::string_view key() const {
      return {reinterpret_cast<const char*>(this + 1), key_size};
    }

    AccumulatorState* states;
    size_t key_size;
    // In a partial table: the states of the same group in the whole one. A
    // group that lacks them has news.
    AccumulatorState* heirs = nullptr;
    // In a partial table: whether the next combine() has to visit it.
    bool has_news = false;
    // How many groups of the table came before it.
    uint32_t number;
  };
  // Takes a group's id as save() writes it, and its states. Returns whether it
  // wants another.
  using TakeGroup =
      absl::FunctionRef<bool(std::string_view id, AccumulatorState* states)>;

  // Returns the group with this key, or null.
  DOCPEEK_INLINE Group* find(const HashedKey& key) const {
    const auto slot = by_key_.find(key);
    return slot == by_key_.end() ? nullptr : slot->group;
  }
  // Adds a group with a key that the table lacks.
  Group* insert(const HashedKey& key, std::string_view id);

  // A cache in front of find(), which goes by the bytes of a short scalar id
  // and so spares making its key. The id is a loaded value.
  [[gnu::flatten]] Group* find_cached(const Node& id) const {
    if (!ShortId::suits(id) || !keeps_groups_) return nullptr;
    const auto entry = by_short_id_.find(ShortId(id));
    return entry == by_short_id_.end() ? nullptr : entry->second;
  }
  void cache(const Node& id, Group* group) {
    constexpr size_t kMostCached = 7000;
    if (keeps_groups_ && ShortId::suits(id) &&
        by_short_id_.size() < kMostCached) {
      by_short_id_.emplace(ShortId(id), group);
    }
  }

  // Gives a document's value to the accumulator number `i` of the group.
  DOCPEEK_INLINE void add(Group& group, size_t i, const Node& value,
                          Evaluation& run) {
    if (accumulators_[i]->sums && value.kind() == Kind::kInt32) {
      note_news(group);
      group.states[i].sum.add(Number::whole(value.load<int32_t>()));
    } else if (accumulators_[i]->sums && value.kind() == Kind::kFloat64 &&
               !is_whole_) {
      doubles_.push_back({&group, i, value.load<double>()});
    } else {
      note_news(group);
      add_any(group.states[i], i, value.copy(), run);
    }
  }

  // About how many bytes the groups take.
  size_t size() const { return size_ + doubles_.size() * sizeof(ListedDouble); }
  bool is_full() const {
    return (size_ > exempt_ && size_ - exempt_ > memory_) ||
           labels_.size() > kMostGroups;
  }
  // Makes room, by writing the groups out.
  absl::Status spill();

  // Takes over the groups of the next part of the input.
  absl::Status combine(GroupTable& later, Evaluation& run);

  // Gives the groups in the order of their keys, until `take` returns false.
  absl::Status drain(TakeGroup take, Evaluation& run);

 private:
  // It leaves room in Group::number for what one combine() adds.
  static constexpr size_t kMostGroups = size_t{1} << 31;

  // An entry of the hash table. It has the hash, so that a search or a rehash
  // visits no other group than the one that it finds.
  struct Slot {
    size_t hash;
    Group* group;
  };
  // A Slot is sought by its key, or by its hash alone to prefetch its group.
  struct SlotHash {
    using is_transparent = void;  // NOLINT(*-identifier-naming)
    size_t operator()(size_t hash) const { return hash; }
    size_t operator()(const HashedKey& key) const { return key.hash; }
    size_t operator()(const Slot& slot) const { return slot.hash; }
  };
  struct SlotEqual {
    using is_transparent = void;  // NOLINT(*-identifier-naming)
    bool operator()(const Slot& slot, size_t hash) const {
      return slot.hash == hash;
    }
    DOCPEEK_INLINE bool operator()(const Slot& slot,
                                   const HashedKey& key) const {
      if (slot.hash != key.hash) return false;
      const std::string_view own = slot.group->key();
      return own.size() == key.bytes.size() &&
             equal_bytes(own.data(), key.bytes.data(), own.size());
    }
    bool operator()(const Slot& a, const Slot& b) const {
      return a.group == b.group;
    }
  };

  // A term of a sum. Doubles must be added in the order of the input, so a
  // partial table lists them all for combine().
  struct ListedDouble {
    Group* group;
    size_t accumulator;
    double value;
  };

  // What is seldom read of a group, and so lies apart from it.
  struct Label {
    Group* group;
    size_t hash;
    std::string_view id;  // As save() writes it.
  };

  DOCPEEK_INLINE void note_news(Group& group) {
    if (!group.has_news) [[unlikely]] {
      group.has_news = true;
      news_.push_back(group.number);
    }
  }
  void add_any(AccumulatorState& state, size_t i, Node value, Evaluation& run);
  void prefetch(const GroupTable& later, std::span<const uint32_t> news) const;
  void merge_group(const Label& part, Evaluation& run);
  void add_listed(std::span<const ListedDouble> doubles, Evaluation& run);
  void begin_next_part(bool has_all_heirs);
  void destroy_states();
  const Label* largest_collector() const;
  size_t collected_by(const Group& group) const;
  absl::Status write_out();
  void drain_in_order(absl::FunctionRef<bool(const Label&)> take);
  void merge_row(AccumulatorState* states, std::string_view row,
                 Evaluation& run) const;
  void clear();

  std::vector<const Accumulator*> accumulators_;
  bool is_whole_;
  // Whether each state begins with its group's first document: in the whole
  // table, until it spills.
  bool is_first_;
  size_t memory_;

  Arena group_bytes_;
  Arena id_bytes_;
  std::vector<Label> labels_;  // By the groups' numbers.
  absl::flat_hash_set<Slot, SlotHash, SlotEqual> by_key_;
  absl::flat_hash_map<ShortId, Group*> by_short_id_;
  size_t size_ = 0;
  size_t exempt_ = 0;  // The part of `size_` that spill() has chosen to keep.
  SortedRuns runs_;
  uint64_t spills_ = 0;  // In a partial table: the whole one's, as last seen.

  // These are for a partial table.
  std::vector<ListedDouble> doubles_;
  std::vector<uint32_t> news_;  // The numbers of the groups that have news.
  size_t empty_size_ = 0;       // The part of `size_` that is not in states.
  bool keeps_groups_ = true;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_STAGES_GROUP_TABLE_H_

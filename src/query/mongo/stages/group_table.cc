#include "src/query/mongo/stages/group_table.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "docpeek/internal/base/attributes.h"
#include "src/query/mongo/values/saved_value.h"
#include "src/spill/key_order.h"

namespace docpeek::internal::mongo {
namespace {

// In a spilled row the id is followed by this for each state, and by its
// values.
struct SpilledState {
  Sum sum;
  size_t size = 0;
};

size_t round_up(size_t size, size_t unit) {
  return (size + unit - 1) / unit * unit;
}

// Splits a spilled row's payload into the id, which it returns, and the rest.
std::string_view take_id(std::string_view& payload) {
  const char* const start = payload.data();
  restore_next(payload);
  return {start, payload.data()};
}

}  // namespace

GroupTable::Group* GroupTable::insert(const HashedKey& key,
                                      std::string_view id) {
  ABSL_ASSERT(find(key) == nullptr);
  const size_t width = accumulators_.size();
  const size_t head =
      round_up(sizeof(Group) + key.bytes.size(), alignof(AccumulatorState));
  const size_t size =
      round_up(head + width * sizeof(AccumulatorState), Arena::kAlignment);
  char* const bytes = group_bytes_.allocate(size);
  auto* const states = reinterpret_cast<AccumulatorState*>(bytes + head);
  std::uninitialized_default_construct_n(states, width);
  copy_bytes(bytes + sizeof(Group), key.bytes);
  auto* const group =
      new (bytes) Group{.states = states,
                        .key_size = key.bytes.size(),
                        // The whole table has no use for a list of news.
                        .has_news = is_whole_,
                        .number = static_cast<uint32_t>(labels_.size())};
  labels_.push_back({group, key.hash, id_bytes_.copy(id)});
  by_key_.insert(Slot{key.hash, group});
  note_news(*group);
  // The label, the hash table and the sort take about this much for a group.
  constexpr size_t kOverhead = 128;
  size_ += size + id.size() + kOverhead;
  empty_size_ += size + id.size() + kOverhead;
  return group;
}

void GroupTable::add_any(AccumulatorState& state, size_t i, Node value,
                         Evaluation& run) {
  const size_t before = state.values.capacity();
  accumulators_[i]->add(state, value, is_first_, run);
  size_ += state.values.capacity() - before;
}

void GroupTable::destroy_states() {
  for (const Label& label : labels_) {
    std::destroy_n(label.group->states, accumulators_.size());
  }
}

void GroupTable::clear() {
  const size_t count = labels_.size();
  destroy_states();
  labels_.clear();
  group_bytes_.clear();
  id_bytes_.clear();
  by_short_id_.clear();
  size_ = empty_size_ = exempt_ = 0;
  by_key_.clear();
  if (!is_whole_) by_key_.reserve(count);
}

// Empties a partial table that has been combined.
void GroupTable::begin_next_part(bool has_all_heirs) {
  constexpr size_t kMostKept = size_t{3} << 19;
  keeps_groups_ = keeps_groups_ && empty_size_ <= kMostKept;
  if (keeps_groups_ && has_all_heirs) {
    for (const uint32_t number : news_) {
      Group& group = *labels_[number].group;
      std::destroy_n(group.states, accumulators_.size());
      std::uninitialized_default_construct_n(group.states,
                                             accumulators_.size());
      group.has_news = false;
    }
    size_ = empty_size_;
  } else {
    clear();
  }
  news_.clear();
  doubles_.clear();
}

// A large table outgrows the CPU's cache. So the slots of several groups are
// fetched side by side, and then those groups.
void GroupTable::prefetch(const GroupTable& later,
                          std::span<const uint32_t> news) const {
  for (const uint32_t number : news) {
    by_key_.prefetch(later.labels_[number].hash);
  }
  for (const uint32_t number : news) {
    const auto slot = by_key_.find(later.labels_[number].hash);
    if (slot == by_key_.end()) continue;
    const auto* const group = reinterpret_cast<const char*>(slot->group);
    DOCPEEK_PREFETCH(group);
    DOCPEEK_PREFETCH(group + Arena::kAlignment);
  }
}

DOCPEEK_INLINE void GroupTable::merge_group(const Label& part,
                                            Evaluation& run) {
  AccumulatorState*& heirs = part.group->heirs;
  if (heirs == nullptr) {
    const HashedKey key(part.group->key(), part.hash);
    const Group* const found = find(key);
    heirs = (found != nullptr ? found : insert(key, part.id))->states;
  }
  for (size_t i = 0; i < accumulators_.size(); ++i) {
    const AccumulatorState& later = part.group->states[i];
    if (later.sum.count() == 0 && later.values.empty()) continue;
    AccumulatorState& state = heirs[i];
    const size_t before = state.values.capacity();
    accumulators_[i]->merge(state, {later.sum, later.values}, is_first_, run);
    size_ += state.values.capacity() - before;
  }
}

void GroupTable::add_listed(std::span<const ListedDouble> doubles,
                            Evaluation& run) {
  constexpr size_t kAhead = 8;
  for (size_t at = 0; at < doubles.size(); ++at) {
    ABSL_ASSERT(doubles[at].group->heirs != nullptr);
    if (at + 2 * kAhead < doubles.size()) {
      DOCPEEK_PREFETCH(doubles[at + 2 * kAhead].group);
      const ListedDouble& soon = doubles[at + kAhead];
      DOCPEEK_PREFETCH(&soon.group->heirs[soon.accumulator]);
    }
    const auto& [part, i, value] = doubles[at];
    if (is_first_) [[likely]] {
      part->heirs[i].sum.add(Number::of(value));
    } else {
      const auto bytes = to_bytes(value);
      add_any(part->heirs[i], i,
              Node::of(Kind::kFloat64, {bytes.data(), bytes.size()}), run);
    }
  }
}

absl::Status GroupTable::combine(GroupTable& later, Evaluation& run) {
  ABSL_ASSERT(accumulators_ == later.accumulators_);
  ABSL_ASSERT(is_whole_ && !later.is_whole_);
  // A spill has taken the heirs away. Only the groups with news get new ones,
  // so the partial table cannot keep the others.
  const bool has_spilled = std::exchange(later.spills_, spills_) != spills_;
  if (has_spilled) {
    for (const Label& part : later.labels_) part.group->heirs = nullptr;
    for (const ListedDouble& term : later.doubles_) {
      later.note_news(*term.group);
    }
  }
  constexpr size_t kAtOnce = 64;
  for (std::span<const uint32_t> rest = later.news_;
       !rest.empty() && run.ok();) {
    const auto news = rest.first(std::min(rest.size(), kAtOnce));
    rest = rest.subspan(news.size());
    if (!later.keeps_groups_) prefetch(later, news);
    for (const uint32_t number : news) merge_group(later.labels_[number], run);
  }
  if (run.ok()) add_listed(later.doubles_, run);
  later.begin_next_part(/*has_all_heirs=*/run.ok() && !has_spilled);
  return run.ok() && is_full() ? spill() : absl::OkStatus();
}

void GroupTable::drain_in_order(absl::FunctionRef<bool(const Label&)> take) {
  std::vector<SortEntry> order;
  order.reserve(labels_.size());
  for (const Label& label : labels_) order.push_back({&label});
  const auto label_of = [](const void* item) -> const Label& {
    return *static_cast<const Label*>(item);
  };
  sort_by_key(order,
              [&](const void* item) { return label_of(item).group->key(); });
  constexpr size_t kAhead = 4;
  for (size_t i = 0; i < order.size(); ++i) {
    if (i + 2 * kAhead < order.size()) {
      DOCPEEK_PREFETCH(order[i + 2 * kAhead].item);
      const Label& soon = label_of(order[i + kAhead].item);
      DOCPEEK_PREFETCH(soon.id.data());
      DOCPEEK_PREFETCH(soon.group);
    }
    if (!take(label_of(order[i].item))) break;
  }
  clear();
}

size_t GroupTable::collected_by(const Group& group) const {
  size_t size = 0;
  for (size_t i = 0; i < accumulators_.size(); ++i) {
    if (accumulators_[i]->collects) size += group.states[i].values.capacity();
  }
  return size;
}

// Returns null unless a group has collected a large part of the memory.
const GroupTable::Label* GroupTable::largest_collector() const {
  constexpr size_t kLargeShare = 16;
  const auto largest = std::ranges::max_element(
      labels_, {},
      [this](const Label& label) { return collected_by(*label.group); });
  return largest != labels_.end() &&
                 collected_by(*largest->group) > memory_ / kLargeShare
             ? &*largest
             : nullptr;
}

absl::Status GroupTable::spill() {
  const Label* const kept = largest_collector();
  if (kept == nullptr) return write_out();
  exempt_ = collected_by(*kept->group);
  // A table that is still almost full would soon be searched again.
  if (size_ - std::min(size_, exempt_) <= memory_ / 2) return absl::OkStatus();

  // Only what the group has collected stays. Its other states are written out.
  const std::string key(kept->group->key());
  const std::string id(kept->id);
  std::vector<AccumulatorState> states(accumulators_.size());
  for (size_t i = 0; i < states.size(); ++i) {
    if (accumulators_[i]->collects) {
      std::swap(states[i], kept->group->states[i]);
    }
  }
  absl::Status status = write_out();
  const Group& group = *insert(HashedKey(key), id);
  std::ranges::move(states, group.states);
  exempt_ = collected_by(group);
  size_ += exempt_;
  return status;
}

absl::Status GroupTable::write_out() {
  std::string payload;
  drain_in_order([&](const Label& label) {
    const Group& group = *label.group;
    payload = label.id;
    for (const AccumulatorState& state :
         std::span(group.states, accumulators_.size())) {
      const SpilledState head{state.sum, state.values.size()};
      payload.append(reinterpret_cast<const char*>(&head), sizeof(head))
          .append(state.values);
    }
    runs_.append({group.key(), payload});
    return true;
  });
  runs_.end_run();
  is_first_ = false;
  ++spills_;
  return runs_.status();
}

void GroupTable::merge_row(AccumulatorState* states, std::string_view row,
                           Evaluation& run) const {
  for (size_t i = 0; i < accumulators_.size(); ++i) {
    SpilledState head;
    row.remove_prefix(row.copy(reinterpret_cast<char*>(&head), sizeof(head)));
    accumulators_[i]->merge(states[i], {head.sum, row.substr(0, head.size)},
                            /*is_first=*/true, run);
    row.remove_prefix(head.size);
  }
}

absl::Status GroupTable::drain(TakeGroup take, Evaluation& run) {
  const bool has_spilled = !runs_.empty();
  absl::Status status;
  if (has_spilled) {
    status = write_out();
  } else {
    drain_in_order([&](const Label& label) {
      return take(label.id, label.group->states);
    });
  }
  group_bytes_.shrink();
  id_bytes_.shrink();
  labels_.shrink_to_fit();
  if (!has_spilled || !status.ok()) return status;

  // No key is empty, so an empty one means that no group is open.
  std::string key;
  std::string id;
  std::vector<AccumulatorState> states(accumulators_.size());
  bool goes_on = true;
  status = runs_.merge([&](const Row& row) {
    std::string_view rest = row.payload;
    const std::string_view row_id = take_id(rest);
    if (row.key != key) {
      goes_on = key.empty() || take(id, states.data());
      key = row.key;
      id = row_id;
      std::ranges::fill(states, AccumulatorState());
    }
    if (goes_on) merge_row(states.data(), rest, run);
    return goes_on && run.ok();
  });
  if (status.ok() && goes_on && run.ok() && !key.empty()) {
    take(id, states.data());
  }
  return status;
}

}  // namespace docpeek::internal::mongo

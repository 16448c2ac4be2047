#include "src/query/mongo/stages/group_table.h"

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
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

// Splits a spilled row's payload into the id, which it returns, and the rest.
std::string_view take_id(std::string_view& payload) {
  const char* const start = payload.data();
  restore_next(payload);
  return {start, payload.data()};
}

}  // namespace

const GroupTable::Group* GroupTable::insert(std::string_view key,
                                            std::string_view id) {
  ABSL_ASSERT(find(key) == nullptr);
  constexpr size_t kStatesPerChunk = 256;
  const size_t width = accumulators_.size();
  if (states_.empty() ||
      states_.back().capacity() - states_.back().size() < width) {
    states_.emplace_back().reserve(std::max(width, kStatesPerChunk));
  }
  std::vector<AccumulatorState>& chunk = states_.back();
  chunk.resize(chunk.size() + width);
  groups_.push_back(
      {bytes_.copy(key), bytes_.copy(id), chunk.data() + chunk.size() - width});
  const Group& group = groups_.back();
  by_key_.emplace(as_absl(group.key), &group);
  // The hash table and the sort take about this much more for a group, at most.
  constexpr size_t kOverhead = 128;
  size_ += key.size() + id.size() + sizeof(Group) +
           width * sizeof(AccumulatorState) + kOverhead;
  return &group;
}

void GroupTable::clear() {
  bytes_.clear();
  groups_.clear();
  states_.clear();
  recent_.fill({});
  // clear() would free the table.
  by_key_.erase(by_key_.begin(), by_key_.end());

  size_ = exempt_ = 0;
}

absl::Status GroupTable::combine(GroupTable& later, Evaluation& run) {
  ABSL_ASSERT(accumulators_ == later.accumulators_);
  absl::Status status;
  for (const Group& part : later.groups_) {
    const Group* group = find(part.key);
    if (group == nullptr) group = insert(part.key, part.id);
    for (size_t i = 0; i < accumulators_.size(); ++i) {
      AccumulatorState& state = group->states[i];
      const size_t before = state.values.capacity();
      accumulators_[i]->merge(
          state, {part.states[i].sum, part.states[i].values}, is_first_, run);
      size_ += state.values.capacity() - before;
    }
    if (is_full()) status = spill();
    if (!status.ok() || !run.ok()) break;
  }
  later.clear();
  return status;
}

void GroupTable::drain_in_order(absl::FunctionRef<bool(const Group&)> take) {
  std::vector<NumberedKey> keys;
  keys.reserve(groups_.size());
  for (const Group& group : groups_) keys.emplace_back(group.key, keys.size());
  sort_keys(keys);
  for (const NumberedKey& key : keys) {
    if (!take(groups_[key.number])) break;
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
const GroupTable::Group* GroupTable::largest_collector() const {
  constexpr size_t kLargeShare = 16;
  const auto largest = std::ranges::max_element(
      groups_, {}, [this](const Group& group) { return collected_by(group); });
  return largest != groups_.end() &&
                 collected_by(*largest) > memory_ / kLargeShare
             ? &*largest
             : nullptr;
}

absl::Status GroupTable::spill() {
  const Group* const kept = largest_collector();
  if (kept == nullptr) return write_out();
  exempt_ = collected_by(*kept);
  // A table that is still almost full would soon be searched again.
  if (size_ - std::min(size_, exempt_) <= memory_ / 2) return absl::OkStatus();

  // Only what the group has collected stays. Its other states are written out.
  const std::string key(kept->key);
  const std::string id(kept->id);
  std::vector<AccumulatorState> states(accumulators_.size());
  for (size_t i = 0; i < states.size(); ++i) {
    if (accumulators_[i]->collects) std::swap(states[i], kept->states[i]);
  }
  absl::Status status = write_out();
  const Group& group = *insert(key, id);
  std::ranges::move(states, group.states);
  exempt_ = collected_by(group);
  size_ += exempt_;
  return status;
}

absl::Status GroupTable::write_out() {
  std::string payload;
  drain_in_order([&](const Group& group) {
    payload = group.id;
    for (const AccumulatorState& state :
         std::span(group.states, accumulators_.size())) {
      const SpilledState head{state.sum, state.values.size()};
      payload.append(reinterpret_cast<const char*>(&head), sizeof(head))
          .append(state.values);
    }
    runs_.append({group.key, payload});
    return true;
  });
  runs_.end_run();
  is_first_ = false;
  return runs_.status();
}

void GroupTable::merge_row(const Group& group, std::string_view states,
                           Evaluation& run) const {
  for (size_t i = 0; i < accumulators_.size(); ++i) {
    SpilledState head;
    states.remove_prefix(
        states.copy(reinterpret_cast<char*>(&head), sizeof(head)));
    accumulators_[i]->merge(group.states[i],
                            {head.sum, states.substr(0, head.size)},
                            /*is_first=*/true, run);
    states.remove_prefix(head.size);
  }
}

absl::Status GroupTable::drain(absl::FunctionRef<bool(const Group&)> take,
                               Evaluation& run) {
  const bool has_spilled = !runs_.empty();
  absl::Status status;
  if (has_spilled) {
    status = write_out();
  } else {
    drain_in_order(take);
  }
  bytes_ = {};
  by_key_ = {};
  if (!has_spilled || !status.ok()) return status;

  // No key is empty, so an empty one means that no group is open.
  std::string key;
  std::string id;
  std::vector<AccumulatorState> states(accumulators_.size());
  const auto open_group = [&] { return Group{key, id, states.data()}; };
  bool goes_on = true;
  status = runs_.merge([&](const Row& row) {
    std::string_view rest = row.payload;
    const std::string_view row_id = take_id(rest);
    if (row.key != key) {
      goes_on = key.empty() || take(open_group());
      key = row.key;
      id = row_id;
      std::ranges::fill(states, AccumulatorState());
    }
    if (goes_on) merge_row(open_group(), rest, run);
    return goes_on && run.ok();
  });
  if (status.ok() && goes_on && run.ok() && !key.empty()) take(open_group());
  return status;
}

}  // namespace docpeek::internal::mongo

#include "docpeek/internal/lookup/path_trie.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "docpeek/internal/lookup/any_format.h"
#include "docpeek/internal/lookup/follow.h"
#include "docpeek/internal/wire/children.h"
#include "src/core/lookup/key_hash.h"
#include "src/core/lookup/member_scan.h"

namespace docpeek::internal {
namespace {

// A Layout takes 20 KiB, so only this many branches get one.
constexpr size_t kMaxLayouts = 64;

// A weak hash is safe here: the table holds the caller's keys, so input cannot
// lengthen its chains.
DOCPEEK_INLINE size_t bucket_of(std::string_view key, size_t buckets) {
  return static_cast<size_t>(weak_hash(key) >> 40) & (buckets - 1);
}

}  // namespace

PathTrie::PathTrie(std::span<const Path> paths) : branches_(1) {
  absl::flat_hash_map<std::tuple<Id, std::string, bool, bool>, Id> known;
  for (const Path& path : paths) {
    Id id = kRoot;
    for (const Path::Step& step : path.steps()) {
      const auto [entry, is_new] = known.try_emplace(
          {id, step.key, step.index.has_value(), step.index_only},
          static_cast<Id>(branches_.size()));
      if (is_new) {
        branches_[id].children.push_back(entry->second);
        branches_.emplace_back().step = step;
      }
      id = entry->second;
    }
    branches_[id].ends_a_path = true;
    ends_.push_back(id);
  }
  for (Id id = 0; id < branches_.size(); ++id) {
    if (branches_[id].children.empty()) continue;
    parents_.push_back(id);
    arrange_children(branches_[id]);
  }
}

DOCPEEK_INLINE PathTrie::Id PathTrie::child_with(const Branch& parent,
                                                 std::string_view key) const {
  Id id = parent.buckets[bucket_of(key, parent.buckets.size())];
  while (id != kRoot && (key.size() != branches_[id].step.key.size() ||
                         !equal_bytes(key.data(), branches_[id].step.key.data(),
                                      key.size()))) {
    id = branches_[id].next_in_bucket;
  }
  return id;
}

void PathTrie::arrange_children(Branch& parent) {
  parent.buckets.resize(std::bit_ceil(8 * parent.children.size()), kRoot);
  for (const Id id : parent.children) {
    Branch& child = branches_[id];
    if (child.step.index) parent.elements.push_back(id);
    // Two children can have the same key, as in `.0` and `["0"]`. Only the
    // first goes into the table, and `[0]` never does; follow() resolves the
    // others.
    if (child.step.index_only || child_with(parent, child.step.key) != kRoot) {
      continue;
    }
    parent.keyed.push_back(id);
    child.next_in_bucket = std::exchange(
        parent.buckets[bucket_of(child.step.key, parent.buckets.size())], id);
  }
  if (!parent.keyed.empty() && layouts_.size() < kMaxLayouts) {
    parent.layout = layouts_.size();
    std::vector<std::string> keys;
    keys.reserve(parent.keyed.size());
    for (const Id id : parent.keyed) keys.push_back(branches_[id].step.key);
    layouts_.emplace_back(keys);
  }
  std::ranges::sort(parent.elements, {},
                    [this](Id id) { return branches_[id].step.index; });
}

void PathTrie::resolve(const Node& root) {
  ++round_;
  branches_[kRoot].value.assign(root);
  dispatch(root.format(), [this]<class F>(F) { resolve_all<F>(); });
}

// Resolves the children of each branch with one scan of its value. A scan
// leaves whatever is unusual to follow(): damage, keys with escapes, packed
// arrays, and objects that are not Kind::kObject.
template <class F>
void PathTrie::resolve_all() {
  for (const Id id : parents_) {
    const Branch& parent = branches_[id];
    const Kind kind = parent.value.kind();
    size_t resolved = 0;
    if (kind == Kind::kObject) {
      resolved = scan_object<F>(parent);
    } else if (is_array(kind) && !is_packed(kind)) {
      resolved = scan_array<F>(parent);
    }
    if (resolved == parent.children.size()) continue;
    for (const Id child_id : parent.children) {
      Branch& child = branches_[child_id];
      if (child.round != round_) {
        child.value.assign(follow(parent.value, {&child.step, 1}));
      }
    }
  }
}

// Sets the values of `parent`'s children in one pass over its object, and
// returns how many it has set.
template <class F>
DOCPEEK_INLINE size_t PathTrie::scan_object(const Branch& parent) {
  const size_t wanted = parent.keyed.size();
  size_t missing = wanted;
  Cursor cursor = F::enter(parent.value);
  const auto wants_more = [&]()
                              DOCPEEK_INLINE_LAMBDA { return --missing != 0; };
  // follow() meets the damage again, and reports it.
  const auto ignore = [](Fault /*fault*/) {};
  const auto take = [&](Id id) DOCPEEK_INLINE_LAMBDA {
    return take_member_value<F>(cursor, branches_[id], round_, wants_more,
                                ignore);
  };
  if (parent.layout &&
      !replay_members<F>(layouts_[*parent.layout], parent.value, cursor,
                         /*resumes=*/false,
                         [&](uint32_t key) DOCPEEK_INLINE_LAMBDA {
                           return take(parent.keyed[key]);
                         })) {
    return wanted - missing;
  }
  while (wanted > 0 && F::advance(cursor)) {
    const Node key = F::read_key(cursor);
    if (!is_literal_text(key.kind())) return wanted - missing;
    const Id id = child_with(parent, key.bytes());
    if (!(id != kRoot ? take(id) : skip_member_value<F>(cursor, ignore))) {
      return wanted - missing;
    }
  }
  return wanted - missing +
         set_missing(parent.keyed,
                     parent.value.fail({&kNoSuchKey, parent.value.start()}));
}

// Sets the values of `parent`'s children in one pass over its array, and
// returns how many it has set.
template <class F>
size_t PathTrie::scan_array(const Branch& parent) {
  size_t resolved = 0;
  uint64_t position = 0;
  Cursor cursor = F::enter(parent.value);
  for (const Id id : parent.elements) {
    Branch& child = branches_[id];
    for (; position < *child.step.index && F::advance(cursor); ++position) {
      if (skip_child<F>(cursor)) return resolved;
    }
    Cursor ahead = cursor;
    if (!read_element<F>(ahead, child.value)) break;
    child.round = round_;
    ++resolved;
  }
  return resolved +
         set_missing(parent.elements,
                     parent.value.fail({&kNoSuchIndex, parent.value.start()}));
}

size_t PathTrie::set_missing(std::span<const Id> ids, const Node& error) {
  size_t resolved = 0;
  for (const Id id : ids) {
    Branch& child = branches_[id];
    if (child.round == round_) continue;
    child.value = error;
    child.round = round_;
    ++resolved;
  }
  return resolved;
}

}  // namespace docpeek::internal

#include "src/schema/path_counts.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "absl/strings/ascii.h"
#include "docpeek/internal/lookup/walk.h"

namespace docpeek::internal {
namespace {

std::string segment_for(const std::string& key) {
  const auto is_word = [](char c) {
    return c == '_' || absl::ascii_isalnum(static_cast<unsigned char>(c));
  };
  const bool is_name =
      !key.empty() &&
      !absl::ascii_isdigit(static_cast<unsigned char>(key[0])) &&
      std::ranges::all_of(key, is_word);
  return is_name ? "." + key : "[" + quote(key, '\'') + "]";
}

}  // namespace

// The Visitor that counts each value at its path.
class PathCounts::Counter {
 public:
  explicit Counter(PathCounts& paths) : paths_(paths) {}

  Fault scalar(const Node& value) {
    count(value.kind(), 1);
    return {};
  }

  Fault open(const Node& container) {
    const Id id = count(container.kind(), 1);
    // A query cannot look inside code with a scope, so its members are not
    // counted.
    const bool is_hidden = !is_container(container.kind()) ||
                           (!levels_.empty() && levels_.back().is_hidden);
    levels_.push_back({id, is_array(container.kind()), is_hidden});
    if (is_packed(container.kind()) && container.size() > 0 && !is_hidden) {
      paths_.add_bytes(paths_.child(id, &Entry::element), container.size());
    }
    if (const uint64_t size =
            skips_elements(container) ? enter_packed(container).left : 0;
        size > 0) {
      count(is_bits(container.kind()) ? Kind::kTrue : container.element_kind(),
            size);
    }
    return {};
  }

  Fault key(const Node& key) {
    std::string_view name = key.bytes();
    if (!is_literal_text(key.kind())) [[unlikely]] {
      const auto decoded = NodeAccess::wrap<Key>(key).text(scratch_);
      if (decoded.error().code == ErrorCode::kMalformed) {
        return check_text(key.bytes(), key.kind());
      }
      name = decoded.value_or(name);
    }
    if (Level& level = levels_.back(); !level.is_hidden) {
      next_ = level.last_member =
          paths_.next_member(level.id, level.last_member, name);
    }
    return {};
  }

  // A child takes all the bytes from one place to the next.
  void passes(const char* place) {
    Level& level = levels_.back();
    if (level.last_child != kNone) {
      paths_.add_bytes(level.last_child,
                       static_cast<size_t>(place - level.place));
    }
    last_place_ = level.place = place;
  }

  // Where the children of the container that closed last have ended.
  const char* last_place() const { return last_place_; }

  void close(Kind /*container*/) { levels_.pop_back(); }

  WrapperReader& wrapper_reader() { return wrapper_reader_; }

  static bool skips_elements(const Node& array) {
    return is_packed(array.kind()) && array.kind() != Kind::kComplexArray;
  }

 private:
  struct Level {
    Id id;
    bool is_array;
    bool is_hidden;
    Id last_member = kNone;
    Id last_child = kNone;
    const char* place = nullptr;  // Where that child begins.
  };

  Id count(Kind kind, uint64_t times) {
    if (!levels_.empty() && levels_.back().is_hidden) return kNone;
    const Id id = !levels_.empty() && levels_.back().is_array
                      ? paths_.child(levels_.back().id, &Entry::element)
                      : next_;
    (id == kNone
         ? paths_.left_out_
         : paths_.entries_[id].counts[static_cast<size_t>(type_of(kind))]) +=
        times;
    if (!levels_.empty()) levels_.back().last_child = id;
    return id;
  }

  PathCounts& paths_;
  absl::InlinedVector<Level, 16> levels_;
  // The entry of the next value outside an array: first the root's, and then
  // that of the last key.
  Id next_ = 0;
  const char* last_place_ = nullptr;
  std::string scratch_;
  WrapperReader wrapper_reader_;
};

DOCPEEK_INLINE PathCounts::Id PathCounts::next_member(Id parent, Id previous,
                                                      std::string_view key) {
  const size_t place =
      previous == kNone ? size_t{2} * parent : size_t{2} * previous + 1;
  if (place < guesses_.size()) {
    const Guess& guess = guesses_[place];
    if (guess.parent == parent && guess.key.size() == key.size() &&
        equal_bytes(guess.key.data(), key.data(), key.size())) [[likely]] {
      return guess.member;
    }
  }
  const Id id = member(parent, key);
  if (id != kNone && key.size() <= Schema::kLongestKey) {
    guesses_.resize(std::max(guesses_.size(), place + 1));
    guesses_[place].parent = parent;
    guesses_[place].member = id;
    guesses_[place].key = key;
  }
  return id;
}

Error PathCounts::add(AnyView value) {
  Counter counter(*this);
  const Node& root = NodeAccess::node(value);
  const Error error = walk(root, counter);
  if (!error.ok()) return error;
  // To ask a BEVE container for its size would walk it a second time.
  const bool has_found_end = root.open_ended() &&
                             value.logical_type() == value.type() &&
                             counter.last_place() != nullptr;
  add_bytes(0, has_found_end
                   ? static_cast<size_t>(counter.last_place() - root.start())
                   : value.byte_size().value_or(0));
  return {};
}

PathCounts::Id PathCounts::create() {
  if (unused_.empty()) {
    if (entries_.size() == Schema::kMaxPaths) return kNone;
    unused_.push_back(static_cast<Id>(entries_.size()));
    entries_.emplace_back();
  }
  const Id id = unused_.back();
  unused_.pop_back();
  entries_[id].first_seen = ++paths_seen_;
  return id;
}

PathCounts::Id PathCounts::child(Id parent, Id Entry::* which) {
  if (parent == kNone) return kNone;
  Id& slot = entries_[parent].*which;
  if (slot == kNone) slot = create();
  return slot;
}

PathCounts::Id PathCounts::member(Id parent, std::string_view key) {
  if (parent == kNone) return kNone;
  Entry& entry = entries_[parent];
  if (const auto known = entry.members.find(as_absl(key));
      known != entry.members.end()) {
    return known->second;
  }
  const bool is_full = unused_.empty() && entries_.size() == Schema::kMaxPaths;
  if (entry.members.size() >=
      (is_full ? Schema::kMaxKeys / 10 : Schema::kMaxKeys)) {
    Merges merges;
    make_map(parent, merges);
    merge_all(std::move(merges));
  }
  if (entry.is_map || key.size() > Schema::kLongestKey) {
    return child(parent, &Entry::any_member);
  }
  const Id id = create();
  if (id != kNone) entry.members.emplace(std::string(key), id);
  return id;
}

void PathCounts::adopt(Id orphan, Id& slot, Merges& merges) {
  if (slot == kNone) {
    slot = orphan;
  } else if (orphan != kNone) {
    merges.emplace_back(orphan, slot);
  }
}

void PathCounts::make_map(Id id, Merges& merges) {
  Entry& entry = entries_[id];
  entry.is_map = true;
  for (const auto& member : std::exchange(entry.members, {})) {
    adopt(member.second, entry.any_member, merges);
  }
}

// Carries out the merges, and those that they lead to. The order is last in,
// first out, so that an entry takes in all that it must before it is itself
// merged away.
void PathCounts::merge_all(Merges merges) {
  guesses_.clear();
  while (!merges.empty()) {
    const auto [from_id, into_id] = merges.back();
    merges.pop_back();
    const Entry from = std::exchange(entries_[from_id], {});
    unused_.push_back(from_id);
    Entry& into = entries_[into_id];
    into.first_seen = std::min(into.first_seen, from.first_seen);
    std::ranges::transform(into.counts, from.counts, into.counts.begin(),
                           std::plus());
    into.bytes += from.bytes;
    const auto is_new = [&](const auto& member) {
      return !into.members.contains(member.first);
    };
    if (from.is_map ||
        into.members.size() + static_cast<size_t>(
                                  std::ranges::count_if(from.members, is_new)) >
            Schema::kMaxKeys) {
      make_map(into_id, merges);
    }
    adopt(from.element, into.element, merges);
    adopt(from.any_member, into.any_member, merges);
    for (const auto& [key, id] : from.members) {
      adopt(id,
            into.is_map ? into.any_member
                        : into.members.try_emplace(key, kNone).first->second,
            merges);
    }
  }
}

// Copies the entries of `later` to free places here, and merges its root into
// this one. Counts and maps come out the same in any order, as long as there is
// room for every entry.
bool PathCounts::merge(const PathCounts& later) {
  if (entries_.size() - unused_.size() + later.paths_seen_ + 1 >=
      Schema::kMaxPaths) {
    return false;
  }
  const uint64_t seen_before = paths_seen_;
  std::vector<Id> places(later.entries_.size());
  for (Id& place : places) place = create();
  for (const Id id : later.unused_) unused_.push_back(places[id]);
  const auto moved = [&](Id id) { return id == kNone ? kNone : places[id]; };
  for (size_t id = 0; id < places.size(); ++id) {
    Entry& entry = entries_[places[id]] = later.entries_[id];
    entry.first_seen += seen_before;
    entry.any_member = moved(entry.any_member);
    entry.element = moved(entry.element);
    for (auto& member : entry.members) member.second = moved(member.second);
  }
  paths_seen_ = seen_before + later.paths_seen_;
  merge_all({{places[0], 0}});
  return true;
}

void PathCounts::for_each(UsePath use) const {
  struct Visit {
    Id id;
    size_t parent_size;  // The length of the parent's path.
    std::string segment;
  };
  std::string path;
  for (std::vector<Visit> left = {{0, 0, "$"}}; !left.empty();) {
    const Visit visit = std::move(left.back());
    left.pop_back();
    if (visit.id == kNone) continue;
    const Entry& entry = entries_[visit.id];
    path.resize(visit.parent_size);
    use(path += visit.segment, entry.counts, entry.bytes);
    left.push_back({entry.element, path.size(), "[*]"});
    left.push_back({entry.any_member, path.size(), ".*"});
    for (const auto& [key, id] : entry.members) {
      left.push_back({id, path.size(), segment_for(key)});
    }
    std::ranges::sort(
        std::span(left).last(entry.members.size()), std::greater(),
        [this](const Visit& member) { return entries_[member.id].first_seen; });
  }
}

}  // namespace docpeek::internal

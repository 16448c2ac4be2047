#include "docpeek/internal/lookup/parts.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/pattern.h"
#include "src/core/lookup/pattern_steps.h"

namespace docpeek::internal {
namespace {

constexpr Cause kHasNoParts{ErrorCode::kWrongType,
                            "only an object or an array has parts to select"};

// Respells each step so that `[0]`, `.0` and `["0"]` become the same step.
// Otherwise two branches of the trie could select the same child.
std::vector<Path> with_one_spelling(std::span<const Path> paths) {
  std::vector<Path> respelled;
  for (const Path& path : paths) {
    std::vector<Path::Step> steps;
    for (const Path::Step& step : path.steps()) {
      steps.push_back(Path::Step::either(step.key));
    }
    respelled.emplace_back(std::move(steps));
  }
  return respelled;
}

// Returns an empty array or object that stands for `container`, at the same
// offset. The visitor opens it, and is given the selected children separately.
Node stand_in_for(const Node& container) {
  Node stand_in =
      Node::of(is_array(container.kind()) ? Kind::kArray : Kind::kObject, "");
  stand_in.origin =
      Origin(stand_in.begin, container.origin.offset_of(container.start()));
  return stand_in;
}

// Returns a key with this text, at the offset of its member's value.
Node key_for(std::string_view text, const Node& value) {
  Node key = Node::of(Kind::kText, text);
  key.origin = Origin(key.begin, value.origin.offset_of(value.start()));
  return key;
}

}  // namespace

Parts::Parts(std::span<const Path> paths) : trie_(with_one_spelling(paths)) {
  if (std::ranges::any_of(paths, is_pattern)) {
    patterns_.assign(paths.begin(), paths.end());
  }
}

// NOLINTBEGIN(misc-no-recursion): once for each step of a path.
Error Parts::resolve_patterns(const Node& value, const PathSuffixes& suffixes) {
  if (!value.ok()) return value.error().is_absent() ? Error() : value.error();
  if (std::ranges::any_of(suffixes,
                          [](auto suffix) { return suffix.empty(); })) {
    events_.push_back({Action::kValue, value});
    return {};
  }
  if (!is_container(value.kind())) return {};
  const size_t first_event = events_.size();
  events_.push_back({Action::kOpen, stand_in_for(value)});
  const Error error = is_array(value.kind()) ? resolve_elements(value, suffixes)
                                             : resolve_members(value, suffixes);
  // The root is shown even if it is empty.
  if (first_event > 0 && events_.size() == first_event + 1) {
    events_.pop_back();
  } else {
    events_.push_back({Action::kClose, stand_in_for(value)});
  }
  return error;
}

Error Parts::resolve_members(const Node& object, const PathSuffixes& suffixes) {
  for (auto first = suffixes.begin(); first != suffixes.end(); ++first) {
    const std::string& key = first->front().key;
    const auto has_key = [&key](auto suffix) {
      return !is_pattern_step(suffix[0]) && suffix[0].key == key;
    };
    if (!has_key(*first) || std::any_of(suffixes.begin(), first, has_key)) {
      continue;
    }
    PathSuffixes inside;
    for (const auto suffix : suffixes) {
      if (has_key(suffix)) inside.push_back(suffix.subspan(1));
    }
    const Node child = Navigator<AnyFormat>::member(object, key);
    events_.push_back({Action::kKey, key_for(key, child)});
    const size_t after_key = events_.size();
    if (const Error error = resolve_patterns(child, inside); !error.ok()) {
      return error;
    }
    if (events_.size() == after_key) events_.pop_back();
  }
  return {};
}

Error Parts::resolve_elements(const Node& array, const PathSuffixes& suffixes) {
  const auto view = NodeAccess::wrap<AnyView>(array);
  const Result<size_t> size = view.size();
  if (!size) return size.error();
  PathSuffixes inside;
  uint64_t index = 0;
  for (const AnyView element : view.elements()) {
    inside.clear();
    for (const auto suffix : suffixes) {
      if (is_each_element(suffix[0]) || index_in(suffix[0], *size) == index) {
        inside.push_back(suffix.subspan(1));
      }
    }
    ++index;
    if (inside.empty() && element.ok()) continue;
    if (const Error error = resolve_patterns(NodeAccess::node(element), inside);
        !error.ok()) {
      return error;
    }
  }
  return {};
}
// NOLINTEND(misc-no-recursion)

void Parts::open(PathTrie::Id id, size_t first_event) {
  levels_.push_back({id, 0, first_event, false});
  events_.push_back({Action::kOpen, stand_in_for(trie_[id].value)});
}

void Parts::close() {
  const Level level = levels_.back();
  levels_.pop_back();
  if (!level.found && !levels_.empty()) {
    events_.resize(level.first_event);
    return;
  }
  events_.push_back({Action::kClose, stand_in_for(trie_[level.id].value)});
  if (!levels_.empty()) levels_.back().found = true;
}

Error Parts::resolve(const Node& root) {
  events_.clear();
  levels_.clear();
  if (trie_[PathTrie::kRoot].ends_a_path || root.kind() == Kind::kNull) {
    events_.push_back({Action::kValue, root});
    return {};
  }
  if (!is_container(root.kind())) return root.mismatch_error(kHasNoParts);
  if (!patterns_.empty()) {
    PathSuffixes suffixes;
    for (const Path& path : patterns_) suffixes.push_back(path.steps());
    return resolve_patterns(root, suffixes);
  }
  trie_.resolve(root);
  for (open(PathTrie::kRoot, 0); !levels_.empty();) {
    Level& level = levels_.back();
    const PathTrie::Branch& parent = trie_[level.id];
    const bool keyed = is_object(parent.value.kind());
    const std::vector<PathTrie::Id>& children =
        keyed ? parent.children : parent.elements;
    if (level.next_child == children.size()) {
      close();
      continue;
    }
    const PathTrie::Id id = children[level.next_child++];
    const PathTrie::Branch& child = trie_[id];
    if (!child.value.ok()) {
      if (child.value.error().is_absent()) continue;
      return child.value.error();
    }
    if (!child.ends_a_path && !is_container(child.value.kind())) continue;
    const size_t first_event = events_.size();
    if (keyed) {
      events_.push_back({Action::kKey, key_for(child.step.key, child.value)});
    }
    if (child.ends_a_path) {
      events_.push_back({Action::kValue, child.value});
      level.found = true;
    } else {
      open(id, first_event);
    }
  }
  return {};
}

}  // namespace docpeek::internal

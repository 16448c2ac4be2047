#include "docpeek/internal/lookup/parts.h"

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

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
Node shell_of(const Node& container) {
  Node shell =
      Node::of(is_array(container.kind()) ? Kind::kArray : Kind::kObject, "");
  shell.origin =
      Origin(shell.begin, container.origin.offset_of(container.start()));
  return shell;
}

}  // namespace

Parts::Parts(std::span<const Path> paths) : trie_(with_one_spelling(paths)) {}

void Parts::open(PathTrie::Id id, size_t first_event) {
  levels_.push_back({id, 0, first_event, false});
  events_.push_back({Action::kOpen, shell_of(trie_[id].value)});
}

void Parts::close() {
  const Level level = levels_.back();
  levels_.pop_back();
  if (!level.found && !levels_.empty()) {
    events_.resize(level.first_event);
    return;
  }
  events_.push_back({Action::kClose, shell_of(trie_[level.id].value)});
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
      Node key = Node::of(Kind::kText, child.step.key);
      key.origin =
          Origin(key.begin, child.value.origin.offset_of(child.value.start()));
      events_.push_back({Action::kKey, key});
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

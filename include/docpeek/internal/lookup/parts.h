// Parts: a value cut down to some paths, as a walk that any Visitor can take.

#ifndef DOCPEEK_INTERNAL_LOOKUP_PARTS_H_
#define DOCPEEK_INTERNAL_LOOKUP_PARTS_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "docpeek/internal/lookup/path_trie.h"
#include "docpeek/internal/lookup/walk.h"
#include "docpeek/path.h"

namespace docpeek::internal {

// Presents a value to a Visitor as if it held only the given paths. Members
// come in the order of the paths, and elements in their own order with the gaps
// closed. A path that is absent is left out. A step that is spelled like an
// index selects an element or a member, whichever is there.
class Parts {
 public:
  explicit Parts(std::span<const Path> paths);

  // Gives `visitor` the containers and keys that lead to the selected parts,
  // and passes each part to `Error visitor.whole(const Node&)`. A null `root`
  // is passed whole. Returns an error, with nothing visited, if a path runs
  // into damage or leads into a `root` that is any other scalar.
  template <Visitor V>
  Error walk(const Node& root, V& visitor) {
    if (const Error error = resolve(root); !error.ok()) return error;
    for (const Event& event : events_) {
      if (const Error error = emit(event, visitor); !error.ok()) return error;
    }
    return {};
  }

 private:
  enum class Action : uint8_t { kOpen, kKey, kValue, kClose };
  // One call to the visitor. resolve() lists them all before walk() makes any.
  struct Event {
    Action action;
    Node node;
  };
  // A container that resolve() has opened. If no part is found in it, its
  // events, from `first_event` on, are dropped.
  struct Level {
    PathTrie::Id id;
    size_t next_child;
    size_t first_event;
    bool found;
  };

  Error resolve(const Node& root);
  void open(PathTrie::Id id, size_t first_event);
  void close();

  // What is left of each pattern that leads into a value.
  using PathSuffixes = std::vector<std::span<const Path::Step>>;
  // These list the events for paths that a trie cannot hold, and add none for a
  // value in which nothing is selected.
  Error resolve_patterns(const Node& value, const PathSuffixes& suffixes);
  Error resolve_members(const Node& object, const PathSuffixes& suffixes);
  Error resolve_elements(const Node& array, const PathSuffixes& suffixes);

  template <Visitor V>
  static Error emit(const Event& event, V& visitor) {
    if (event.action == Action::kValue) return visitor.whole(event.node);
    if (event.action == Action::kClose) {
      visitor.close(event.node.kind());
      return {};
    }
    const Fault fault = event.action == Action::kKey ? visitor.key(event.node)
                                                     : visitor.open(event.node);
    return fault ? event.node.origin.error(fault) : Error();
  }

  std::vector<Path> patterns_;  // All the paths, if any is a pattern.
  PathTrie trie_;
  std::vector<Event> events_;
  std::vector<Level> levels_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_LOOKUP_PARTS_H_

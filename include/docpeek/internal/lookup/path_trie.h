// Paths merged by their prefixes, and the value that each prefix leads to.

#ifndef DOCPEEK_INTERNAL_LOOKUP_PATH_TRIE_H_
#define DOCPEEK_INTERNAL_LOOKUP_PATH_TRIE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "docpeek/internal/lookup/layout.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/path.h"

namespace docpeek::internal {

// Looks up many paths at once. Paths with a common prefix share its branches,
// so that one scan of a container usually finds all the children wanted in it.
class PathTrie {
 public:
  using Id = uint32_t;
  static constexpr Id kRoot = 0;

  // One prefix of the paths: its last step, and the value that it leads to.
  struct Branch {
    Node value{};
    Path::Step step;
    // The `round_` in which a scan last set `value`.
    uint64_t round = 0;
    Id next_in_bucket = kRoot;
    bool ends_a_path = false;

    // All the child branches, in the order of the paths.
    std::vector<Id> children;
    // The children whose step has an index, sorted by that index.
    std::vector<Id> elements;
    // The children that a scan of an object looks for, one for each distinct
    // key.
    std::vector<Id> keyed;
    // A hash table of `keyed`. Each entry heads a chain through
    // `next_in_bucket`, and kRoot ends a chain.
    std::vector<Id> buckets;
    // The index of this branch's Layout in `layouts_`, if it has one.
    std::optional<size_t> layout;
  };

  explicit PathTrie(std::span<const Path> paths);

  // Sets every branch's value to what View::at() gives for its prefix.
  void resolve(const Node& root);

  const Branch& operator[](Id id) const { return branches_[id]; }
  // The branch at which each path ends, in the order of the paths.
  std::span<const Id> ends() const { return {ends_.data(), ends_.size()}; }

 private:
  void arrange_children(Branch& parent);
  // Returns the child of `parent` whose step has `key`, or kRoot if none does.
  Id child_with(const Branch& parent, std::string_view key) const;
  template <class F>
  void resolve_all();
  template <class F>
  size_t scan_object(const Branch& parent);
  template <class F>
  size_t scan_array(const Branch& parent);
  size_t set_missing(std::span<const Id> ids, const Node& error);

  std::vector<Branch> branches_;  // A parent comes before its children.
  std::vector<Id> parents_;       // The branches that have children.
  std::vector<Id> ends_;
  std::vector<Layout> layouts_;
  uint64_t round_ = 0;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_LOOKUP_PATH_TRIE_H_

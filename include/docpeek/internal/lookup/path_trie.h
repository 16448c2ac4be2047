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

class PathTrie {
 public:
  using Id = uint32_t;
  static constexpr Id kRoot = 0;

  struct Branch {
    Node value{};
    Path::Step step;
    uint64_t resolved_in = 0;  // The round that set `value`.
    Id next_in_bucket = kRoot;
    bool ends_a_path = false;

    std::vector<Id> children;      // In the order of the paths.
    std::vector<Id> elements;      // Those with an index, by index.
    std::vector<Id> keyed;         // One for each key.
    std::vector<Id> buckets;       // The same, by its hash.
    std::optional<size_t> layout;  // In `layouts_`.
  };

  explicit PathTrie(std::span<const Path> paths);

  // Sets every branch's value to what View::at() gives for its prefix.
  void resolve(const Node& root);

  const Branch& operator[](Id id) const { return branches_[id]; }
  // Where each path ends.
  std::span<const Id> ends() const { return {ends_.data(), ends_.size()}; }

 private:
  void arrange_children(Branch& parent);
  // The child with that key, or kRoot.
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

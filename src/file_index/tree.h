// Tree: finds and steps through the entries of an index file.

#ifndef DOCPEEK_SRC_FILE_INDEX_TREE_H_
#define DOCPEEK_SRC_FILE_INDEX_TREE_H_

#include <atomic>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "docpeek/internal/file_index/search.h"
#include "src/core/record_place.h"
#include "src/file_index/pages.h"

namespace docpeek::internal::file_index {

// The entry that `cursor` is at, which must not be at the end.
RecordPlace place_at(const TreeCursor& cursor);
// Orders that entry's key and `key`, as far as both are stored.
std::strong_ordering compare_at(const TreeCursor& cursor, const StoredKey& key);
// Whether that entry's whole key may be below the whole of `key`.
inline bool may_be_below(const TreeCursor& cursor, const StoredKey& key) {
  const std::strong_ordering order = compare_at(cursor, key);
  return std::is_lt(order) || (std::is_eq(order) && key.is_cut);
}

// Any bytes may be read as a tree. A page's checksum is verified when it is
// first used, and its sizes every time. Errors give offsets in the index file.
// Threads may share a tree.
class Tree {
 public:
  // `file` is one whose IndexHeader parses, and must outlive the tree.
  explicit Tree(std::string_view file);

  // Says whether the key of the record at a place is below the one sought.
  using IsBelow = absl::FunctionRef<bool(const RecordPlace&)>;

  // Moves to the first entry whose key is not below `key`, or to the end.
  // `is_below` decides where the two are cut and begin alike.
  Failure seek(const StoredKey& key, IsBelow is_below,
               TreeCursor& cursor) const;
  // Moves to the next entry, or to the end.
  Failure advance(TreeCursor& cursor) const;

  // Checks the last page, so that a file that has lost its end is noticed.
  Failure check_root() const;
  // Reads and checks every page.
  Failure check_all() const;

 private:
  Failure open_page(uint64_t number, TreePage& page) const;
  uint64_t root() const { return file_.size() / kPageSize - 1; }

  std::string_view file_;
  uint64_t seed_;
  // A bit for each page, which is set once its checksum has proved right.
  mutable std::vector<std::atomic<uint64_t>> verified_;
};

}  // namespace docpeek::internal::file_index

#endif  // DOCPEEK_SRC_FILE_INDEX_TREE_H_

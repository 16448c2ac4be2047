// TreeWriter: makes the pages of an index's tree from its sorted entries.

#ifndef DOCPEEK_SRC_FILE_INDEX_TREE_WRITER_H_
#define DOCPEEK_SRC_FILE_INDEX_TREE_WRITER_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "src/core/record_place.h"
#include "src/file_index/pages.h"

namespace docpeek::internal::file_index {

// Takes the next bytes of an index file.
using WritePages = absl::FunctionRef<absl::Status(std::string_view)>;

// Holds one unfinished page for each level of the tree. After an error of
// `write` it writes no more.
class TreeWriter {
 public:
  // Begins the file with `header_page`. `write` must outlive the writer.
  TreeWriter(std::string header_page, WritePages write);

  // The keys must come in order.
  void add(std::string_view key, const RecordPlace& place);
  bool ok() const { return status_.ok(); }
  // Writes the rest, and returns the first error.
  absl::Status finish();

 private:
  struct Entry {
    StoredKey key;
    RecordPlace place;
  };

  // The sizes that suit all the entries of a page.
  struct Shape {
    // Returns the shape that also suits `last`, in a page that `first` begins.
    Shape with(const Entry& first, const Entry& last) const;
    size_t page_size(size_t count) const;

    size_t prefix_size = 0;
    size_t key_size = 0;
    std::array<size_t, 3> widths = {1, 1, 1};
  };

  struct OpenPage {
    std::vector<Entry> entries;
    Shape shape;
  };

  void add_at(size_t level, Entry entry);
  Entry close_page(size_t level, bool is_root);
  void flush();

  uint64_t seed_;
  std::string unwritten_;
  WritePages write_;
  absl::Status status_;
  uint64_t pages_ = 1;
  std::deque<OpenPage> levels_{1};
};

}  // namespace docpeek::internal::file_index

#endif  // DOCPEEK_SRC_FILE_INDEX_TREE_WRITER_H_

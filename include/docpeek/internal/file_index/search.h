// The lookups behind a FileIndex, for all formats.

#ifndef DOCPEEK_INTERNAL_FILE_INDEX_SEARCH_H_
#define DOCPEEK_INTERNAL_FILE_INDEX_SEARCH_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

#include "absl/status/status.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/base/fault.h"
#include "docpeek/internal/wire/node.h"

namespace docpeek::internal::file_index {

struct IndexedFile;

// A page of an index's tree, whose entries are known to lie inside it.
struct TreePage {
  uint64_t number = 0;
  const char* prefix = nullptr;  // The entries follow it.
  size_t count = 0;
  size_t stride = 0;
  uint8_t level = 0;  // 0 for a leaf.
  uint8_t prefix_size = 0;
  uint8_t suffix_size = 0;
  std::array<uint8_t, 3> widths = {};
};

// An entry of a leaf, or the end.
struct TreeCursor {
  bool at_end() const { return page.number == 0; }

  TreePage page = {};
  size_t slot = 0;
};

// A cause at an offset, or nothing. Unlike an Error, it can become a node.
struct [[nodiscard]] Failure {
  explicit operator bool() const { return cause != nullptr; }
  absl::Status status() const { return status_with_offset(cause->at(offset)); }

  const Cause* cause = nullptr;
  size_t offset = 0;
};

// A value as the bytes that an index sorts it by, or why it has none.
struct EncodedKey {
  static EncodedKey of(const Node& value);

  std::string bytes = {};
  Failure failure = {};
};

// The records whose keys are from `low` up to, but not including, `high`.
struct Search {
  // Makes the search for all the records that have a key.
  explicit Search(std::shared_ptr<const IndexedFile> in);

  // These narrow the search.
  void keep_from(const EncodedKey& key, bool with_equal);
  void keep_up_to(const EncodedKey& key, bool with_equal);

  // These set `record` to the first or the next record, or to an error. They
  // return false after the last, and an error is the last.
  bool first(TreeCursor& cursor, Node& record) const;
  bool next(TreeCursor& cursor, Node& record) const;

  std::shared_ptr<const IndexedFile> file;
  std::string low;
  std::string high;
  Failure failure;  // Of a bound.
};

// Returns the first record whose key is `key`, or an error.
Node find_record(const IndexedFile& file, const EncodedKey& key);

}  // namespace docpeek::internal::file_index

#endif  // DOCPEEK_INTERNAL_FILE_INDEX_SEARCH_H_

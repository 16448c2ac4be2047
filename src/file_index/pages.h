// The pages of an index file. docs/indexes.md describes the format, which is
// stored and so must not change without a new kIndexVersion.
//
//   page 0    the header (index_header.h)
//   the rest  a B+ tree, each page after its children, so the root is last
//
// Every page ends in a checksum. A page of the tree is:
//
//   level | is root | count | prefix size | suffix size | 3 widths | prefix |
//     1        1        2          1             1           3
//   count x (suffix | offset | size | number)
//
// A key is the prefix, an entry's suffix, and as many zeros as it takes. An
// entry of an inner page is a copy of the last one below it, with the child's
// page in place of the record's number.

#ifndef DOCPEEK_SRC_FILE_INDEX_PAGES_H_
#define DOCPEEK_SRC_FILE_INDEX_PAGES_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/base/macros.h"
#include "docpeek/internal/base/load.h"
#include "src/core/crc64.h"

namespace docpeek::internal::file_index {

inline constexpr size_t kPageSize = 4096;
inline constexpr size_t kPageContentSize = kPageSize - sizeof(uint64_t);

// Where the fields of a page of the tree begin.
enum PageField : uint8_t {
  kLevelAt = 0,
  kIsRootAt = 1,
  kCountAt = 2,
  kPrefixSizeAt = 4,
  kSuffixSizeAt = 5,
  kWidthsAt = 6,
  kPrefixAt = 9,
};

// The tree holds only this much of a key. Longer keys that begin alike are in
// their true order all the same.
inline constexpr size_t kStoredKeySize = 128;

// A key as the tree holds it: cut to kStoredKeySize, or padded with zeros.
// Padding keeps the order, because no order key begins with another.
struct StoredKey {
  explicit StoredKey(std::string_view key)
      : size(key.copy(bytes.data(), bytes.size())),
        is_cut(key.size() > kStoredKeySize) {
    while (size > 0 && bytes[size - 1] == '\0') --size;
  }

  std::array<char, kStoredKeySize> bytes{};
  size_t size;  // Without the zeros at the end.
  bool is_cut;
};

// The first byte of a key. An order key (order_key.h) follows it.
enum class Section : char {
  // The value at the path, as View::at() finds it, in the order of compare().
  kValues = 1,
  // The values that MongoDB's language reaches by the path, in its order, for
  // a record where these are anything but the one in kValues.
  kReached = 2,
  // The records that a query must always read. No order key follows.
  kAlways = 3,
};

// `seed` is 0 for the header. For another page it is the header's checksum plus
// the page's number, so a page is sound only in its own place and index.
inline uint64_t checksum_of(std::string_view page, uint64_t seed) {
  ABSL_ASSERT(page.size() >= kPageContentSize);
  return extend_crc64(seed, page.substr(0, kPageContentSize));
}

inline uint64_t stored_checksum(std::string_view page) {
  ABSL_ASSERT(page.size() >= kPageSize);
  return load<uint64_t>(page.data() + kPageContentSize);
}

// Pads `content` with zeros, and appends the checksum.
inline void seal_page(std::string& content, uint64_t seed) {
  ABSL_ASSERT(content.size() <= kPageContentSize);
  content.resize(kPageContentSize);
  content.append(to_bytes(checksum_of(content, seed)).data(), sizeof(uint64_t));
}

// Appends the low `width` bytes of `number`, lowest first.
inline void append_number(uint64_t number, size_t width, std::string& out) {
  ABSL_ASSERT(width <= sizeof(number));
  out.append(to_bytes(number).data(), width);
}

}  // namespace docpeek::internal::file_index

#endif  // DOCPEEK_SRC_FILE_INDEX_PAGES_H_

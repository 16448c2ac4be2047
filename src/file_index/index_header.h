// IndexHeader: the first page of an index file, which says what is indexed.
//
//   magic | version | format | records | values | stamp | path size | path
//     16       4        8         8        8       32         2

#ifndef DOCPEEK_SRC_FILE_INDEX_INDEX_HEADER_H_
#define DOCPEEK_SRC_FILE_INDEX_INDEX_HEADER_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/format.h"
#include "src/file_index/file_stamp.h"

namespace docpeek::internal::file_index {

inline constexpr std::string_view kIndexMagic("docpeek index\n\0\0", 16);
inline constexpr uint32_t kIndexVersion = 1;
inline constexpr size_t kMaxIndexPathSize = 2048;

// What an index is of.
struct Subject {
  Format format = {};
  std::string path = {};  // As Path::to_string() spells it.
  FileStamp stamp = {};
};

struct IndexHeader {
  // Reads the start of an index file. Damage is kDataLoss, and another version
  // kFailedPrecondition.
  static absl::StatusOr<IndexHeader> parse(std::string_view file);
  // The path must be within kMaxIndexPathSize.
  std::string to_page() const;

  // Returns kFailedPrecondition, and the difference, unless the index is of
  // `wanted`.
  absl::Status check_is_of(const Subject& wanted) const;

  Subject subject = {};
  uint64_t records = 0;
  uint64_t values = 0;  // The entries in Section::kValues.
};

}  // namespace docpeek::internal::file_index

#endif  // DOCPEEK_SRC_FILE_INDEX_INDEX_HEADER_H_

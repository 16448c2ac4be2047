#include "src/file_index/index_header.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/base/macros.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/base/load.h"
#include "src/file_index/pages.h"

namespace docpeek::internal::file_index {
namespace {

// Where the header's fields begin.
enum HeaderField : uint8_t {
  kVersionAt = 16,
  kFormatAt = 20,
  kRecordsAt = 28,
  kValuesAt = 36,
  kFileSizeAt = 44,
  kInodeAt = 52,
  kModifiedAt = 60,
  kChangedAt = 68,
  kPathSizeAt = 76,
  kPathAt = 78,
};

std::string padded_name(Format format) {
  std::string name(to_string(format));
  name.resize(kRecordsAt - kFormatAt);
  return name;
}

absl::Status bad_header(size_t offset, std::string_view why) {
  return data_loss_at("malformed", offset, ": " + std::string(why));
}

}  // namespace

absl::StatusOr<IndexHeader> IndexHeader::parse(std::string_view file) {
  if (!file.starts_with(kIndexMagic)) return bad_header(0, "it is no index");
  if (file.size() < 2 * kPageSize || file.size() % kPageSize != 0) {
    return data_loss_at("truncated", file.size(),
                        ": the index does not end with a whole page");
  }
  if (const auto version = load<uint32_t>(&file[kVersionAt]);
      version != kIndexVersion) {
    return absl::FailedPreconditionError(
        absl::StrCat("the index has format version ", version,
                     ", and this release reads only ", kIndexVersion));
  }
  if (checksum_of(file, 0) != stored_checksum(file)) {
    return bad_header(0, "the header of the index fails its checksum");
  }
  const auto* const format = std::ranges::find(
      kAllFormats, file.substr(kFormatAt, kRecordsAt - kFormatAt), padded_name);
  if (format == kAllFormats.end()) {
    return bad_header(kFormatAt, "the index is of an unknown format");
  }
  const size_t path_size = load<uint16_t>(&file[kPathSizeAt]);
  if (path_size > kMaxIndexPathSize) {
    return bad_header(kPathSizeAt, "the path of the index is too long");
  }
  const auto word = [file](size_t at) { return load<uint64_t>(&file[at]); };
  return IndexHeader{{*format,
                      std::string(file.substr(kPathAt, path_size)),
                      {word(kFileSizeAt), word(kInodeAt), word(kModifiedAt),
                       word(kChangedAt)}},
                     word(kRecordsAt),
                     word(kValuesAt)};
}

std::string IndexHeader::to_page() const {
  ABSL_ASSERT(subject.path.size() <= kMaxIndexPathSize);
  std::string page(kIndexMagic);
  append_number(kIndexVersion, sizeof(kIndexVersion), page);
  page += padded_name(subject.format);
  const FileStamp& stamp = subject.stamp;
  for (const uint64_t word : {records, values, stamp.size, stamp.inode,
                              stamp.modified, stamp.changed}) {
    append_number(word, sizeof(word), page);
  }
  append_number(subject.path.size(), sizeof(uint16_t), page);
  ABSL_ASSERT(page.size() == kPathAt);
  page += subject.path;
  seal_page(page, 0);
  return page;
}

absl::Status IndexHeader::check_is_of(const Subject& wanted) const {
  std::string difference;
  if (subject.path != wanted.path) {
    difference = "the index is of another path";
  } else if (subject.format != wanted.format) {
    difference = "the index is of " + std::string(to_string(subject.format));
  } else if (subject.stamp != wanted.stamp) {
    difference =
        "the index is stale: the file has been changed, moved or copied since "
        "it was built";
  }
  return difference.empty() ? absl::OkStatus()
                            : absl::FailedPreconditionError(difference);
}

}  // namespace docpeek::internal::file_index

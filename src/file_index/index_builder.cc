#include "src/file_index/index_builder.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/records.h"
#include "docpeek/validate.h"
#include "src/core/record_place.h"

namespace docpeek::internal::file_index {

// With less memory than this, the list of sorted runs would outgrow it.
constexpr size_t kLeastSortMemory = size_t{64} << 10;

IndexBuilder::IndexBuilder(Format format, const Path& path,
                           const FileIndexOptions& options)
    : header_{{format, path.to_string()}},
      keys_(path),
      sorter_(UINT64_MAX, std::max(options.memory, kLeastSortMemory),
              options.temporary_directory) {}

absl::Status IndexBuilder::read(std::string_view data, OnProgress on_progress) {
  constexpr size_t kProgressStep = size_t{8} << 20;
  // In JSONB and BEVE, the zeros of a lost page are records of one byte each.
  constexpr uint64_t kRecordsInAStep = uint64_t{1} << 16;
  size_t reported = 0;
  for (const AnyView record : AnyRecords(header_.subject.format, data)) {
    ++header_.records;
    if (absl::Status status = add(record); !status.ok()) return status;
    if (record.offset() - reported >= kProgressStep ||
        header_.records % kRecordsInAStep == 0) {
      reported = record.offset();
      if (absl::Status status = on_progress(reported); !status.ok()) {
        return status;
      }
    }
  }
  return on_progress(data.size());
}

// The sort is stable, so records with equal keys stay in the file's order.
absl::Status IndexBuilder::add(const AnyView& record) {
  if (const Error error = record.ok() ? keys_.take(record) : record.error();
      !error.ok()) {
    return with_prefix(
        absl::StrCat("record ", header_.records),
        with_offset(status_with_path(record, error), error.offset));
  }
  if (keys_.has_value()) ++header_.values;
  const auto place = std::bit_cast<std::array<char, sizeof(RecordPlace)>>(
      RecordPlace{record.offset(), *record.byte_size(), header_.records});
  absl::Status status;
  for (size_t i = 0; i < keys_.size() && status.ok(); ++i) {
    // Only Section::kValues promises the true order of long keys.
    const bool is_value = i == 0 && keys_.has_value();
    status =
        sorter_.add({keys_[i].substr(0, is_value ? SIZE_MAX : kStoredKeySize),
                     {place.data(), place.size()}});
  }
  return status;
}

absl::Status IndexBuilder::write(const FileStamp& stamp, WritePages write) {
  header_.subject.stamp = stamp;
  TreeWriter tree(header_.to_page(), write);
  const absl::Status sorted = sorter_.drain([&](const Row& row) {
    std::array<char, sizeof(RecordPlace)> place{};
    row.payload.copy(place.data(), place.size());
    tree.add(row.key, std::bit_cast<RecordPlace>(place));
    return tree.ok();
  });
  return sorted.ok() ? tree.finish() : sorted;
}

}  // namespace docpeek::internal::file_index

#include "src/file_index/stored_index.h"

#include <cerrno>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/internal/base/compose_status.h"
#include "src/platform/file.h"

namespace docpeek::internal::file_index {

absl::StatusOr<StoredIndex> StoredIndex::over(std::string_view bytes) {
  absl::StatusOr<IndexHeader> header = IndexHeader::parse(bytes);
  if (!header.ok()) return header.status();
  StoredIndex index{*std::move(header), Tree(bytes)};
  if (const Failure failure = index.tree.check_root()) return failure.status();
  return index;
}

absl::StatusOr<StoredIndex> StoredIndex::open(const std::string& name,
                                              const Subject& subject) {
  // Opening a pipe would wait for its writer.
  const std::optional<FileStatus> about = file_status(name);
  if (!about) {
    const int reason = errno;
    return errno_error(reason, name + ": cannot open");
  }
  if (!about->is_regular()) {
    return absl::InvalidArgumentError(name + ": it is no regular file");
  }
  absl::StatusOr<MappedFile> file =
      MappedFile::open(name, {.access = Access::kRandom});
  if (!file.ok()) return file.status();
  absl::StatusOr<StoredIndex> index = over(file->bytes());
  const absl::Status status =
      index.ok() ? index->header.check_is_of(subject) : index.status();
  if (!status.ok()) return with_prefix(name, status);
  index->file = *std::move(file);
  return index;
}

}  // namespace docpeek::internal::file_index

#include "docpeek/mapped_records.h"

#include <memory>
#include <utility>

namespace docpeek::internal {
namespace {

// clang-format off
constexpr Cause kNoSuchFile{ErrorCode::kUnreadable, "the file does not exist"};
constexpr Cause kCannotOpen{ErrorCode::kUnreadable, "the file cannot be read; MappedRecords::status() says why"};
// clang-format on

}  // namespace

SharedFile share(absl::StatusOr<MappedFile>&& file) {
  return std::make_shared<absl::StatusOr<MappedFile>>(std::move(file));
}

const absl::StatusOr<MappedFile>& file_in(const SharedFile& file) {
  static const auto* const empty = new absl::StatusOr<MappedFile>(MappedFile());
  return file ? *file : *empty;
}

Position position_in_file(const absl::StatusOr<MappedFile>& file,
                          Format format) {
  if (file.ok()) return Position::before(cursor_at(file->bytes(), 0, format));
  const Cause& cause =
      absl::IsNotFound(file.status()) ? kNoSuchFile : kCannotOpen;
  return {Cursor{},
          Node::of_fault(Origin(nullptr, 0), format, {&cause, nullptr})};
}

}  // namespace docpeek::internal

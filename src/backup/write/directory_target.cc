// The DumpTarget for a directory. It is filled under a hidden name beside its
// place, and then renamed.

#include <cstddef>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/to_json.h"
#include "src/backup/write/dump_target.h"
#include "src/io/sources/collections.h"
#include "src/io/sources/dump_files.h"
#include "src/io/sources/oplog.h"
#include "src/platform/file.h"
#include "src/platform/paths.h"
#include "src/platform/temporary_file.h"
#include "src/write/write_all.h"

namespace docpeek::internal::backup {
namespace {

namespace fs = std::filesystem;

class DirectoryTarget final : public DumpTarget {
 public:
  DirectoryTarget(fs::path place, std::optional<Compression> compression)
      : place_(std::move(place)), compression_(compression) {}
  DirectoryTarget(const DirectoryTarget&) = delete;
  DirectoryTarget& operator=(const DirectoryTarget&) = delete;
  ~DirectoryTarget() override {
    files_.clear();
    std::error_code ignored;
    if (!draft_.empty()) fs::remove_all(draft_, ignored);
  }

  absl::Status begin(const io::DumpHeader& header,
                     std::span<const DumpEntry> entries) {
    draft_ = make_temporary_folder(path_beside(place_, ".docpeek-"));
    if (draft_.empty()) return cannot_write(place_.native());
    absl::Status status;
    if (!header.server_version.empty()) {
      status = write_file(
          "prelude.json",
          absl::StrCat(R"({"ServerVersion":")",
                       escape_text(header.server_version, Escaping::kJson),
                       R"(","ToolVersion":")",
                       escape_text(header.tool_version, Escaping::kJson),
                       R"("})"));
    }
    for (const DumpEntry& entry : entries) {
      if (status.ok() && !entry.metadata.empty()) {
        status =
            write_file(stem_of(entry.name) + ".metadata.json", entry.metadata);
      }
    }
    return status;
  }

  absl::Status write(const std::string& stored,
                     std::string_view documents) override {
    std::unique_ptr<PackedFile>& file = files_[stored];
    if (!file) {
      // mongodump compresses the oplog too, and keeps its name.
      auto opened =
          open(stored == io::kOplogName ? "oplog.bson"
                                        : stem_of(stored) + ".bson" + suffix());
      if (!opened.ok()) return opened.status();
      file = *std::move(opened);
    }
    return file->write(documents);
  }

  absl::Status end(const std::string& stored, io::Catalog::Kind kind) override {
    if (kind == io::Catalog::Kind::kView && !files_.contains(stored)) {
      return absl::OkStatus();
    }
    const absl::Status status = write(stored, "");
    return status.ok() ? files_.extract(stored).mapped()->commit() : status;
  }

  absl::Status commit() override {
    // An empty folder that was made for the dump says who may read it.
    std::error_code error;
    if (const fs::file_status old = fs::status(place_, error); !error) {
      fs::permissions(draft_, old.permissions(), error);
    }
    if (!sync_folder_of(draft_ / ".") || !rename_file(draft_, place_)) {
      return cannot_write(place_.native());
    }
    draft_.clear();
    return sync_folder_of(place_)
               ? absl::OkStatus()
               : cannot_write("the folder of " + place_.native());
  }

 private:
  static std::string stem_of(std::string_view name) {
    const size_t dot = name.find('.');
    return std::string(name.substr(0, dot)) + "/" +
           io::file_stem_of(name.substr(dot + 1));
  }

  std::string suffix() const {
    if (!compression_) return "";
    return compression_ == Compression::kGzip ? ".gz" : ".zst";
  }

  absl::StatusOr<std::unique_ptr<PackedFile>> open(
      const std::string& name) const {
    const fs::path path = draft_ / name;
    std::error_code error;
    fs::create_directories(path.parent_path(), error);
    if (error) {
      return errno_error(error.value(), "cannot write to " + place_.native());
    }
    // Two names may be one on a disk that ignores case.
    if (fs::exists(path, error)) {
      return absl::AlreadyExistsError("two collections would have the file " +
                                      name);
    }
    absl::StatusOr<OutputFile> file = OutputFile::open(path.native());
    if (!file.ok()) return file.status();
    return std::make_unique<PackedFile>(*std::move(file), compression_);
  }

  absl::Status write_file(const std::string& name,
                          std::string_view text) const {
    const auto file = open(name + suffix());
    const absl::Status status =
        file.ok() ? (*file)->write(text) : file.status();
    return status.ok() ? (*file)->commit() : status;
  }

  fs::path place_;
  fs::path draft_;  // Empty unless it is to be removed.
  std::optional<Compression> compression_;
  std::map<std::string, std::unique_ptr<PackedFile>>
      files_;  // Those that have begun.
};

}  // namespace

TargetOr directory_target(std::string_view path,
                          std::optional<Compression> compression,
                          const io::DumpHeader& header,
                          std::span<const DumpEntry> entries) {
  if (path.empty() || path == "-" ||
      path.find('\0') != std::string_view::npos) {
    return absl::FailedPreconditionError("a directory needs a name");
  }
  std::error_code error;
  fs::path place = fs::weakly_canonical(fs::absolute(path, error), error);
  if (error) {
    return errno_error(error.value(), "cannot write to " + std::string(path));
  }
  if (!place.has_filename()) place = place.parent_path();
  if (fs::exists(place, error) &&
      !(fs::is_directory(place, error) && fs::is_empty(place, error))) {
    return absl::FailedPreconditionError(
        std::string(path) +
        " exists, and a dump is written only to a new or empty directory");
  }
  auto target = std::make_unique<DirectoryTarget>(place, compression);
  if (absl::Status status = target->begin(header, entries); !status.ok()) {
    return status;
  }
  return target;
}

}  // namespace docpeek::internal::backup

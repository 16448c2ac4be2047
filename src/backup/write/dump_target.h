// DumpTarget: an archive or a directory that is being written.
// src/io/sources/archive_source.h and dump_files.h have the two layouts.

#ifndef DOCPEEK_SRC_BACKUP_WRITE_DUMP_TARGET_H_
#define DOCPEEK_SRC_BACKUP_WRITE_DUMP_TARGET_H_

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/compressor.h"
#include "docpeek/output_file.h"
#include "src/io/sources/catalog.h"

namespace docpeek::internal::backup {

// What a dump says of a collection before its documents.
struct DumpEntry {
  std::string name;  // As the server showed it, with its database.
  io::Catalog::Kind kind = io::Catalog::Kind::kCollection;
  std::string metadata = {};  // JSON text, or empty if there is none.
};

// Nothing is left of a target that is destroyed before commit().
class DumpTarget {
 public:
  virtual ~DumpTarget() = default;

  // Adds BSON documents to a collection, by the name that it is stored under.
  // Those of several collections may take turns.
  virtual absl::Status write(const std::string& stored,
                             std::string_view documents) = 0;
  // Each collection and view must be ended, once.
  virtual absl::Status end(const std::string& stored,
                           io::Catalog::Kind kind) = 0;
  virtual absl::Status commit() = 0;
};

using TargetOr = absl::StatusOr<std::unique_ptr<DumpTarget>>;

// The names must be ones that a server takes, or that of the oplog.
TargetOr archive_target(std::string_view path,
                        std::optional<Compression> compression,
                        const io::DumpHeader& header,
                        std::span<const DumpEntry> entries);
TargetOr directory_target(std::string_view path,
                          std::optional<Compression> compression,
                          const io::DumpHeader& header,
                          std::span<const DumpEntry> entries);

// An OutputFile that may be compressed. It cannot be moved.
class PackedFile {
 public:
  PackedFile(OutputFile file, std::optional<Compression> compression)
      : file_(std::move(file)) {
    if (compression) {
      compressor_.emplace(*compression, [this](std::string_view bytes) {
        return file_.write(bytes);
      });
    }
  }
  PackedFile(const PackedFile&) = delete;
  PackedFile& operator=(const PackedFile&) = delete;
  ~PackedFile() = default;

  absl::Status write(std::string_view bytes) {
    return compressor_ ? compressor_->write(bytes) : file_.write(bytes);
  }
  absl::Status commit() {
    const absl::Status status =
        compressor_ ? compressor_->finish() : absl::OkStatus();
    return status.ok() ? file_.commit() : status;
  }

 private:
  OutputFile file_;
  std::optional<Compressor> compressor_;
};

}  // namespace docpeek::internal::backup

#endif  // DOCPEEK_SRC_BACKUP_WRITE_DUMP_TARGET_H_

// The DumpTarget for an archive.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/collections.h"
#include "docpeek/writer.h"
#include "src/backup/write/dump_target.h"
#include "src/core/crc64.h"
#include "src/io/detect/detect.h"
#include "src/io/recover/bson_signs.h"
#include "src/io/sources/collections.h"
#include "src/io/sources/oplog.h"
#include "src/spill/spool.h"

namespace docpeek::internal::backup {
namespace {

class ArchiveTarget final : public DumpTarget {
 public:
  ArchiveTarget(OutputFile file, std::optional<Compression> compression)
      : file_(std::move(file), compression) {}

  absl::Status write_prelude(const io::DumpHeader& header,
                             std::span<const DumpEntry> entries) {
    const auto or_unknown = [](const std::string& version) {
      return version.empty() ? "unknown" : version;
    };
    pending_ = io::kArchiveMagic;
    writer_.begin_object()
        .member("concurrent_collections",
                std::max(header.concurrent_collections, 1))
        .member("version", "0.1")
        .member("server_version", or_unknown(header.server_version))
        .member("tool_version", or_unknown(header.tool_version));
    absl::Status status = writer_.end_object().finish();
    for (const DumpEntry& entry : entries) {
      begin_with_name(entry.name)
          .member("metadata", entry.metadata)
          .member("size", 0);
      writer_.member("type",
                     entry.name == io::kOplogName ? "" : to_string(entry.kind));
      status.Update(writer_.end_object().finish());
    }
    pending_ += io::kArchiveTerminator;
    return status;
  }

  // mongorestore reads the oplog only after all the collections, and would wait
  // for ever at a block of it among theirs.
  absl::Status write(const std::string& stored,
                     std::string_view documents) override {
    if (stored != io::kOplogName) return write_block(stored, documents);
    oplog_.append({"", documents});
    return oplog_.status();
  }

  absl::Status end(const std::string& stored,
                   io::Catalog::Kind /*kind*/) override {
    has_oplog_ = has_oplog_ || stored == io::kOplogName;
    return stored == io::kOplogName ? absl::OkStatus()
                                    : write_last_block(stored);
  }

  absl::Status commit() override {
    const std::string oplog(io::kOplogName);
    absl::Status status;
    Spool::Reader reader(oplog_);
    while (status.ok() && reader.next()) {
      status = write_block(oplog, reader.row().payload);
    }
    status.Update(reader.status());
    if (status.ok() && has_oplog_) status = write_last_block(oplog);
    if (status.ok()) status = file_.write(pending_);
    return status.ok() ? file_.commit() : status;
  }

 private:
  Writer<Bson>& begin_with_name(std::string_view name) {
    const size_t dot = name.find('.');
    return writer_.begin_object()
        .member("db", name.substr(0, dot))
        .member("collection", name.substr(dot + 1));
  }

  absl::Status begin_block(const std::string& stored, bool is_last,
                           uint64_t crc) {
    if (open_block_) pending_ += io::kArchiveTerminator;
    open_block_ = stored;
    return begin_with_name(stored)
        .member("EOF", is_last)
        .member("CRC", static_cast<int64_t>(crc))
        .end_object()
        .finish();
  }

  absl::Status write_block(const std::string& stored,
                           std::string_view documents) {
    uint64_t& crc = crcs_[stored];
    crc = extend_crc64(crc, documents);
    absl::Status status = open_block_ == stored
                              ? absl::OkStatus()
                              : begin_block(stored, /*is_last=*/false, 0);
    if (status.ok() && !pending_.empty()) {
      status = file_.write(std::exchange(pending_, {}));
    }
    return status.ok() ? file_.write(documents) : status;
  }

  absl::Status write_last_block(const std::string& stored) {
    absl::Status status =
        crcs_.contains(stored) ? absl::OkStatus() : write_block(stored, "");
    status.Update(
        begin_block(stored, /*is_last=*/true, crcs_.extract(stored).mapped()));
    pending_ += io::kArchiveTerminator;
    open_block_.reset();
    return status;
  }

  static constexpr size_t kOplogMemory = size_t{16} << 20;

  PackedFile file_;
  std::string
      pending_;  // Headers and terminators that are still to be written.
  Writer<Bson> writer_{pending_};
  std::optional<std::string> open_block_;
  std::map<std::string, uint64_t> crcs_;  // Of the collections that have begun.
  Spool oplog_{"", kOplogMemory};
  bool has_oplog_ = false;
};

}  // namespace

TargetOr archive_target(std::string_view path,
                        std::optional<Compression> compression,
                        const io::DumpHeader& header,
                        std::span<const DumpEntry> entries) {
  absl::StatusOr<OutputFile> file =
      path == "-" ? OutputFile::standard_output() : OutputFile::open(path);
  if (!file.ok()) return file.status();
  auto target = std::make_unique<ArchiveTarget>(*std::move(file), compression);
  if (absl::Status status = target->write_prelude(header, entries);
      !status.ok()) {
    return status;
  }
  return target;
}

}  // namespace docpeek::internal::backup

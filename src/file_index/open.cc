// Opens and builds the files behind a FileIndex.

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "docpeek/file_index.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/output_file.h"
#include "docpeek/records.h"
#include "docpeek/validate.h"
#include "src/file_index/index_builder.h"
#include "src/file_index/indexed_file.h"
#include "src/platform/descriptor.h"
#include "src/platform/file.h"
#include "src/platform/lost_pages.h"

namespace docpeek {
namespace internal::file_index {
namespace {

// The file of records, open and mapped.
struct RecordFile {
  static absl::StatusOr<RecordFile> open(const std::string& name) {
    // Opening a pipe would wait for its writer.
    const std::optional<FileStatus> about = file_status(name);
    if (about && !about->is_regular()) {
      return absl::InvalidArgumentError("only a regular file can be indexed");
    }
    RecordFile file{Descriptor::open(name),
                    about ? about->permissions.mode : 0};
    if (!file.descriptor.is_open()) return errno_error(errno, "cannot open");
    return file;
  }

  // Maps the file, which has just been found to have the stamp `found`.
  absl::Status map(const absl::StatusOr<FileStamp>& found, Access access) {
    if (!found.ok()) return found.status();
    stamp = *found;
    absl::StatusOr<MappedFile> mapped =
        MappedFile::from_descriptor(descriptor.number(), {.access = access});
    if (!mapped.ok()) return mapped.status();
    mapping = *std::move(mapped);
    return absl::OkStatus();
  }

  Descriptor descriptor;
  uint32_t mode = 0;
  FileStamp stamp = {};
  MappedFile mapping = {};
};

bool begins_with_document(std::string_view bytes) {
  return std::ranges::any_of(kAllFormats, [bytes](Format format) {
    const AnyRecords records(format, bytes);
    if (records.begin() == records.end()) return false;
    const AnyView first = *records.begin();
    return first.size().value_or(0) > 0 &&
           (first.is_object() || first.is_array()) && validate(first).ok();
  });
}

// A slip in the index's name must not cost the user a file of records.
absl::Status check_may_replace(const std::string& index_name,
                               const RecordFile& records) {
  const std::optional<FileStatus> old = file_status(index_name);
  if (!old) return absl::OkStatus();
  const char* fault = nullptr;
  if (!old->is_regular()) {
    fault = "it is no regular file";
  } else if (const auto own = file_status(records.descriptor.number());
             own && own->is_same_file_as(*old)) {
    fault = "it is the file to be indexed";
  } else if (const absl::StatusOr<MappedFile> file =
                 MappedFile::open(index_name);
             file.ok() && !file->bytes().starts_with(kIndexMagic) &&
             begins_with_document(file->bytes())) {
    fault = "it holds records";
  }
  return fault == nullptr ? absl::OkStatus()
                          : absl::InvalidArgumentError(absl::StrCat(
                                index_name, ": ", fault,
                                ", so an index does not replace it"));
}

// The index shows the keys, so none may read it who may not read the records.
void keep_as_private(const OutputFile& index, uint32_t mode_of_records) {
  if (const std::optional<FileStatus> about = file_status(index.descriptor())) {
    set_mode(index.descriptor(),
             about->permissions.mode & (mode_of_records | 0600) & 0666);
  }
}

// One call of open_indexed_file().
class Opening {
 public:
  Opening(const Request& request, Path path, const FileIndexOptions& options)
      : name_(request.file),
        index_name_(request.index_file.empty()
                        ? default_index_name(request.file, path)
                        : std::string(request.index_file)),
        format_(*request.format),
        path_(std::move(path)),
        options_(options) {}

  Opened run(Policy policy) {
    if ((name_ + index_name_).find('\0') != std::string::npos) {
      return absl::InvalidArgumentError("a file name cannot hold a zero byte");
    }
    absl::StatusOr<RecordFile> records = RecordFile::open(name_);
    if (!records.ok()) return with_prefix(name_, records.status());
    if (policy != Policy::kBuild) {
      Opened opened = open(*records);
      if (opened.ok() || policy == Policy::kOpen) return opened;
    }
    const absl::Status built = build(*records);
    return built.ok() ? open(*records) : built;
  }

 private:
  Opened open(RecordFile& records) const {
    const absl::Status mapped =
        records.map(stamp_of(records.descriptor.number()), Access::kRandom);
    if (!mapped.ok()) return with_prefix(name_, mapped);
    absl::StatusOr<StoredIndex> index = StoredIndex::open(
        index_name_, {format_, path_.to_string(), records.stamp});
    if (!index.ok()) return index.status();
    if (options_.verify) {
      index->file.advise(Access::kSequential).IgnoreError();
      const Failure failure = index->tree.check_all();
      if (failure) return with_prefix(index_name_, failure.status());
      index->file.advise(Access::kRandom).IgnoreError();
    }
    const std::string_view bytes = records.mapping.bytes();
    return std::make_shared<const IndexedFile>(
        IndexedFile{*std::move(index), path_, bytes, std::move(records.mapping),
                    std::move(records.descriptor), index_name_});
  }

  absl::Status build(RecordFile& records) const {
    absl::Status status = check_may_replace(index_name_, records);
    if (!status.ok()) return status;
    absl::StatusOr<OutputFile> out = OutputFile::open(index_name_);
    if (!out.ok()) return out.status();
    keep_as_private(*out, records.mode);

    IndexBuilder builder(format_, path_, options_);
    status = read(records, builder);
    if (!status.ok()) return with_prefix(name_, status);
    status = builder.write(records.stamp, [&](std::string_view pages) {
      return out->write(pages);
    });
    return status.ok() ? out->commit() : status;
  }

  absl::Status read(RecordFile& records, IndexBuilder& builder) const {
    const int descriptor = records.descriptor.number();
    absl::Status status =
        records.map(settled_stamp_of(descriptor), Access::kSequential);
    if (!status.ok()) return status;
    std::optional<LostPageGuard> guard;
    if (options_.catch_sigbus) guard.emplace(records.mapping.bytes());
    const auto check_unchanged = [&] {
      const absl::StatusOr<FileStamp> now = stamp_of(descriptor);
      if (now.ok() && *now != records.stamp) {
        return absl::AbortedError("the file changed while it was indexed");
      }
      return guard && guard->lost_a_page()
                 ? absl::DataLossError("a part of the file could not be read")
                 : now.status();
    };
    status = builder.read(records.mapping.bytes(), [&](size_t done) {
      records.mapping.release_before(done);
      return check_unchanged();
    });
    // A change may be the reason for an error in the records.
    absl::Status unchanged = check_unchanged();
    unchanged.Update(status);
    return unchanged;
  }

  std::string name_;
  std::string index_name_;
  Format format_;
  Path path_;
  const FileIndexOptions& options_;
};

}  // namespace

Opened open_indexed_file(const Request& request,
                         const FileIndexOptions& options) {
  if (!request.format) {
    return absl::InvalidArgumentError(
        "an index of AnyFormat needs FileIndexOptions::format");
  }
  absl::StatusOr<Path> path = Path::parse(request.path);
  if (!path.ok()) return path.status();
  if (path->to_string().size() > kMaxIndexPathSize) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the path of an index may have ", kMaxIndexPathSize, " bytes at most"));
  }
  return Opening(request, *std::move(path), options).run(request.policy);
}

uint64_t count_values(const IndexedFile& file) {
  return file.index.header.values;
}

uint64_t count_records(const IndexedFile& file) {
  return file.index.header.records;
}

absl::Status check_current(const IndexedFile& file) {
  const absl::StatusOr<FileStamp> stamp = stamp_of(file.descriptor.number());
  Subject now = file.index.header.subject;
  if (stamp.ok()) now.stamp = *stamp;
  return with_prefix(file.index_name, stamp.ok()
                                          ? file.index.header.check_is_of(now)
                                          : stamp.status());
}

}  // namespace internal::file_index

std::string default_index_name(std::string_view file, const Path& path) {
  std::string name(file);
  for (const Path::Step& step : path.steps()) {
    name += '.';
    for (const char c : step.key) {
      const auto byte = static_cast<uint8_t>(c);
      if (absl::ascii_isalnum(byte) || c == '_' || c == '-') {
        name += c;
      } else {
        absl::StrAppend(&name, "%", absl::Hex(byte, absl::kZeroPad2));
      }
    }
  }
  return name + ".index";
}

}  // namespace docpeek

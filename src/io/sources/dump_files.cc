#include "src/io/sources/dump_files.h"

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "docpeek/from_json.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/value/text.h"
#include "src/core/crc64.h"
#include "src/io/bytes/decompress.h"
#include "src/io/detect/detect.h"
#include "src/io/sources/collections.h"
#include "src/io/sources/restore_rules.h"
#include "src/io/sources/source.h"
#include "src/json/parse/text_position.h"

namespace docpeek::internal::io {
namespace {

constexpr std::string_view kDataSuffix = ".bson";
constexpr std::string_view kMetadataSuffix = ".metadata.json";

// How much of a long name is kept, and how long it then is with its hash.
constexpr size_t kCutNameSize = 208;
constexpr size_t kHashedNameSize = 238;

bool is_hashed(std::string_view stem) {
  return stem.size() == kHashedNameSize &&
         stem.substr(kCutNameSize).starts_with("%24");
}

bool has_escape_at(std::string_view name, size_t i) {
  return name[i] == '%' && i + 2 < name.size() && hex_digit(name[i + 1]) &&
         hex_digit(name[i + 2]);
}

// Undoes percent-encoding, such as %2F for a slash.
std::string unescape(std::string_view name) {
  std::string text;
  for (size_t i = 0; i < name.size(); ++i) {
    if (has_escape_at(name, i)) {
      text += static_cast<char>(*hex_digit(name[i + 1]) * 16 +
                                *hex_digit(name[i + 2]));
      i += 2;
    } else {
      text += name[i];
    }
  }
  return text;
}

std::string unescape_with_spaces(const std::string& stem) {
  return unescape(absl::StrReplaceAll(stem, {{"+", " "}}));
}

// Returns the name of a data or metadata file without its extensions.
std::string stem_of(std::string_view filename) {
  ABSL_ASSERT(role_of(filename) != DumpFile::Role::kNone);
  filename = without_compression_suffix(filename);
  filename.remove_suffix(filename.ends_with(kDataSuffix)
                             ? kDataSuffix.size()
                             : kMetadataSuffix.size());
  return std::string(filename);
}

// The files of one collection, by their positions in the dump's list.
struct CollectionFiles {
  std::string name;
  size_t file = 0;  // Its data, or its metadata if it has no data.
  std::optional<size_t> metadata = std::nullopt;
  Catalog::Documents documents = Catalog::Documents::kStored;
  std::string alias = {};  // The name as its data file spells it.
};

// Pairs the data files of one database with its metadata files.
class DatabaseFiles {
 public:
  explicit DatabaseFiles(const std::vector<DumpFile>& all) : all_(all) {}

  void add(size_t position) {
    const std::string& filename = all_[position].filename;
    if (role_of(filename) == DumpFile::Role::kData) {
      data_.emplace(stem_of(filename), position);
    } else {
      metadata_.emplace(stem_of(filename), position);
    }
  }

  void list(const std::string& db, std::vector<CollectionFiles>& out) {
    for (const auto& [stem, position] : metadata_) {
      if (data_.contains(stem) || claim_buckets(stem, position)) continue;
      const bool is_view = all_[position].metadata().is_view;
      out.push_back({.name = db + "." + name_of(stem),
                     .file = position,
                     .metadata = position,
                     .documents = is_view ? Catalog::Documents::kNone
                                          : Catalog::Documents::kLost});
    }
    for (const auto& [stem, position] : data_) {
      out.push_back({.name = db + "." + name_of(stem),
                     .file = position,
                     .metadata = metadata_of(stem),
                     .alias = db + "." + unescape(stem)});
    }
  }

 private:
  std::optional<size_t> metadata_of(const std::string& stem) const {
    for (const auto* const positions : {&metadata_, &series_}) {
      const auto entry = positions->find(stem);
      if (entry != positions->end()) return entry->second;
    }
    return std::nullopt;
  }

  // Whether the metadata is that of a time series whose buckets have a file.
  bool claim_buckets(const std::string& stem, size_t position) {
    const std::string buckets = std::string(kBucketsPrefix) + stem;
    if (data_.contains(buckets)) {
      series_[buckets] = position;
      return true;
    }
    if (buckets.size() <= kHashedNameSize) return false;
    // The prefix has changed the hash, so only the start of the name agrees.
    const std::string start = buckets.substr(0, kCutNameSize) + "%24";
    const auto data = data_.lower_bound(start);
    if (data == data_.end() || !data->first.starts_with(start)) return false;
    const auto next = std::next(data);
    if (next == data_.end() || !next->first.starts_with(start)) {
      series_[data->first] = position;
    }
    return true;
  }

  std::string name_of(const std::string& stem) const {
    if (const auto series = series_.find(stem);
        series != series_.end() && is_hashed(stem)) {
      const std::string name = all_[series->second].metadata().name;
      if (!name.empty()) return std::string(kBucketsPrefix) + name;
    }
    const auto metadata = metadata_.find(stem);
    if (metadata != metadata_.end() &&
        (is_hashed(stem) || stem.find('+') != std::string::npos)) {
      // Not every version of mongodump has escaped a plus sign.
      std::string name = all_[metadata->second].metadata().name;
      if (is_hashed(stem) ? !name.empty() : name == unescape(stem)) return name;
    }
    return unescape_with_spaces(stem);
  }

  // Each map gives a file's position in `all_` by a stem.
  const std::vector<DumpFile>& all_;
  std::multimap<std::string, size_t> data_;
  std::map<std::string, size_t> metadata_;
  std::map<std::string, size_t> series_;  // The metadata of buckets.
};

// Returns all the text of a file of JSON, which lasts as long as the window.
absl::StatusOr<std::string_view> text_in(std::unique_ptr<Window>& window,
                                         std::string_view filename,
                                         bool verifies) {
  absl::Status status = check_packing(window, filename, verifies);
  status.Update(decompress(window));
  if (!status.ok()) return status;
  window->fill(kLargestMetadata + 1);
  if (window->bytes().size() > kLargestMetadata) {
    return absl::DataLossError("it is too long for metadata");
  }
  if (!window->end_status().ok()) return window->end_status();
  if (verifies && window->bytes().starts_with(kUtf8Mark)) {
    return absl::DataLossError(
        "it begins with a byte order mark, which cannot be restored");
  }
  return window->bytes();
}

// Returns why mongorestore would refuse the name of a file or of its folder.
// `metadata` is that of the file's collection.
absl::Status check_names(const DumpFile& file, const DumpMetadata& metadata) {
  const std::string stem = stem_of(file.filename);
  absl::Status status = check_database_name(file.folder);
  if (is_hashed(stem)) {
    if (!metadata.name.empty()) return status;
    return absl::DataLossError(
        "its name is cut, and no metadata has the collection's whole name");
  }
  for (size_t i = 0; i < stem.size(); ++i) {
    if (stem[i] == '%' && !has_escape_at(stem, i)) {
      return absl::DataLossError("its name has a % that begins no escape");
    }
  }
  status.Update(check_collection_name(unescape(stem)));
  return status;
}

// Returns a collection's metadata, with the name of the file in each fault.
// `metadata_file` may be null.
DumpMetadata load_metadata(const DumpFile& file, const DumpFile* metadata_file,
                           bool verifies) {
  DumpMetadata metadata;
  if (metadata_file != nullptr) {
    metadata = metadata_file->metadata();
    metadata.fault = with_prefix(metadata_file->path(), metadata.fault);
  }
  if (verifies) {
    metadata.name_fault = with_prefix(file.path(), check_names(file, metadata));
  }
  return metadata;
}

}  // namespace

DumpFile::Role role_of(std::string_view filename) {
  if (is_attributes_file(filename)) return DumpFile::Role::kNone;
  filename = without_compression_suffix(filename);
  if (filename.ends_with(kDataSuffix)) return DumpFile::Role::kData;
  return filename.ends_with(kMetadataSuffix) ? DumpFile::Role::kMetadata
                                             : DumpFile::Role::kNone;
}

bool is_oplog(std::string_view filename) {
  return without_compression_suffix(filename) == "oplog.bson";
}

bool is_prelude(std::string_view filename) {
  return without_compression_suffix(filename) == "prelude.json";
}

std::string escaped_name(std::string_view collection) {
  std::string stem;
  for (const char c : collection) {
    const auto byte = static_cast<unsigned char>(c);
    if (absl::ascii_isalnum(byte) ||
        std::string_view("-_.~").find(c) != std::string_view::npos) {
      stem += c;
    } else {
      stem += c == ' ' ? "+"
                       : absl::AsciiStrToUpper(absl::StrCat(
                             "%", absl::Hex(byte, absl::kZeroPad2)));
    }
  }
  return stem;
}

// mongorestore takes a long name from the metadata, so any hash will do.
std::string file_stem_of(std::string_view collection) {
  std::string stem = escaped_name(collection);
  if (stem.size() <= kHashedNameSize) return stem;
  stem.resize(kCutNameSize);
  absl::StrAppend(&stem, "%24", absl::Hex(extend_crc64(0, collection)));
  stem.resize(kHashedNameSize, '-');
  return stem;
}

void Dump::add_prelude(const std::string& path,
                       const absl::StatusOr<DumpHeader>& read, bool verifies) {
  if (read.ok()) {
    header = *read;
    return;
  }
  header.fault = with_prefix(path, read.status());
  if (verifies) faults_of_files.push_back(header.fault);
}

absl::Status Dump::why_empty(const std::string& what) const {
  if (!skipped.errors().empty()) return skipped.errors().front();
  return absl::InvalidArgumentError("it is " + what +
                                    ", and no dump: it has no .bson files");
}

absl::Status check_packing(std::unique_ptr<Window>& window,
                           std::string_view filename, bool verifies) {
  const bool is_gzip = container_of(*window) == Container::kGzip;
  if (window->bytes().empty() && window->end_status().ok() &&
      without_compression_suffix(filename) != filename) {
    return data_loss_at(
        "truncated", 0,
        ": its name says that it is compressed, but it is empty");
  }
  if (!verifies) return absl::OkStatus();
  const char* fault = nullptr;
  // With --gzip, mongodump compresses the oplog and keeps its name.
  if (is_gzip != filename.ends_with(".gz") && filename != "oplog.bson") {
    fault = is_gzip ? "it is gzip data, but its name lacks .gz"
                    : "its name ends in .gz, but it is no gzip data";
  } else if (is_gzip) {
    window = gunzip(std::move(window), Inflater::kQuickest, Padding::kRefused);
    if (container_of(*window) == Container::kGzip) {
      fault = "it is gzipped twice";
    }
  }
  return fault == nullptr
             ? absl::OkStatus()
             : data_loss_at("malformed", 0, absl::StrCat(": ", fault));
}

DumpMetadata read_metadata(std::unique_ptr<Window> window,
                           std::string_view filename,
                           const InputOptions& options) {
  const auto text = text_in(window, filename, options.verify_dump);
  return text.ok() ? parse_metadata(*text, options.verify_dump)
                   : DumpMetadata{.fault = text.status()};
}

absl::StatusOr<DumpHeader> read_prelude(std::unique_ptr<Window> window,
                                        std::string_view filename) {
  const auto text = text_in(window, filename, /*verifies=*/true);
  if (!text.ok()) return text.status();
  const absl::StatusOr<std::string> parsed = from_json<Jsonb>(*text);
  if (!parsed.ok()) return absl::DataLossError(parsed.status().message());
  const JsonbView prelude(*parsed);
  if (!prelude["ServerVersion"].is_string()) {
    return absl::DataLossError("it has no ServerVersion");
  }
  if (absl::Status status = check_dump_header(prelude); !status.ok()) {
    return status;
  }
  return DumpHeader::of(prelude);
}

absl::StatusOr<CatalogOfFiles> catalog_of(const Dump& dump, bool verifies) {
  const std::vector<DumpFile>& files = dump.files;
  std::map<std::string, DatabaseFiles> databases;
  for (size_t i = 0; i < files.size(); ++i) {
    databases.try_emplace(files[i].folder, files).first->second.add(i);
  }
  std::vector<CollectionFiles> all;
  for (auto& [folder, database] : databases) {
    database.list(
        folder.empty() && databases.size() == 1 ? dump.own_name : folder, all);
  }
  std::ranges::sort(all, {}, [](const CollectionFiles& collection) {
    return std::tie(collection.name, collection.file);
  });
  const auto twin = std::ranges::adjacent_find(all, {}, &CollectionFiles::name);
  if (twin != all.end()) {
    return absl::FailedPreconditionError(absl::StrCat(
        files[twin[0].file].path(), " and ", files[twin[1].file].path(),
        " are the same collection; name one of the files"));
  }

  CatalogOfFiles made;
  made.catalog.set_header(dump.header);
  for (const CollectionFiles& collection : all) {
    const DumpFile* const file = &files[collection.file];
    const DumpFile* const metadata =
        collection.metadata ? &files[*collection.metadata] : nullptr;
    const size_t position = made.catalog.add(collection.name);
    made.catalog.describe(position, collection.documents, [=] {
      return load_metadata(*file, metadata, verifies);
    });
    if (!collection.alias.empty()) {
      made.catalog.add_alias(position, collection.alias);
    }
    made.files.push_back(collection.file);
  }
  return made;
}

}  // namespace docpeek::internal::io

#include "src/io/sources/dump_files.h"

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "docpeek/from_json.h"
#include "docpeek/internal/value/text.h"
#include "src/io/sources/collections.h"
#include "src/io/sources/source.h"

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

// Undoes percent-encoding, such as %2F for a slash.
std::string unescape(std::string_view name) {
  std::string text;
  for (size_t i = 0; i < name.size(); ++i) {
    if (name[i] == '%' && i + 2 < name.size() && hex_digit(name[i + 1]) &&
        hex_digit(name[i + 2])) {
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

// Pairs the data files of one database with its metadata files. A file's stem
// is its name without extensions.
class DatabaseFiles {
 public:
  explicit DatabaseFiles(const std::vector<DumpFile>& all) : all_(all) {}

  void add(size_t position) {
    const std::string& filename = all_[position].filename;
    std::string stem(without_compression_suffix(filename));
    if (role_of(filename) == DumpFile::Role::kData) {
      stem.resize(stem.size() - kDataSuffix.size());
      data_.emplace(std::move(stem), position);
    } else {
      stem.resize(stem.size() - kMetadataSuffix.size());
      metadata_.emplace(std::move(stem), position);
    }
  }

  void list(const std::string& db, std::vector<DumpCollection>& out) {
    for (const auto& [stem, position] : metadata_) {
      if (data_.contains(stem) || claim_buckets(stem, position)) continue;
      if (!all_[position].metadata().is_view) {
        out.push_back(
            {db + "." + name_of(stem), position, /*is_missing=*/true});
      }
    }
    for (const auto& [stem, position] : data_) {
      out.push_back({.name = db + "." + name_of(stem),
                     .file = position,
                     .alias = db + "." + unescape(stem)});
    }
  }

 private:
  // Whether the metadata is that of a time series whose buckets have a file.
  bool claim_buckets(const std::string& stem, size_t position) {
    const std::string buckets = std::string(kBucketsPrefix) + stem;
    if (data_.contains(buckets)) return true;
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
    if (const auto series = series_.find(stem); series != series_.end()) {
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
  std::map<std::string, size_t> series_;  // The metadata of hashed buckets.
};

std::string path_of(const DumpFile& file) {
  return file.folder.empty() ? file.filename
                             : file.folder + "/" + file.filename;
}

}  // namespace

DumpFile::Role role_of(std::string_view filename) {
  // macOS keeps a file's attributes in ._NAME where the disk cannot hold them.
  if (filename.starts_with("._")) return DumpFile::Role::kNone;
  filename = without_compression_suffix(filename);
  if (filename.ends_with(kDataSuffix)) return DumpFile::Role::kData;
  return filename.ends_with(kMetadataSuffix) ? DumpFile::Role::kMetadata
                                             : DumpFile::Role::kNone;
}

DumpMetadata read_metadata(std::unique_ptr<Window> window) {
  constexpr size_t kLargest = size_t{16} << 20;
  constexpr size_t kLongestName = 1024;
  if (!decompress(window).ok()) return {};
  window->fill(kLargest);
  const absl::StatusOr<std::string> parsed =
      from_json<Jsonb>(window->bytes().substr(0, kLargest));
  if (!parsed.ok()) return {};
  const JsonbView metadata(*parsed);
  std::string name = metadata["collectionName"].get<std::string>().value_or("");
  if (name.size() > kLongestName) name.clear();
  // Old dumps state no type.
  return {std::move(name),
          metadata["type"].get<std::string>().value_or("") == "view" ||
              (!metadata["type"].ok() && metadata["options"]["viewOn"].ok())};
}

absl::StatusOr<std::vector<DumpCollection>> collections_of(
    const std::vector<DumpFile>& files, const std::string& own_name) {
  std::map<std::string, DatabaseFiles> databases;
  for (size_t i = 0; i < files.size(); ++i) {
    databases.try_emplace(files[i].folder, files).first->second.add(i);
  }
  std::vector<DumpCollection> all;
  for (auto& [folder, database] : databases) {
    database.list(folder.empty() && databases.size() == 1 ? own_name : folder,
                  all);
  }
  std::ranges::sort(all, {}, [](const DumpCollection& collection) {
    return std::tie(collection.name, collection.file);
  });
  const auto twin = std::ranges::adjacent_find(all, {}, &DumpCollection::name);
  if (twin == all.end()) return all;
  return absl::FailedPreconditionError(absl::StrCat(
      path_of(files[twin[0].file]), " and ", path_of(files[twin[1].file]),
      " are the same collection; name one of the files"));
}

}  // namespace docpeek::internal::io

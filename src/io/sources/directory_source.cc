// The Source for a mongodump directory: DB/COLLECTION.bson, perhaps gzipped,
// and oplog.bson. It also reads the folder of a single database.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"
#include "docpeek/internal/value/text.h"
#include "src/io/detect/detect.h"
#include "src/io/sources/collections.h"
#include "src/io/sources/source.h"

namespace docpeek::internal::io {
namespace {

namespace fs = std::filesystem;

using Files = std::map<std::string, fs::path>;  // By collection.

// Undoes the percent-encoding in mongodump's file names, such as %2F for a
// slash.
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

absl::StatusOr<std::vector<fs::path>> entries_of(const fs::path& folder) {
  std::vector<fs::path> entries;
  std::error_code error;
  for (fs::directory_iterator it(folder, error);
       !error && it != fs::directory_iterator(); it.increment(error)) {
    entries.push_back(it->path());
  }
  if (error) {
    return system_error(error.value(), "cannot list " + folder.string());
  }
  std::ranges::sort(entries);
  return entries;
}

// Adds `entry` to `files` if it is a .bson file, perhaps compressed.
absl::Status add_file(const fs::path& entry, const std::string& db,
                      Files& files) {
  const std::string filename = entry.filename();
  absl::string_view stem = as_absl(without_compression_suffix(filename));
  if (!absl::ConsumeSuffix(&stem, ".bson")) return absl::OkStatus();
  const auto [known, is_new] =
      files.try_emplace(db + "." + unescape(as_std(stem)), entry);
  if (is_new) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrCat(known->second.string(), " and ", entry.string(),
                   " are the same collection; name one of the files"));
}

absl::Status list_files(const fs::path& folder, Files& files) {
  const auto entries = entries_of(folder);
  if (!entries.ok()) return entries.status();
  absl::Status status;
  std::error_code ignored;
  for (const fs::path& entry : *entries) {
    if (!fs::is_directory(entry, ignored)) continue;
    const auto inner = entries_of(entry);
    if (!inner.ok()) return inner.status();
    for (const fs::path& file : *inner) {
      status.Update(add_file(file, entry.filename(), files));
    }
  }
  const std::string own_db =
      files.empty() ? fs::canonical(folder, ignored).filename() : "";
  for (const fs::path& entry : *entries) {
    status.Update(add_file(entry, own_db, files));
  }
  return status;
}

class DirectorySource final : public Source {
 public:
  DirectorySource(Files files, const InputOptions& options, Signals& signals)
      : files_(std::move(files)), signals_(signals) {
    file_options_.format = FileFormat::kBson;
    file_options_.max_record_size = options.max_record_size;
    file_options_.catch_sigbus = options.catch_sigbus;
  }

  std::string_view format_name() const override { return "bson"; }
  bool is_dump_or_database() const override { return true; }

  absl::StatusOr<bool> next(BatchData& batch) override {
    while (!files_.empty()) {
      const auto& [name, path] = *files_.begin();
      // Opening gives an empty batch, so that an empty collection has one.
      const absl::StatusOr<bool> has_batch =
          file_ ? file_->next(batch) : open(path);
      batch.collection = name;
      if (has_batch.value_or(false)) return true;
      if (batch.watch && !batch.watch().ok()) return batch.watch();
      if (!has_batch.ok()) {
        deferred_.add(with_prefix(name, has_batch.status()));
      }
      file_ = nullptr;
      files_.erase(files_.begin());
      batch.clear();
    }
    if (!deferred_.status().ok()) return deferred_.status();
    return false;
  }

 private:
  absl::StatusOr<bool> open(const fs::path& path) {
    auto window = Window::open(path, file_options_.catch_sigbus, signals_);
    if (!window.ok()) return window.status();
    SourceOr source = open_source(*std::move(window), path, file_options_);
    if (!source.ok()) return source.status();
    file_ = *std::move(source);
    return true;
  }

  Files files_;  // Those not yet finished; the first is being read.
  InputOptions file_options_;
  Signals& signals_;
  std::unique_ptr<Source> file_;
  DeferredErrors deferred_;
};

}  // namespace

SourceOr directory_source(const std::string& path, const InputOptions& options,
                          Signals& signals) {
  Files files;
  if (absl::Status status = list_files(path, files); !status.ok()) {
    return status;
  }
  if (files.empty()) {
    return absl::InvalidArgumentError(
        "it is a directory, and no dump: it has no .bson files");
  }
  std::vector<std::string> names;
  for (const auto& file : files) names.push_back(file.first);
  if (absl::Status status = check_choice(names, options); !status.ok()) {
    return status;
  }
  std::erase_if(
      files, [&](const auto& file) { return !is_wanted(file.first, options); });
  for (const auto& file : files) {
    std::error_code error;
    const uint64_t size = fs::file_size(file.second, error);
    signals.bytes_in_all += error ? 0 : size;
  }
  return std::make_unique<DirectorySource>(std::move(files), options, signals);
}

}  // namespace docpeek::internal::io

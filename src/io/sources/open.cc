// Opens an input: takes off any compression, tells what is inside, and chooses
// the Source for it.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "src/io/bytes/decompress.h"
#include "src/io/bytes/tar.h"
#include "src/io/bytes/utf16.h"
#include "src/io/detect/detect.h"
#include "src/io/detect/intruder.h"
#include "src/io/replay/replay.h"
#include "src/io/sources/framing.h"
#include "src/io/sources/source.h"

namespace docpeek::internal::io {
namespace {

// Nested compression is limited, because a file can be made to unpack into
// itself.
constexpr int kMaxCompressions = 4;

enum class Holds : uint8_t { kRecords, kCollections, kTables };

// Refuses any option that would have no effect on this kind of input.
absl::Status check_options(const InputOptions& options, Holds holds) {
  if (holds != Holds::kCollections && !options.collection.empty() &&
      !options.collection_if_dump) {
    return unsuited(OptionId::kCollection);
  }
  if (holds != Holds::kTables &&
      !(options.table.empty() && options.column.empty())) {
    return unsuited(OptionId::kTableAndColumn);
  }
  if (holds != Holds::kTables && !options.with_columns.empty()) {
    return absl::FailedPreconditionError(
        "only an SQLite database has other columns to take along");
  }
  if (holds != Holds::kRecords && options.range) {
    return unsuited(OptionId::kRange);
  }
  if (holds != Holds::kRecords && options.unwrap_array) {
    return unsuited(OptionId::kUnwrapArray);
  }
  if (holds == Holds::kTables && options.recover) {
    return unsuited(OptionId::kRecover);
  }
  return absl::OkStatus();
}

// Returns the size of any log lines before an archive, which mongodump leaves
// there when both its outputs go to one file.
size_t find_log_before_archive(Window& window, const InputOptions& options) {
  constexpr size_t kLongestLog = size_t{64} << 10;
  if (options.lenient ||
      options.format.value_or(FileFormat::kBson) != FileFormat::kBson) {
    return 0;
  }
  // Only recovery reads such a file. Otherwise this just words the error, which
  // is no reason to hold back the first record of a live pipe.
  if (options.recover) window.fill(kLongestLog);
  return text_before_archive(window.bytes().substr(0, kLongestLog));
}

// Refuses what is meant to be a database, but has random bytes for a header.
absl::Status check_not_encrypted(Window& window, const std::string& path,
                                 const InputOptions& options) {
  constexpr size_t kSmallestPage = 512;
  const bool has_name = std::ranges::any_of(
      std::array{".db", ".db3", ".sqlite", ".sqlite3"},
      [&](const char* end) { return absl::EndsWithIgnoreCase(path, end); });
  if (options.table.empty() && (options.format || !has_name)) {
    return absl::OkStatus();
  }
  window.fill(kSmallestPage);
  if (!looks_encrypted(window.bytes()) ||
      std::ranges::any_of(kAllFileFormats, [&](FileFormat format) {
        return binary_format(format) && fits(format, window);
      })) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      "it has no SQLite header and its bytes look random, so it seems to be an "
      "encrypted database, which must be decrypted first");
}

// Refuses what is meant to be a dump, and is neither an archive nor a tar. A
// backup that has failed often leaves an empty file, or an error's text.
absl::Status check_no_dump_is_meant(const Window& window,
                                    const std::string& path,
                                    const InputOptions& options) {
  const std::string_view name = without_compression_suffix(path);
  const bool names_dump = std::ranges::any_of(
      std::array{".archive", ".agz", ".tar", ".tgz"}, [&](const char* end) {
        return absl::EndsWithIgnoreCase(as_absl(name), end);
      });
  const bool names_records = options.format || format_by_extension(name);
  if (window.bytes().empty() &&
      (names_dump || (options.verify_dump && !names_records))) {
    return data_loss_at("truncated", 0, ": it is empty, and holds no dump");
  }
  if (!names_dump || !options.verify_dump || names_records) {
    return absl::OkStatus();
  }
  const std::string_view other = seems_to_be(window.bytes());
  return data_loss_at(
      "malformed", 0,
      absl::StrCat(": it holds no dump, though its name says so",
                   other.empty() ? "" : "; the file seems to be ",
                   as_absl(other)));
}

// Recovery would take all of such a file for damage.
absl::Status check_recoverable(Window& window, const InputOptions& options) {
  constexpr size_t kEnough = 512;
  if (!options.recover) return absl::OkStatus();
  window.fill(kEnough);
  if (!is_beyond_recovery(window.bytes()) ||
      fits(options.format.value_or(FileFormat::kBson), window)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      "the file seems to be " + std::string(foreign_packing(window.bytes())));
}

// Opens a database by its name if it has one, even as standard input: only so
// does SQLite find the -wal file and take its locks.
SourceOr open_tables(std::unique_ptr<Window> window, const std::string& path,
                     const InputOptions& options) {
  std::error_code error;
  const std::string name =
      std::filesystem::canonical(path == "-" ? "/dev/stdin" : path, error);
  if (window->is_streamed() || error) return sqlite_source(*window, options);
  window = nullptr;  // So that SQLite can use its descriptor.
  return sqlite_source(name, options);
}

Hint use_format(FileFormat format) {
  return {OptionId::kFormat, {std::string(to_string(format))}};
}

// Names another format, if the file fits that and not the one that was tried.
Hint suggest_format(FileFormat tried, std::string_view file) {
  const std::unique_ptr<Window> window = Window::over(file);
  if (fits(tried, *window)) return {};
  for (const FileFormat candidate : kAllFileFormats) {
    if (binary_format(candidate) && fits(candidate, *window)) {
      return use_format(candidate);
    }
  }
  return {};
}

Diagnose appending(std::string note) {
  return [note = std::move(note)](const absl::Status& error) {
    return with_suffix(error, note);
  };
}

Diagnose diagnosis_for(const Window& window, std::optional<FileFormat> format,
                       const InputOptions& options) {
  if (options.range) {
    return appending("; does the range begin and end between records?");
  }
  if (const std::string_view other = seems_to_be(window.bytes());
      !other.empty()) {
    return appending("; the file seems to be " + std::string(other));
  }
  // By the time of an error, the start of a stream is no longer in memory.
  if (!format || window.is_streamed()) return offer_recovery;
  return [format = *format, file = window.bytes()](const absl::Status& error) {
    return offer_recovery(with_hint(error, suggest_format(format, file)));
  };
}

absl::StatusOr<std::optional<FileFormat>> choose_format(
    Window& window, const std::string& path, const InputOptions& options) {
  if (options.format) return options.format;
  const std::optional<FileFormat> named =
      format_by_extension(without_compression_suffix(path));
  if (!named) {
    auto found = format_by_content(
        window, record_size_limit(options, window.is_streamed()));
    const bool is_text = !found.ok() || *found == FileFormat::kJson;
    const bool is_named_csv = absl::EndsWithIgnoreCase(
        as_absl(without_compression_suffix(path)), ".csv");
    if (is_text && looks_like_csv(window.bytes(), is_named_csv)) {
      return absl::InvalidArgumentError(
          "the file seems to be CSV, which docpeek writes but does not read; "
          "export the collection with mongoexport --type=json, or with "
          "mongodump");
    }
    if (found.ok()) return found;
    if (!window.end_status().ok()) return window.end_status();
    // Only text can be lenient, and the parser says best what is wrong with it.
    if (options.lenient && seems_to_be(window.bytes()).empty()) {
      return FileFormat::kJson;
    }
    return found;
  }
  constexpr size_t kEnough = 512;
  window.fill(kEnough);
  const std::string_view other = seems_to_be(window.bytes());
  if (other.empty() || (named == FileFormat::kJson ? other == kJsonText
                                                   : fits(*named, window))) {
    return named;
  }
  return with_hint(absl::InvalidArgumentError(absl::StrCat(
                       "the name says ", as_absl(to_string(*named)),
                       ", but the file seems to be ", as_absl(other))),
                   other == kJsonText ? use_format(FileFormat::kJson) : Hint());
}

SourceOr open_records(std::unique_ptr<Window> window, const std::string& path,
                      const InputOptions& options) {
  const auto format = choose_format(*window, path, options);
  if (!format.ok()) return format.status();
  const bool is_json = *format == FileFormat::kJson;
  if (is_json) {
    if (options.recover) return unsuited(OptionId::kRecover);
    window->fill(2);
    if (const std::optional<bool> order = utf16_order(window->bytes())) {
      window = from_utf16(std::move(window), *order);
    }
  } else if (*format && options.unwrap_array) {
    return unsuited(OptionId::kUnwrapArray);
  }

  if (options.range) {
    if (window->is_streamed() || options.unwrap_array) {
      return unsuited(OptionId::kRange);
    }
    if (absl::Status status = window->restrict_to(*options.range);
        !status.ok()) {
      return status;
    }
  }
  if (is_json) return json_source(std::move(window), options);
  Diagnose diagnose = diagnosis_for(*window, *format, options);
  return binary_source(std::move(window),
                       *format ? binary_format(**format) : std::nullopt,
                       options, std::move(diagnose));
}

// Returns the source for input that is neither compressed nor a tar.
SourceOr open_unpacked(std::unique_ptr<Window> window, const std::string& path,
                       const InputOptions& options) {
  const Container container = container_of(*window);
  Holds holds = Holds::kRecords;
  const size_t log_size = find_log_before_archive(*window, options);
  if (container == Container::kArchive || log_size > 0) {
    holds = Holds::kCollections;
  }
  if (container == Container::kSqlite) holds = Holds::kTables;
  if (window->bytes().empty() && !window->end_status().ok()) {
    return window->end_status();
  }
  absl::Status status;
  if (holds == Holds::kRecords) {
    status = check_no_dump_is_meant(*window, path, options);
    status.Update(check_recoverable(*window, options));
    if (!status.ok()) return status;
    status = check_not_encrypted(*window, path, options);
  }
  status.Update(check_options(options, holds));
  if (!status.ok()) {
    const std::string_view other = foreign_packing(window->bytes());
    return !other.empty() ? with_suffix(status, "; the file seems to be " +
                                                    std::string(other))
                          : status;
  }

  if (holds == Holds::kRecords) {
    return open_records(std::move(window), path, options);
  }
  if (holds == Holds::kCollections) {
    return archive_source(std::move(window), log_size, options);
  }
  return open_tables(std::move(window), path, options);
}

}  // namespace

absl::Status decompress(std::unique_ptr<Window>& window) {
  for (int layers = 0; layers <= kMaxCompressions; ++layers) {
    const Container container = container_of(*window);
    if (container != Container::kGzip && container != Container::kZstd) {
      return absl::OkStatus();
    }
    window = container == Container::kGzip ? gunzip(std::move(window))
                                           : unzstd(std::move(window));
  }
  return absl::InvalidArgumentError("it is compressed too many times");
}

SourceOr open_dump_file(std::unique_ptr<Window> window,
                        const InputOptions& options) {
  if (absl::Status status = decompress(window); !status.ok()) return status;
  return open_unpacked(std::move(window), "", options);
}

SourceOr open_source(std::unique_ptr<Window> window, const std::string& path,
                     const InputOptions& options) {
  std::unique_ptr<Window> again = window->from_start();
  absl::Status status = check_packing(
      window, path, options.verify_dump && absl::EndsWith(path, ".archive.gz"));
  status.Update(decompress(window));
  if (!status.ok()) return status;
  if (options.format.value_or(FileFormat::kBson) == FileFormat::kBson &&
      is_tar(*window)) {
    status = check_options(options, Holds::kCollections);
    if (!status.ok()) return status;
    return tar_source(std::move(window), std::move(again), options);
  }
  again = nullptr;  // It would keep the file open.
  return open_unpacked(std::move(window), path, options);
}

SourceOr open_source(const std::string& path, const InputOptions& options,
                     Signals& signals) {
  if (options.at) return open_at_moment(path, options, signals);
  if (!options.oplogs.empty()) return unsuited(OptionId::kOplog);
  return open_stored_source(path, options, signals);
}

SourceOr open_stored_source(const std::string& path,
                            const InputOptions& options, Signals& signals) {
  signals.max_mapped_size = options.max_mapped_size;
  if (path.find('\0') != std::string::npos) {
    return absl::InvalidArgumentError("a file name cannot hold a zero byte");
  }
  if (std::error_code ignored;
      path != "-" && std::filesystem::is_directory(path, ignored)) {
    if (absl::Status status = check_options(options, Holds::kCollections);
        !status.ok()) {
      return status;
    }
    return directory_source(path, options, signals);
  }
  auto window = Window::open(path, options.catch_sigbus, signals);
  if (!window.ok()) return window.status();
  if (!(*window)->is_streamed() &&
      container_of(**window) != Container::kSqlite) {
    signals.bytes_in_all = options.range
                               ? options.range->end - options.range->begin
                               : (*window)->bytes().size();
  }
  return open_source(*std::move(window), path, options);
}

}  // namespace docpeek::internal::io

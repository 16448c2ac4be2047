// The peek verb: prints the format, type and size of files, or of the matches
// of a path, as lines of JSON.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "docpeek/bson/values.h"
#include "src/cli/command.h"
#include "src/cli/messages.h"
#include "src/cli/printer.h"
#include "src/cli/verbs/verbs.h"

namespace docpeek::cli {
namespace {

// Returns the size of a value of this logical type. For a wrapper, size() would
// count its members.
Result<size_t> logical_size(AnyView value, Type type) {
  if (type == value.type()) return value.size();
  if (type == Type::kBinary) return value.get<Blob>()->bytes.size();
  return value[type == Type::kCode ? "$code" : "$symbol"].size();
}

// Appends "type", "offset", "bytes" and "size", as far as the value has them.
Error describe(AnyView value, const Consumer::Place& place, std::string& out) {
  const Type type = value.logical_type();
  absl::StrAppend(&out, R"("type":)", json_string(to_string(type)));
  if (!place.batch->is_from_text(place.index)) {
    absl::StrAppend(&out, R"(,"offset":)", value.offset());
    const Result<size_t> bytes = value.byte_size();
    if (bytes.ok()) {
      absl::StrAppend(&out, R"(,"bytes":)", *bytes);
    } else if (bytes.error().code != ErrorCode::kNoBytes) {
      return bytes.error();
    }
  }
  const Result<size_t> size = logical_size(value, type);
  if (size.ok()) absl::StrAppend(&out, R"(,"size":)", *size);
  // Text with a lone surrogate is sound, but has no decoded size.
  const Error error = size.error();
  return error.is_absent() || error.code == ErrorCode::kInvalidUtf8 ? Error()
                                                                    : error;
}

std::string describe(const InputFile& file, std::string_view collection) {
  return absl::StrCat(
      R"({"file":)", json_string(file.path), R"(,"format":)",
      file.format.empty() ? "null" : json_string(file.format),
      collection.empty() ? "" : R"(,"ns":)" + json_string(collection));
}

// What is known of some consecutive records.
struct Extent {
  void add(const Extent& later) {
    is_whole = is_whole || later.is_whole;
    if (later.records == 0) return;
    if (records == 0) {
      first = later.first;
      begin = end = later.begin;
    }
    has_delimiters = later.has_delimiters;
    const uint64_t between = has_delimiters ? later.begin - end : 0;
    bytes = bytes && later.bytes
                ? std::optional(*bytes + between + *later.bytes)
                : std::nullopt;
    records += later.records;
    end = later.end;
  }

  std::string collection = {};
  bool is_whole = false;  // Whether they reach the end of a collection.
  uint64_t records = 0;
  size_t begin = 0;
  size_t end = 0;
  std::optional<uint64_t> bytes = 0;  // Empty for JSON text.
  // Whether what lies between the records counts as their bytes too.
  bool has_delimiters = false;
  std::string first = {};  // The description of the first record.
};

// The extent of each collection of a file, in the order in which they occur.
struct Extents {
  Extent& of(const std::string& collection) {
    const auto [entry, is_new] = positions.try_emplace(collection, all.size());
    if (is_new) all.push_back({.collection = collection});
    return all[entry->second];
  }

  std::vector<Extent> all;
  absl::flat_hash_map<std::string, size_t> positions;
};

// Measures a batch by itself, and in its turn adds that to the file's extents.
class ExtentConsumer final : public Consumer {
 public:
  ExtentConsumer(const Options& options, Extents& of_file)
      : options_(options), of_file_(of_file) {}

  void begin_batch(const InputFile& /*file*/, const Batch& batch) override {
    of_batch_ = {.collection = std::string(batch.collection()),
                 .is_whole = batch.ends_collection()};
  }

  absl::Status take(const AnyView& record, const Place& place) override {
    const size_t end = record.offset() + record.byte_size().value_or(size_t{0});
    Extent one{.records = 1,
               .begin = record.offset(),
               .end = end,
               .bytes = end - record.offset(),
               .has_delimiters =
                   record.format() == Format::kBeve && !options_.has_where()};
    if (place.batch->is_from_text(place.index)) one.bytes.reset();
    if (of_batch_.records == 0 && !has_earlier_record(place)) {
      if (const Error error = describe(record, place, one.first); !error.ok()) {
        return reject(error);
      }
    }
    of_batch_.add(one);
    return absl::OkStatus();
  }

  absl::Status commit() override {
    of_file_.of(of_batch_.collection).add(of_batch_);
    return absl::OkStatus();
  }

 private:
  // Whether an earlier batch has the record to describe. Describing reads more
  // than the header, so it might find damage in any other.
  bool has_earlier_record(const Place& place) {
    if (place.batch->number(place.index) > 1 && !options_.has_where() &&
        !options_.skip_invalid) {
      return true;
    }
    return wait_for_turn() && of_file_.of(of_batch_.collection).records > 0;
  }

  const Options& options_;
  Extents& of_file_;
  Extent of_batch_;
};

// Prints one line for each file, or for each collection of a dump.
class PeekFilesCommand final : public Command {
 public:
  using Command::Command;

  std::unique_ptr<Consumer> make_consumer() override {
    return std::make_unique<ExtentConsumer>(options(), extents_);
  }

  absl::Status end_file(const InputFile& file,
                        const FileResult& result) override {
    absl::Status status = Command::end_file(file, result);
    if (extents_.all.empty()) extents_.all.emplace_back();
    for (const Extent& extent : extents_.all) {
      std::string line = absl::StrCat(describe(file, extent.collection),
                                      R"(,"records":)", extent.records);
      if (extent.bytes) absl::StrAppend(&line, R"(,"bytes":)", *extent.bytes);
      if (!result.was_read_to_end && !extent.is_whole) {
        line += R"(,"stopped_early":true)";
      }
      if (extent.records > 0) {
        absl::StrAppend(&line, R"(,"first":{)", extent.first, "}");
      }
      output().put_line(line + "}");
    }
    extents_ = {};
    return status;
  }

 private:
  Extents extents_;
};

// Prints one line for each match of --path.
class MatchPrinter final : public Printer {
 public:
  using Printer::Printer;

  void begin_batch(const InputFile& file, const Batch& batch) override {
    start_ = describe(file, batch.collection());
  }

 private:
  Error print(const AnyView& value, const Place& place) override {
    std::string line = absl::StrCat(start_, R"(,"record":)",
                                    place.batch->number(place.index), ",");
    const Error error = describe(value, place, line);
    output().put_line(line + "}");
    return error;
  }

  std::string start_;
};

class PeekMatchesCommand final : public Command {
 public:
  using Command::Command;

  std::unique_ptr<Consumer> make_consumer() override {
    return std::make_unique<MatchPrinter>(sink());
  }
};

}  // namespace

ExitCode peek_at_files(const Options& options) {
  return options.path || options.query ? PeekMatchesCommand(options).run()
                                       : PeekFilesCommand(options).run();
}

}  // namespace docpeek::cli

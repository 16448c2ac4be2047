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
#include "src/cli/messages.h"
#include "src/cli/verbs/handler.h"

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
Error describe(AnyView value, const Place& place, std::string& out) {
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

std::string describe(const FileSummary& file, std::string_view collection) {
  return absl::StrCat(
      R"({"file":)", json_string(file.name), R"(,"format":)",
      file.format.empty() ? "null" : json_string(file.format),
      collection.empty() ? "" : R"(,"ns":)" + json_string(collection));
}

// Prints one line for each file, or for each collection of a dump.
class FilePeeker final : public Handler {
 public:
  using Handler::Handler;

  bool is_serial(const FileSummary& /*file*/) const override { return true; }

  void begin_batch(const FileSummary& /*file*/, const Batch& batch) override {
    const auto [entry, is_new] =
        positions_.try_emplace(std::string(batch.collection()), totals_.size());
    if (is_new) totals_.emplace_back().collection = entry->first;
    current_ = entry->second;
  }

  Error take(AnyView record, const Place& place) override {
    Totals& totals = totals_[current_];
    if (totals.records == 0) {
      totals.first.clear();
      if (const Error error = describe(record, place, totals.first);
          !error.ok()) {
        return error;
      }
    }
    ++totals.records;
    if (place.batch->is_from_text(place.index)) totals.bytes.reset();
    // The delimiters between consecutive BEVE records count as bytes too.
    const size_t end = record.offset() + record.byte_size().value_or(size_t{0});
    const bool follows = record.format() == Format::kBeve &&
                         totals.records > 1 && !options().has_where();
    if (totals.bytes) {
      *totals.bytes += end - (follows ? last_end_ : record.offset());
    }
    last_end_ = end;
    return {};
  }

  void end_file(const FileSummary& file, bool was_read_to_end) override {
    if (totals_.empty()) totals_.emplace_back();
    for (const Totals& totals : std::exchange(totals_, {})) {
      std::string line = absl::StrCat(describe(file, totals.collection),
                                      R"(,"records":)", totals.records);
      if (totals.bytes) absl::StrAppend(&line, R"(,"bytes":)", *totals.bytes);
      if (!was_read_to_end) line += R"(,"stopped_early":true)";
      if (totals.records > 0) {
        absl::StrAppend(&line, R"(,"first":{)", totals.first, "}");
      }
      output().put_line(line + "}");
    }
    positions_.clear();
  }

 private:
  struct Totals {
    std::string collection;
    uint64_t records = 0;
    std::optional<uint64_t> bytes = 0;  // Empty for JSON text.
    std::string first;                  // The description of the first record.
  };

  std::vector<Totals> totals_;
  absl::flat_hash_map<std::string, size_t> positions_;
  size_t current_ = 0;
  size_t last_end_ = 0;
};

// Prints one line for each match of --path.
class ValuePeeker final : public Handler {
 public:
  using Handler::Handler;

  void begin_batch(const FileSummary& file, const Batch& batch) override {
    start_ = describe(file, batch.collection());
  }

  Error take(AnyView value, const Place& place) override {
    std::string line = absl::StrCat(start_, R"(,"record":)",
                                    place.batch->number(place.index), ",");
    const Error error = describe(value, place, line);
    output().put_line(line + "}");
    return error;
  }

 private:
  std::string start_;
};

}  // namespace

std::unique_ptr<Handler> make_peeker(const Options& options, Output& output) {
  if (options.path || options.query) {
    return std::make_unique<ValuePeeker>(options, output);
  }
  return std::make_unique<FilePeeker>(options, output);
}

}  // namespace docpeek::cli

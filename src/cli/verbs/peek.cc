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

// Prints one line for each file, or for each collection of a dump. Each thread
// counts a batch by itself, and in its turn adds that to the first handler's.
class FilePeeker final : public Handler {
 public:
  FilePeeker(const Options& options, Output& output, FilePeeker* first)
      : Handler(options, output), first_(first != nullptr ? *first : *this) {}

  void begin_batch(const FileSummary& /*file*/, const Batch& batch) override {
    of_batch_ = {.collection = std::string(batch.collection()),
                 .is_whole = batch.ends_collection()};
  }

  Error take(AnyView record, const Place& place) override {
    const size_t end = record.offset() + record.byte_size().value_or(size_t{0});
    Totals one{.records = 1,
               .begin = record.offset(),
               .end = end,
               .bytes = end - record.offset(),
               .has_delimiters =
                   record.format() == Format::kBeve && !options().has_where()};
    if (place.batch->is_from_text(place.index)) one.bytes.reset();
    if (of_batch_.records == 0 && !first_has(place)) {
      if (const Error error = describe(record, place, one.first); !error.ok()) {
        return error;
      }
    }
    of_batch_.add(one);
    return {};
  }

  void end_batch() override {
    if (output().wait_for_turn()) {
      first_.totals_of(of_batch_.collection).add(of_batch_);
    }
  }

  void end_file(const FileSummary& file, bool was_read_to_end) override {
    if (totals_.empty()) totals_.emplace_back();
    for (const Totals& totals : std::exchange(totals_, {})) {
      std::string line = absl::StrCat(describe(file, totals.collection),
                                      R"(,"records":)", totals.records);
      if (totals.bytes) absl::StrAppend(&line, R"(,"bytes":)", *totals.bytes);
      if (!was_read_to_end && !totals.is_whole) {
        line += R"(,"stopped_early":true)";
      }
      if (totals.records > 0) {
        absl::StrAppend(&line, R"(,"first":{)", totals.first, "}");
      }
      output().put_line(line + "}");
    }
    positions_.clear();
  }

 private:
  // What is known of some consecutive records.
  struct Totals {
    void add(const Totals& later) {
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

  // Whether an earlier batch has the record to describe. Describing reads more
  // than the header, so it might find damage in any other.
  bool first_has(const Place& place) {
    if (place.batch->number(place.index) > 1 && !options().has_where() &&
        !options().skip_invalid) {
      return true;
    }
    return output().wait_for_turn() &&
           first_.totals_of(of_batch_.collection).records > 0;
  }

  Totals& totals_of(const std::string& collection) {
    const auto [entry, is_new] =
        positions_.try_emplace(collection, totals_.size());
    if (is_new) totals_.push_back({.collection = collection});
    return totals_[entry->second];
  }

  FilePeeker& first_;
  Totals of_batch_;
  // These two are used only in the first handler.
  std::vector<Totals> totals_;
  absl::flat_hash_map<std::string, size_t> positions_;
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

std::unique_ptr<Handler> make_peeker(const Options& options, Output& output,
                                     Handler* first) {
  if (options.path || options.query) {
    return std::make_unique<ValuePeeker>(options, output);
  }
  return std::make_unique<FilePeeker>(options, output,
                                      static_cast<FilePeeker*>(first));
}

}  // namespace docpeek::cli

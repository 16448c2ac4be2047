#include "src/cli/verbs.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "docpeek/finder.h"
#include "docpeek/validate.h"
#include "src/cli/input.h"
#include "src/cli/messages.h"

namespace docpeek::cli {
namespace {

// Every verb acts on the value at a path in each record, up to a limit. Without
// a path that is the record.
class Selection : public Handler {
 public:
  Selection(const Options& options, Output& output)
      : finder_(options.path), limit_(options.limit), output_(output) {}

  bool done() const final { return matches_ >= limit_; }

  Error record(AnyView record, const Progress& progress) final {
    ++records_;
    const AnyView value = finder_ ? finder_->find(record) : record;
    if (!value.ok()) return value.error().is_absent() ? Error() : value.error();
    ++matches_;
    return match(value, progress);
  }

  absl::Status finish() override {
    if (finder_ && matches_ == 0 && !done()) {
      report(absl::StrCat("no match in ", records_,
                          records_ == 1 ? " record" : " records"));
    }
    return absl::OkStatus();
  }

 protected:
  virtual Error match(AnyView value, const Progress& progress) = 0;

  uint64_t matches() const { return matches_; }
  Output& output() const { return output_; }

 private:
  std::optional<Finder> finder_;
  uint64_t limit_;
  uint64_t records_ = 0;
  uint64_t matches_ = 0;
  Output& output_;
};

class Print final : public Selection {
 public:
  using Selection::Selection;

 protected:
  Error match(AnyView value, const Progress& /*progress*/) override {
    return output().print(value);
  }
};

class Count final : public Selection {
 public:
  using Selection::Selection;

  absl::Status finish() override {
    output().print_line(absl::StrCat(matches()));
    return absl::OkStatus();
  }

 protected:
  Error match(AnyView /*value*/, const Progress& /*progress*/) override {
    return {};
  }
};

class Check final : public Selection {
 public:
  Check(const Options& options, Output& output)
      : Selection(options, output), limits_(options.limits) {}

  Error broken(Error fault, AnyView rest, const Progress& progress) override {
    print(fault, rest, progress);
    return {};
  }

  absl::Status finish() override {
    if (faults_ == 0) return absl::OkStatus();
    return absl::DataLossError(absl::StrCat(
        faults_, faults_ == 1 ? " invalid record" : " invalid records"));
  }

 protected:
  Error match(AnyView record, const Progress& progress) override {
    const Result<void> valid = validate(record, limits_);
    if (!valid) print(valid.error(), record, progress);
    return {};
  }

 private:
  void print(Error fault, AnyView record, const Progress& progress) {
    ++faults_;
    const std::string path = path_at(record, fault.offset).to_string();
    output().print_line(inert_line(
        absl::StrCat(display_name(progress.file), ": record ", progress.records,
                     ": ", path, path.empty() ? "" : ": ", fault.message())));
  }

  Limits limits_;
  uint64_t faults_ = 0;
};

// Appends "type", "offset", "bytes" and "size", as far as the value has them.
Error describe(AnyView value, std::string& out) {
  absl::StrAppend(&out, R"("type":)", json_string(to_string(value.type())),
                  R"(,"offset":)", value.offset());
  const Result<size_t> bytes = value.byte_size();
  if (bytes.ok()) {
    absl::StrAppend(&out, R"(,"bytes":)", *bytes);
  } else if (bytes.error().code != ErrorCode::kNoBytes) {
    return bytes.error();
  }
  const Result<size_t> size = value.size();
  if (size.ok()) absl::StrAppend(&out, R"(,"size":)", *size);
  // Text with a lone surrogate is sound, but has no decoded size.
  const Error error = size.error();
  return error.is_absent() || error.code == ErrorCode::kInvalidUtf8 ? Error()
                                                                    : error;
}

std::string describe(const Progress& progress) {
  return absl::StrCat(
      R"("file":)", json_string(progress.file), R"(,"format":)",
      progress.format ? json_string(to_string(*progress.format)) : "null");
}

// One line a file.
class PeekFiles final : public Selection {
 public:
  using Selection::Selection;

  void end_of_file(const Progress& progress, bool read_to_end) override {
    std::string line = absl::StrCat("{", describe(progress), R"(,"records":)",
                                    seen_.records, R"(,"bytes":)", seen_.bytes);
    if (!read_to_end) line += R"(,"stopped_early":true)";
    if (seen_.records > 0) {
      absl::StrAppend(&line, R"(,"first":{)", seen_.first, "}");
    }
    output().print_line(line + "}");
    seen_ = {};
  }

 protected:
  Error match(AnyView record, const Progress& /*progress*/) override {
    if (seen_.records == 0) {
      if (const Error error = describe(record, seen_.first); !error.ok()) {
        return error;
      }
    }
    ++seen_.records;
    seen_.bytes = end_offset(record);
    return {};
  }

 private:
  struct {
    uint64_t records = 0;
    size_t bytes = 0;  // Up to the end of the last record.
    std::string first;
  } seen_;
};

// One line a match.
class PeekValues final : public Selection {
 public:
  using Selection::Selection;

 protected:
  Error match(AnyView value, const Progress& progress) override {
    std::string line = absl::StrCat("{", describe(progress), R"(,"record":)",
                                    progress.records, ",");
    const Error error = describe(value, line);
    if (error.ok()) output().print_line(line + "}");
    return error;
  }
};

}  // namespace

std::unique_ptr<Handler> make_handler(const Options& options, Output& output) {
  switch (options.verb) {
    case Verb::kCount:
      return std::make_unique<Count>(options, output);
    case Verb::kCheck:
      return std::make_unique<Check>(options, output);
    case Verb::kPeek:
      if (options.path) return std::make_unique<PeekValues>(options, output);
      return std::make_unique<PeekFiles>(options, output);
    case Verb::kGet:
    case Verb::kCat:
      break;
  }
  return std::make_unique<Print>(options, output);
}

}  // namespace docpeek::cli

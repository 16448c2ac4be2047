// The index verb: writes an index beside a file, and prints its name.

#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_join.h"
#include "docpeek/dataset.h"
#include "docpeek/file_index.h"
#include "docpeek/pattern.h"
#include "src/cli/messages.h"
#include "src/cli/sink.h"
#include "src/cli/verbs/verbs.h"

namespace docpeek::cli {
namespace {

absl::StatusOr<Format> format_to_index(const Options& options) {
  const std::string& name = options.files[0];
  if (name == "-") {
    return absl::FailedPreconditionError("standard input cannot be indexed");
  }
  const absl::StatusOr<Input> input = Input::open(name, options.input);
  if (!input.ok() && !absl::IsFailedPrecondition(input.status())) {
    return input.status();
  }
  if (input.ok() && input->is_plain_file()) {
    if (const auto format = parse_format(input->format_name())) return *format;
  }
  return absl::FailedPreconditionError(
      name +
      ": only a plain file of bson, jsonb or beve can be indexed, such as a "
      ".bson file in a dump directory; convert writes one");
}

// A filter names a path as MongoDB does, where 0 is a key as well as a place.
Path as_in_filters(const Path& path) {
  std::vector<Path::Step> steps;
  steps.reserve(path.steps().size());
  for (const Path::Step& step : path.steps()) {
    steps.push_back(Path::Step::either(step.key));
  }
  return Path(std::move(steps));
}

// An index has no value of its own where the path leads through arrays.
bool is_in_no_record(const Path& path, const Options& options) {
  const std::string dotted = absl::StrJoin(
      path.steps(), ".",
      [](std::string* out, const auto& step) { *out += step.key; });
  const absl::StatusOr<mongo::Filter> exists =
      mongo::Filter::parse("{" + json_string(dotted) + ": {$exists: true}}");
  return exists.ok() && Dataset::deferred(options.files, {options.input})
                                .with(*exists)
                                .with_limit(1)
                                .count()
                                .value_or(1) == 0;
}

}  // namespace

ExitCode index_file(const Options& options) {
  if (!options.path || is_pattern(*options.path) ||
      options.path->steps().empty()) {
    report_usage(
        "index takes a field as a filter names it, such as _id, or items.sku "
        "for the sku of each item");
    return ExitCode::kBadUsage;
  }
  const absl::StatusOr<Format> format = format_to_index(options);
  if (!format.ok()) return conclude_input(format.status());
  const std::string& file = options.files[0];
  const Path path = as_in_filters(*options.path);
  const auto index =
      FileIndex<AnyFormat>::build(file, path.to_string(), "",
                                  {.format = *format,
                                   .memory = options.index_memory,
                                   .catch_sigbus = true});
  if (!index.ok()) return conclude(index.status());
  if (index->size() == 0 && index->record_count() > 0 &&
      is_in_no_record(path, options)) {
    report("note: no record has " + path.to_string());
  }
  Sink sink;
  const absl::Status status = sink.open("-");
  const std::string name = default_index_name(file, path);
  return conclude(status.ok() ? sink.write(inert_line(name) + "\n") : status);
}

}  // namespace docpeek::cli

#include "src/cli/command.h"

#include <algorithm>
#include <filesystem>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "absl/status/status.h"
#include "docpeek/dataset.h"
#include "src/cli/collections.h"
#include "src/cli/hints.h"
#include "src/cli/messages.h"

namespace docpeek::cli {
namespace {

// Whether each element of an array of objects counts as a record in CSV. The
// array is one row if a field selects among its elements.
bool wants_rows_of_tables(const Options& options) {
  return options.csv &&
         std::ranges::none_of(options.fields_of_values, [](const Path& path) {
           return path.steps().empty() || path.steps()[0].index.has_value() ||
                  path.steps()[0].index_only;
         });
}

bool skips_bad_records(const Options& options) {
  return options.skip_invalid || options.verb == Verb::kCheck;
}

bool is_same_file(std::string_view in, const std::string& out) {
  std::error_code ignored;
  return out != "-" && std::filesystem::equivalent(
                           in == "-" ? "/dev/stdin" : in, out, ignored);
}

// Returns why the output may not replace this input, or OK.
absl::Status check_not_replaced(const InputFile& file, const Options& options) {
  const char* loss = nullptr;
  if (file.input.is_dump_or_database() || options.input.range) {
    loss = "all but the part that is read";
  } else if (options.input.recover) {
    loss = "what --recover skips; name another file";
  }
  if (loss == nullptr || !is_same_file(file.path, options.out)) {
    return absl::OkStatus();
  }
  return absl::FailedPreconditionError(
      std::string("OUT is IN, and would lose ") + loss);
}

// A slip in a query must not empty the file that it reads.
absl::Status check_not_emptied(const Options& options) {
  const auto is_out = [&](const std::string& name) {
    return is_same_file(name, options.out);
  };
  return options.pipeline && std::ranges::any_of(options.files, is_out)
             ? absl::AbortedError(
                   "there is no result, so --out, which is also an input, is "
                   "left as it was")
             : absl::OkStatus();
}

}  // namespace

Dataset dataset_of(const Options& options) {
  const auto take_note = [](const absl::Status& note) {
    report((absl::IsDataLoss(note) ? "" : "note: ") + message_of(note));
  };
  Dataset all = Dataset::deferred(options.files,
                                  {.input = options.input,
                                   .threads = options.threads,
                                   .skip_invalid = skips_bad_records(options),
                                   .on_note = take_note,
                                   .limits = options.limits,
                                   .use_indexes = !options.no_index,
                                   .view_options = options.bounds});
  if (wants_rows_of_tables(options)) all = all.with_rows_of_tables();
  if (options.where) all = all.with(*options.where);
  if (options.mongo_where) all = all.with(*options.mongo_where);
  if (options.pipeline) all = all.with(*options.pipeline);
  for (const auto& [name, files] : options.other_collections) {
    all = all.with_collection(name, other_collection(name, files, options));
  }
  if (options.query) all = all.with(*options.query);
  if (options.path) all = all.with_path(*options.path);
  if (options.tells_origins) all = all.with_origin();
  if (options.limit != kNoLimit) all = all.with_limit(options.limit);
  return all.expecting(options.fields_of_values);
}

ExitCode Command::run() {
  if (const absl::Status status = sink_.open(options_.out); !status.ok()) {
    return conclude(status);
  }
  if (options_.to != FileFormat::kJson && sink_.is_terminal()) {
    report_usage(
        "binary output would go to the terminal; name a file, or use a pipe");
    return ExitCode::kBadUsage;
  }
  if (prints_json()) sink_.expect_json();
  if (options_.json_array) sink_.expect_elements();
  if (options_.to == FileFormat::kBeve) sink_.expect_delimiters();
  return finish(dataset_of(options_).run(*this));
}

absl::Status Command::begin_file(const InputFile& file) {
  if (absl::Status status = check_not_replaced(file, options_); !status.ok()) {
    return status;
  }
  if (!std::exchange(has_begun_, true)) print_header();
  return output_.flush();
}

absl::Status Command::end_file(const InputFile& /*file*/,
                               const FileResult& result) {
  sink_.progress_bar().erase();
  return result.status;
}

void Command::on_notice(const Notice& notice) {
  sink_.progress_bar().erase();
  report(notice);
}

void Command::on_progress(const Progress& progress) {
  sink_.progress_bar().update(progress.fraction, progress.records);
}

ExitCode Command::finish(const PassResult& result) {
  const bool input_failed = !result.status.ok() && sink_.status().ok();
  if (sink_.status().ok()) print_footer(result);
  absl::Status status = output_.flush();
  if (result.status.ok() && status.ok()) {
    if (result.values == 0) status = check_not_emptied(options_);
    if (status.ok()) status = sink_.commit();
  }
  sink_.end_notes();
  if (!input_failed) return summarize(result, status);
  if (result.bad_records == 0 || skips_bad_records(options_)) {
    return conclude_input(result.status);
  }
  report(message_of_bad_record(result.status, /*ends_run=*/true));
  return ExitCode::kFailure;
}

ExitCode Command::summarize(const PassResult& result,
                            const absl::Status& status) {
  if (!status.ok()) return conclude(status);
  if (result.bad_records > 0) {
    report("skipped " + counted(result.bad_records, "invalid record"));
  }
  const bool selects = options_.path || options_.query || options_.pipeline ||
                       (options_.has_where() && options_.verb != Verb::kCount);
  if (selects && result.values == 0 && options_.limit > 0) {
    report((options_.pipeline && !options_.lists_matches ? "no result from "
                                                         : "no match in ") +
           counted(result.records, "record"));
  }
  for (const absl::Status& note : result.notes) report(note);
  return ExitCode::kSuccess;
}

}  // namespace docpeek::cli

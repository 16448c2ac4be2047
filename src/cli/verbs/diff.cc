// The diff verb: prints a line of JSON for each change or for each collection,
// or on a terminal the old and new values.

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "docpeek/dataset_diff.h"
#include "docpeek/hint.h"
#include "src/cli/colour.h"
#include "src/cli/command.h"
#include "src/cli/hints.h"
#include "src/cli/messages.h"
#include "src/cli/output.h"
#include "src/cli/sink.h"
#include "src/cli/verbs/verbs.h"

namespace docpeek::cli {
namespace {

using Subject = DatasetChange::Subject;

// What has happened to a collection besides its documents.
struct DefinitionChanges {
  std::string_view collection;  // The kind of change, or empty.
  std::map<std::string_view, uint64_t> indexes;  // By that kind.
};

// Words one change after another. It keeps the first value that cannot be
// printed.
class ChangeText {
 public:
  ChangeText(const Options& options, bool is_coloured)
      : printer_(options.json), is_coloured_(is_coloured) {}

  absl::StatusOr<std::string> as_json(const DatasetChange& change) {
    constexpr auto kKeys =
        std::to_array<const char*>({"key", "index", "collection"});
    constexpr auto kValues =
        std::to_array<const char*>({"document", "definition", "options"});
    const auto subject = static_cast<size_t>(change.subject);
    std::string text = "{";
    if (!change.collection.empty()) {
      absl::StrAppend(&text, R"("ns":)", json_string(change.collection), ",");
    }
    absl::StrAppend(&text, json_string(kKeys[subject]), ":", json(change.key),
                    R"(,"change":)", json_string(to_string(change.kind())));
    if (!change.before || !change.after) {
      absl::StrAppend(&text, ",", json_string(kValues[subject]), ":",
                      json(change.before ? *change.before : *change.after));
      return finish(change, text + "}\n");
    }
    const auto append_operation = [this](std::string* out,
                                         const Difference& each) {
      absl::StrAppend(out, R"({"op":)", json_string(each.operation()),
                      R"(,"path":)", json_string(each.pointer),
                      each.after ? R"(,"value":)" + json(*each.after) : "",
                      "}");
    };
    return finish(change, absl::StrCat(text, R"(,"patch":[)",
                                       absl::StrJoin(change.differences, ",",
                                                     append_operation),
                                       "]}\n"));
  }

  absl::StatusOr<std::string> for_people(const DatasetChange& change) {
    std::string title =
        change.collection.empty() ? "" : std::string(change.collection) + " ";
    if (change.subject == Subject::kCollection) {
      title += "(" + change.key.get<std::string>().value_or("") + ")";
    } else {
      title += (change.subject == Subject::kIndex ? "index " : "") +
               json(change.key);
    }
    std::string text =
        line(kBold, title + " " + std::string(to_string(change.kind())));
    const Difference whole{"", change.before, change.after};
    for (const Difference& each : change.differences.empty()
                                      ? std::span(&whole, 1)
                                      : change.differences) {
      const std::string place = each.pointer.empty() ? "" : each.pointer + ": ";
      if (each.before) text += line(kRed, "  - " + place + json(*each.before));
      if (each.after) text += line(kGreen, "  + " + place + json(*each.after));
    }
    return finish(change, text);
  }

 private:
  static constexpr const char* kBold = "\x1B[1m";
  static constexpr const char* kRed = "\x1B[31m";
  static constexpr const char* kGreen = "\x1B[32m";

  std::string line(const char* colour, const std::string& text) const {
    return is_coloured_ ? colour + inert_line(text) + "\x1B[0m\n"
                        : inert_line(text) + "\n";
  }

  std::string json(const AnyView& value) {
    std::string text;
    if (const Result<void> done = printer_.append(value, text);
        !done && error_.ok()) {
      error_ = done.error();
    }
    return text;
  }

  absl::StatusOr<std::string> finish(const DatasetChange& change,
                                     std::string text) const {
    if (error_.ok()) return text;
    return absl::DataLossError(absl::StrCat(
        "the document with the key ", absl::StrCat(change.key), ": ",
        message_of_bad_record(error_.status(), /*ends_run=*/true)));
  }

  JsonPrinter printer_;
  bool is_coloured_;
  Error error_;
};

std::string summary_of(const std::string& name, const DiffCounts& counts,
                       const DefinitionChanges& definition,
                       bool is_for_people) {
  std::vector<std::pair<std::string, std::string>> parts = {
      {"added", std::to_string(counts.added)},
      {"removed", std::to_string(counts.removed)},
      {"changed", std::to_string(counts.changed)},
      {"unchanged", std::to_string(counts.unchanged)}};
  if (counts.not_compared > 0) {
    parts.emplace_back("not_compared", std::to_string(counts.not_compared));
  }
  for (const auto& [kind, count] : definition.indexes) {
    parts.emplace_back("indexes_" + std::string(kind), std::to_string(count));
  }
  if (!definition.collection.empty()) {
    parts.emplace_back("collection_was", json_string(definition.collection));
  }
  if (is_for_people) {
    const std::string text =
        absl::StrJoin(parts, ", ", absl::PairFormatter(" "));
    return (name.empty() ? "" : inert_line(name) + ": ") +
           absl::StrReplaceAll(text, {{"_", " "}, {"\"", ""}}) + "\n";
  }
  if (!name.empty()) parts.insert(parts.begin(), {"ns", json_string(name)});
  return "{\"" + absl::StrJoin(parts, ",\"", absl::PairFormatter("\":")) +
         "}\n";
}

// What a file is, as far as that can be told without reading it.
struct FileKind {
  static FileKind of(const std::string& file, const InputOptions& options) {
    if (std::error_code ignored;
        file == "-" || is_other(std::filesystem::status(file, ignored))) {
      return {};
    }
    const absl::StatusOr<Input> input =
        Input::open(file, {.all_collections = true,
                           .table = options.table,
                           .column = options.column,
                           .catch_sigbus = true});
    if (input.ok()) {
      return {!input->is_dump_or_database() || input->is_database(),
              !input->is_database()};
    }
    const bool is_no_database =
        std::ranges::any_of(hints_of(input.status()), &Hint::is_unsuited);
    return {false, is_no_database};
  }

  bool is_no_dump = false;
  bool is_no_database = false;
};

// An option that suits only one of the two files is for that one.
Dataset dataset_of_side(Options options, size_t side) {
  InputOptions& input = options.input;
  if (input.at || !input.table.empty()) {
    const FileKind own = FileKind::of(options.files[side], input);
    const FileKind other = FileKind::of(options.files[1 - side], input);
    if (own.is_no_dump && !other.is_no_dump) input.at.reset();
    if (own.is_no_database && !other.is_no_database) {
      input.table = input.column = "";
      input.with_columns.clear();
    }
  }
  if (options.at_of_side[side]) input.at = options.at_of_side[side];
  if (!input.at) input.oplogs.clear();
  options.files = {options.files[side]};
  options.limit = kNoLimit;
  return dataset_of(options);
}

}  // namespace

ExitCode diff_files(const Options& options) {
  Sink sink;
  if (const absl::Status status = sink.open("-"); !status.ok()) {
    return conclude(status);
  }
  Output output(sink);
  ChangeText text(options, wants_colour(STDOUT_FILENO));
  std::map<std::string, DefinitionChanges, std::less<>> definitions;
  uint64_t changes = 0;
  const auto take = [&](const DatasetChange& change) -> absl::Status {
    if (changes++ == options.limit && !options.summarizes) {
      return stopped(Stop::kEnough);
    }
    if (change.subject == Subject::kCollection) {
      definitions[std::string(change.collection)].collection =
          to_string(change.kind());
    }
    if (change.subject == Subject::kIndex) {
      ++definitions[std::string(change.collection)]
            .indexes[to_string(change.kind())];
    }
    if (options.summarizes) return absl::OkStatus();
    const absl::StatusOr<std::string> lines =
        sink.is_terminal() ? text.for_people(change) : text.as_json(change);
    if (!lines.ok()) return lines.status();
    output.begin_record();
    output.stop_holding();
    output.put(*lines);
    return output.status();
  };
  DatasetDiffResult result = diff_datasets(dataset_of_side(options, 0),
                                           dataset_of_side(options, 1), take,
                                           {.key = options.key,
                                            .values = options.differences,
                                            .memory = options.bounds.memory});
  if (options.summarizes && !result.counts.empty()) {
    for (const auto& entry : definitions) {
      result.counts.try_emplace(entry.first);
    }
    for (const auto& [name, counts] : result.counts) {
      output.put(
          summary_of(name, counts, definitions[name], sink.is_terminal()));
    }
  }
  if (stop_of(result.status) == Stop::kEnough) result.status = absl::OkStatus();
  result.status.Update(output.flush());
  for (const absl::Status& fault : result.key_faults) report(fault);
  const ExitCode code = conclude_input(result.status);
  return code == ExitCode::kSuccess && options.sets_exit_code && changes > 0
             ? ExitCode::kDifferent
             : code;
}

}  // namespace docpeek::cli

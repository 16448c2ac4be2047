// The collections verb: prints a line of JSON for each collection of a dump, or
// on a terminal a table.

#include "docpeek/collections.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "docpeek/to_json.h"
#include "src/cli/messages.h"
#include "src/cli/sink.h"
#include "src/cli/verbs/verbs.h"

namespace docpeek::cli {
namespace {

// The metadata has been read from JSON text, and so can be printed.
std::string metadata_json(const std::string& document, JsonMode mode) {
  return to_json(BsonView(document), {.mode = mode}).value_or("null");
}

std::string as_json_lines(const std::vector<CollectionInfo>& all,
                          JsonMode mode) {
  const auto append_index = [mode](std::string* out, const std::string& index) {
    *out += metadata_json(index, mode);
  };
  std::string text;
  for (const CollectionInfo& each : all) {
    absl::StrAppend(&text, R"({"ns":)", json_string(each.name), R"(,"kind":)",
                    json_string(to_string(each.kind)), R"(,"documents":)",
                    each.documents ? std::to_string(*each.documents) : "null",
                    R"(,"bytes":)", each.bytes, R"(,"options":)",
                    metadata_json(each.options, mode), R"(,"indexes":[)",
                    absl::StrJoin(each.indexes, ",", append_index), "]}\n");
  }
  return text;
}

using TableRow = std::array<std::string, 6>;

TableRow row_of(const CollectionInfo& collection, JsonMode mode) {
  const auto append_name = [](std::string* out, const std::string& bytes) {
    const BsonView index(bytes);
    *out += index["name"].get<std::string_view>().value_or("?");
    if (index["unique"].get<bool>().value_or(false)) *out += " (unique)";
  };
  const std::string options = metadata_json(collection.options, mode);
  return {inert_line(collection.name),
          std::string(to_string(collection.kind)),
          collection.documents ? std::to_string(*collection.documents) : "-",
          std::to_string(collection.bytes),
          inert_line(absl::StrJoin(collection.indexes, ", ", append_name)),
          options == "{}" ? "" : inert_line(options)};
}

std::string as_table(const std::vector<CollectionInfo>& all, JsonMode mode) {
  // A longer cell pushes the rest of its own row aside, and widens no other.
  constexpr size_t kWidest = 48;
  std::vector<TableRow> rows = {
      {"NS", "KIND", "DOCUMENTS", "BYTES", "INDEXES", "OPTIONS"}};
  rows.reserve(all.size() + 1);
  for (const CollectionInfo& each : all) rows.push_back(row_of(each, mode));
  std::array<size_t, std::tuple_size_v<TableRow>> widths{};
  for (const TableRow& row : rows) {
    for (size_t i = 0; i < row.size(); ++i) {
      widths[i] = std::clamp(count_characters(row[i]), widths[i], kWidest);
    }
  }
  std::string text;
  for (const TableRow& row : rows) {
    for (size_t i = 0; i < row.size(); ++i) {
      const std::string gap(
          widths[i] - std::min(widths[i], count_characters(row[i])), ' ');
      const bool is_number = i == 2 || i == 3;
      absl::StrAppend(&text, is_number ? gap + row[i] : row[i] + gap, "  ");
    }
    text.erase(text.find_last_not_of(' ') + 1) += '\n';
  }
  return text;
}

}  // namespace

ExitCode list_dump(const Options& options) {
  InputOptions input = options.input;
  input.on_notice = [](const Notice& notice) { report(notice); };
  const auto all = list_collections(options.files[0], input);
  if (!all.ok()) return conclude_input(all.status());

  Sink sink;
  absl::Status status = sink.open("-");
  if (status.ok()) {
    status =
        sink.write(sink.is_terminal() ? as_table(*all, options.json.mode)
                                      : as_json_lines(*all, options.json.mode));
  }
  return conclude(status.ok() ? sink.commit() : status);
}

}  // namespace docpeek::cli

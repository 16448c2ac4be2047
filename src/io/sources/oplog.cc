#include "src/io/sources/oplog.h"

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "src/io/sources/collections.h"
#include "src/io/sources/source.h"

namespace docpeek::internal::io {
namespace {

std::string_view text_of(const AnyView& value) {
  return value.get<std::string_view>().value_or("");
}

bool command_changes(const AnyView& entry, std::string_view name) {
  const AnyView command = entry["o"];
  if (text_of(command["renameCollection"]) == name ||
      (command["renameCollection"].ok() && text_of(command["to"]) == name)) {
    return true;
  }
  const size_t start = name.find('.') + 1;
  if (!text_of(entry["ns"]).starts_with(name.substr(0, start))) return false;
  return command["dropDatabase"].ok() ||
         text_of(command["drop"]) == name.substr(start) ||
         text_of(command["emptycapped"]) == name.substr(start);
}

// NOLINTNEXTLINE(misc-no-recursion): `depth` bounds it.
bool entry_changes(const AnyView& entry, std::string_view name, size_t depth) {
  constexpr size_t kDeepest = 10;  // As in the server.
  const std::string_view operation = text_of(entry["op"]);
  if (operation != "c") return operation != "n" && text_of(entry["ns"]) == name;
  // Transactions, and writes of many documents, lie inside one entry.
  const AnyView inner = entry["o"]["applyOps"];
  if (!inner.is_array() || depth == kDeepest) {
    return command_changes(entry, name);
  }
  for (const AnyView each : inner.elements()) {
    if (entry_changes(each, name, depth + 1)) return true;
  }
  return false;
}

absl::StatusOr<bool> has_change(std::unique_ptr<Window> window,
                                const InputOptions& options) {
  const InputOptions as_bson{.format = FileFormat::kBson,
                             .max_record_size = options.max_record_size};
  const SourceOr source = open_dump_file(std::move(window), as_bson);
  if (!source.ok()) return source.status();
  for (BatchData batch;; batch.clear()) {
    // The scan will learn of the stop by itself.
    if (options.should_stop && options.should_stop()) return false;
    absl::StatusOr<bool> has_batch = (*source)->next(batch);
    if (!has_batch.value_or(false)) return has_batch;
    if (std::ranges::any_of(batch.records, [&](const AnyView& entry) {
          return changes_collection(entry, options.collection);
        })) {
      return true;
    }
  }
}

}  // namespace

bool watches_oplog(const InputOptions& options) {
  return !options.verify_dump && !is_wanted(kOplogName, options);
}

bool changes_collection(const AnyView& entry, std::string_view name) {
  return entry_changes(entry, name, 0);
}

Notice oplog_notice(const std::string& name) {
  return {"the dump's oplog has changes to " + name +
          ", which are not applied; they are in the collection .oplog"};
}

std::optional<Notice> search_oplog(std::unique_ptr<Window> window,
                                   const InputOptions& options) {
  const absl::StatusOr<bool> is_changed =
      has_change(std::move(window), options);
  if (!is_changed.ok()) {
    return Notice{"the dump's oplog is damaged, and may have changes to " +
                  options.collection + ", which are not applied"};
  }
  if (!*is_changed) return std::nullopt;
  return oplog_notice(options.collection);
}

}  // namespace docpeek::internal::io

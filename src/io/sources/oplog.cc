#include "src/io/sources/oplog.h"

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "src/io/replay/entry.h"
#include "src/io/sources/batch_data.h"
#include "src/io/sources/collections.h"
#include "src/io/sources/source.h"

namespace docpeek::internal::io {

bool watches_oplog(const InputOptions& options) {
  return !options.verify_dump && !options.at && !options.collection.empty() &&
         options.collection != kOplogName;
}

// NOLINTNEXTLINE(misc-no-recursion): `depth` bounds it.
void OplogChanges::add_entry(const AnyView& entry, size_t depth) {
  constexpr size_t kDeepest = 10;  // As in the server.
  const std::string_view operation = text_of(entry["op"]);
  if (operation != "c") {
    if (operation != "n") add_name(text_of(entry["ns"]));
    return;
  }
  // Transactions, and writes of many documents, lie inside one entry.
  const AnyView inner = entry["o"]["applyOps"];
  if (!inner.is_array() || depth == kDeepest) {
    add_command(entry);
    return;
  }
  for (const AnyView each : inner.elements()) add_entry(each, depth + 1);
}

void OplogChanges::add_command(const AnyView& entry) {
  const AnyView command = entry["o"];
  if (command["renameCollection"].ok()) {
    add_name(text_of(command["renameCollection"]));
    add_name(text_of(command["to"]));
  }
  const std::string database(database_part(text_of(entry["ns"])));
  if (command["dropDatabase"].ok()) add_name(database);
  for (const char* const verb : {"drop", "emptycapped"}) {
    const std::string_view collection = text_of(command[verb]);
    if (!collection.empty()) add_name(database + std::string(collection));
  }
}

void OplogChanges::add_name(std::string_view name) {
  constexpr size_t kMaxBytes = size_t{4} << 20;
  constexpr size_t kOverhead = 64;
  std::string own = series_name(std::string(name));
  if (names_.contains(own)) return;
  if (name_bytes_ + own.size() > kMaxBytes) {
    doubt_ = "has too many names to keep";
    return;
  }
  name_bytes_ += own.size() + kOverhead;
  names_.insert(std::move(own));
}

bool OplogChanges::changes(const std::string& collection) const {
  return names_.contains(series_name(collection)) ||
         names_.contains(std::string(database_part(collection)));
}

std::optional<Notice> OplogChanges::notice(const Catalog& catalog,
                                           const Selection& selection) const {
  std::vector<std::string> changed;
  std::vector<std::string> others;
  for (const size_t position : selection.positions(catalog)) {
    const std::string& name = catalog.name(position);
    if (name != kOplogName) {
      (changes(name) ? changed : others).push_back(series_name(name));
    }
  }
  if (!changed.empty()) {
    return Notice{
        .message = "the dump's oplog has changes to " +
                   list_a_few(std::move(changed)) +
                   ", which are not applied; they are in the collection .oplog",
        .topic = Notice::Topic::kOplog};
  }
  if (doubt_ == nullptr || others.empty()) return std::nullopt;
  return Notice{.message = absl::StrCat(
                    "the dump's oplog ", doubt_, ", and may have changes to ",
                    list_a_few(std::move(others)), ", which are not applied"),
                .topic = Notice::Topic::kOplog};
}

OplogChanges search_oplog(std::unique_ptr<Window> window,
                          const InputOptions& options) {
  const InputOptions as_bson{.format = FileFormat::kBson,
                             .max_record_size = options.max_record_size};
  OplogChanges changes;
  const SourceOr source = open_dump_file(std::move(window), as_bson);
  absl::StatusOr<bool> has_batch =
      source.ok() ? absl::StatusOr<bool>(true) : source.status();
  // The scan will learn of a stop by itself.
  for (BatchData batch; has_batch.value_or(false) &&
                        !(options.should_stop && options.should_stop());
       batch.clear()) {
    has_batch = (*source)->next(batch);
    for (const AnyView& entry : batch.records) changes.add(entry);
  }
  if (!has_batch.ok()) changes.set_damaged();
  return changes;
}

}  // namespace docpeek::internal::io

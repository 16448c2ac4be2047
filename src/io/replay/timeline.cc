#include "src/io/replay/timeline.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "docpeek/internal/value/text.h"
#include "src/io/replay/update.h"
#include "src/io/sources/collections.h"
#include "src/io/sources/oplog.h"

namespace docpeek::internal::io {
namespace {

constexpr std::string_view kViews = "system.views";
constexpr size_t kBytesPerLife = 1024;

std::string uuid_in(const BsonView& value) {
  return absl::BytesToHexString(
      as_absl(value.get<Binary>().value_or(Binary()).bytes));
}

std::string_view collection_part(std::string_view name) {
  return name.substr(database_part(name).size());
}

// The whole name of the collection that a command is for, if it is for one.
std::string target_of(const BsonView& operation) {
  const BsonView command = operation["o"];
  const std::string_view name = text_of(command[first_key(command)]);
  if (name.empty() || first_key(command) == "renameCollection") {
    return std::string(name);
  }
  return std::string(database_part(text_of(operation["ns"]))) +
         std::string(name);
}

// Whether the command changes nothing that a dump has. An index counts once its
// build is committed.
bool has_no_effect(std::string_view command) {
  constexpr auto kCommands = std::to_array<std::string_view>(
      {"abortIndexBuild", "createDatabaseMetadata", "dbCheck",
       "dropDatabaseMetadata", "dropIdent", "startIndexBuild"});
  return std::ranges::find(kCommands, command) != kCommands.end();
}

}  // namespace

Timeline::Timeline(const Catalog& dump, bool has_oplog) : is_whole_(has_oplog) {
  for (size_t i = 0; i < dump.size(); ++i) {
    const std::string& stored = dump.name(i);
    DumpMetadata metadata = dump.metadata(i);
    // Some dumps list the view through which a server shows a time series.
    if (stored == kOplogName || metadata.view_on.starts_with(kBucketsPrefix)) {
      continue;
    }
    databases_.emplace(database_part(stored));
    const bool is_view = dump.documents(i) == Catalog::Documents::kNone;
    std::string uuid = metadata.member("uuid").get<std::string>().value_or("");
    Life life{.uuid = absl::AsciiStrToLower(uuid),
              .dumped_as = is_view ? "" : stored,
              .is_view = is_view,
              .has_bucket_name = names_buckets(stored)};
    if (metadata.is_view && !is_view) {
      life.fault = absl::FailedPreconditionError(
          stored +
          " is a view that was dumped as a collection, which no oplog changes");
    }
    life.definition = Definition(std::move(metadata));
    if (by_name_.contains(series_name(stored))) {
      life.fault =
          absl::FailedPreconditionError("the dump has " + series_name(stored) +
                                        " both as buckets and otherwise");
    }
    add(std::move(life), series_name(stored));
  }
  is_whole_ =
      is_whole_ || (databases_.size() > 1 && databases_.contains("admin."));
  bytes_ = 0;
}

bool Timeline::covers(const Life& life) const {
  if (!life.dumped_as.empty()) return true;
  const std::string_view database = database_part(life.names.back());
  const std::string_view name = collection_part(life.names.back());
  const bool is_of_server =
      database == "config." || database == "local." ||
      (name.starts_with("system.") && name != "system.js" &&
       name != "system.users" && name != "system.roles");
  return !is_of_server && (is_whole_ || databases_.contains(database));
}

size_t Timeline::add(Life life, const std::string& name) {
  const size_t position = lives_.size();
  if (!life.uuid.empty()) by_uuid_[life.uuid] = position;
  lives_.push_back(std::move(life));
  give_name(position, name);
  bytes_ += kBytesPerLife;
  return position;
}

// Whatever had the name is gone, or is in the dump ahead of its time.
void Timeline::give_name(size_t position, const std::string& name) {
  Life& life = lives_[position];
  if (life.is_alive && life.names.back() == name) return;
  if (life.is_alive) by_name_.erase(life.names.back());
  take_name(name, std::nullopt);
  by_name_[name] = position;
  life.names.push_back(name);
  life.is_alive = true;
  life.dropped.reset();
  bytes_ += sizeof(std::string) + name.size();
}

void Timeline::take_name(const std::string& name,
                         std::optional<EntryTime> dropped) {
  const auto holder = by_name_.find(name);
  if (holder == by_name_.end()) return;
  lives_[holder->second].is_alive = false;
  lives_[holder->second].dropped = dropped;
  by_name_.erase(holder);
}

std::optional<size_t> Timeline::find(const std::string& name,
                                     const std::string& uuid) const {
  if (const auto same = by_uuid_.find(uuid); same != by_uuid_.end()) {
    return same->second;
  }
  const auto named = by_name_.find(name);
  if (named == by_name_.end()) return std::nullopt;
  const Life& life = lives_[named->second];
  if (life.is_view || life.has_ended_later ||
      (!uuid.empty() && !life.uuid.empty())) {
    return std::nullopt;
  }
  return named->second;
}

// A server that writes UUIDs also logs each creation.
size_t Timeline::find_or_add(const std::string& stored, const std::string& uuid,
                             const EntryTime& time) {
  const std::string name = series_name(stored);
  std::optional<size_t> position = find(name, uuid);
  if (!position) {
    Life life{.uuid = uuid,
              .has_bucket_name = names_buckets(stored),
              .is_lacking = !uuid.empty()};
    if (by_name_.contains(name)) {
      life.is_lacking = false;
      life.fault =
          time.is_later
              ? too_early("it", "end", time)
              : cannot_apply(
                    time,
                    "its " + name +
                        " has another UUID than the dump's, so there is a gap, "
                        "or the two are from different servers");
    }
    position = add(std::move(life), name);
  }
  give_name(*position, name);
  lives_[*position].is_in_oplog = true;
  return *position;
}

absl::StatusOr<std::optional<size_t>> Timeline::apply(const BsonView& operation,
                                                      const EntryTime& time) {
  constexpr size_t kMaxBytes = size_t{256} << 20;
  if (bytes_ > kMaxBytes) {
    return absl::ResourceExhaustedError(
        "the oplog defines too many collections and indexes");
  }
  const std::string_view kind = text_of(operation["op"]);
  const std::string stored(text_of(operation["ns"]));
  const bool writes = (kind == "i" || kind == "u" || kind == "d") &&
                      !database_part(stored).empty();
  if (kind == "n") return std::nullopt;
  if (time.is_later) {
    if (kind == "c") undo_command(operation, time);
    if (writes && collection_part(stored) == kViews) undo_view(operation);
    return writes ? find(series_name(stored), uuid_in(operation["ui"]))
                  : std::nullopt;
  }
  absl::Status status;
  if ((!writes && kind != "c") || !operation["o"].is_object()) {
    status = cannot_apply(
        time, "it is no insert, update, delete or command: its op is \"" +
                  std::string(kind) + "\"");
  } else if (kind == "c") {
    status = run_command(operation, time);
  } else if (collection_part(stored) == kViews) {
    status = write_view(operation, time);
  } else if (collection_part(stored) == "system.indexes") {
    status = write_index(operation["o"], time);
  } else {
    const size_t position = find_or_add(stored, uuid_in(operation["ui"]), time);
    if (!lives_[position].is_lacking) return position;
  }
  if (!status.ok()) return status;
  return std::nullopt;
}

absl::Status Timeline::run_command(const BsonView& operation,
                                   const EntryTime& time) {
  const BsonView command = operation["o"];
  const std::string_view verb = first_key(command);
  const std::string stored = target_of(operation);
  const std::string_view database = database_part(text_of(operation["ns"]));
  if (has_no_effect(verb)) return absl::OkStatus();
  bytes_ += command.byte_size().value_or(size_t{0});
  if (verb == "dropDatabase" ||
      (verb == "drop" && collection_part(stored) == kViews)) {
    drop_all(database, /*only_views=*/verb == "drop", time);
  } else if (database_part(stored).empty() ||
             (verb == "renameCollection" &&
              database_part(text_of(command["to"])).empty())) {
    return cannot_apply(time, "its command " + std::string(verb) +
                                  " is not supported, or names no collection");
  } else if (verb == "create") {
    create(stored, operation);
  } else if (verb == "renameCollection") {
    rename(operation, time);
  } else {
    Life& life = lives_[find_or_add(stored, uuid_in(operation["ui"]), time)];
    if (verb == "drop") {
      take_name(series_name(stored), time);
    } else if (const absl::Status status =
                   change_definition(command, life.definition);
               !status.ok()) {
      life.fault.Update(cannot_apply(time, as_std(status.message())));
    }
  }
  return absl::OkStatus();
}

absl::Status Timeline::change_definition(const BsonView& command,
                                         Definition& definition) {
  const std::string_view verb = first_key(command);
  absl::Status status;
  if (verb == "createIndexes") {
    status = definition.add_index(command["spec"].is_object() ? command["spec"]
                                                              : command);
  } else if (verb == "commitIndexBuild") {
    for (const BsonView index : command["indexes"].elements()) {
      status.Update(definition.add_index(index));
    }
  } else if (verb == "dropIndexes" || verb == "deleteIndexes") {
    definition.drop_index(text_of(command["index"]));
  } else if (verb == "collMod") {
    status = definition.modify(command);
  } else {
    status = absl::DataLossError("its command " + std::string(verb) +
                                 " is not supported");
  }
  return status;
}

// From here on the oplog has all of the collection, so the dump's copy is not
// needed. Without a UUID, nothing shows that the two are the same.
void Timeline::create(const std::string& stored, const BsonView& operation) {
  const std::string name = series_name(stored);
  const std::string uuid = uuid_in(operation["ui"]);
  const std::optional<size_t> known = find(name, uuid);
  if (known && uuid.empty()) return;
  if (known && lives_[*known].is_alive) {
    take_name(lives_[*known].names.back(), std::nullopt);
  }
  add({.uuid = uuid,
       .definition = Definition::created_by(operation["o"], uuid),
       .has_bucket_name = names_buckets(stored),
       .is_in_oplog = true},
      name);
}

void Timeline::rename(const BsonView& operation, const EntryTime& time) {
  const std::string from = target_of(operation);
  const std::string to(text_of(operation["o"]["to"]));
  const std::string uuid = uuid_in(operation["ui"]);
  // Without a UUID, only the names show that the dump has seen the rename.
  if (uuid.empty() && !by_name_.contains(series_name(from))) return;
  const size_t position = find_or_add(from, uuid, time);
  if (operation["o"]["stayTemp"] != true) {
    lives_[position].definition.make_lasting();
  }
  take_name(series_name(to), time);
  give_name(position, series_name(to));
}

void Timeline::drop_all(std::string_view database, bool only_views,
                        const EntryTime& time) {
  for (auto each = by_name_.lower_bound(database);
       each != by_name_.end() && !database.empty() &&
       each->first.starts_with(database);) {
    const auto [name, position] = *each++;
    if (!only_views || lives_[position].is_view) take_name(name, time);
  }
}

// Servers before 3.6 log a new index as a document.
absl::Status Timeline::write_index(const BsonView& index,
                                   const EntryTime& time) {
  const std::string stored(text_of(index["ns"]));
  if (database_part(stored).empty()) {
    return cannot_apply(time, "its index names no collection");
  }
  bytes_ += index.byte_size().value_or(size_t{0});
  return lives_[find_or_add(stored, "", time)].definition.add_index(index);
}

// A server keeps the views of a database as documents, which a dump leaves out.
absl::Status Timeline::write_view(const BsonView& operation,
                                  const EntryTime& time) {
  const BsonView view = operation["o"];
  const std::string name(
      text_of(operation[operation["op"] == "u" ? "o2" : "o"]["_id"]));
  if (database_part(name).empty() || !is_replacement(view)) {
    return cannot_apply(time, "it is no whole view");
  }
  const auto named = by_name_.find(name);
  if (named != by_name_.end() && lives_[named->second].is_view) {
    take_name(name, time);
  }
  if (operation["op"] != "d" &&
      !text_of(view["viewOn"]).starts_with(kBucketsPrefix)) {
    bytes_ += view.byte_size().value_or(size_t{0});
    add({.definition = Definition::of_view(view), .is_view = true}, name);
  }
  return absl::OkStatus();
}

// The dump may have seen a command that comes after the moment.
void Timeline::undo_command(const BsonView& operation, const EntryTime& time) {
  const BsonView command = operation["o"];
  const std::string_view verb = first_key(command);
  const std::string stored = target_of(operation);
  const std::string uuid = uuid_in(operation["ui"]);
  if (database_part(stored).empty()) return;
  const std::optional<size_t> known = find(series_name(stored), uuid);
  if (verb == "create") {
    note_later_reuse(stored, time);
    if (known && lives_[*known].is_alive && !lives_[*known].is_in_oplog) {
      take_name(lives_[*known].names.back(), std::nullopt);
    }
    if (!uuid.empty()) created_later_.insert(uuid);
    bytes_ += kBytesPerLife;
  } else if (verb == "drop") {
    undo_end(stored, uuid, time, /*is_drop=*/true);
  } else if (verb == "renameCollection") {
    const std::string to(text_of(command["to"]));
    const std::string replaced = uuid_in(command["dropTarget"]);
    undo_end(stored, uuid, time, /*is_drop=*/false);
    if (!replaced.empty() && !database_part(to).empty()) {
      undo_end(to, replaced, time, /*is_drop=*/true);
    }
    note_later_reuse(to, time);
  } else if (known) {
    undo_index_command(operation, lives_[*known]);
  }
}

// The first command that takes a collection's name tells which it had at the
// moment.
void Timeline::undo_end(const std::string& stored, const std::string& uuid,
                        const EntryTime& time, bool is_drop) {
  const std::optional<size_t> known = find(series_name(stored), uuid);
  if (created_later_.contains(uuid) || (!known && uuid.empty())) return;
  Life& life = lives_[known && lives_[*known].has_ended_later
                          ? *known
                          : find_or_add(stored, uuid, time)];
  life.has_ended_later = true;
  if (is_drop && time.is_during_dump) life.dropped_during_dump = time;
}

// mongodump lists the collections first, and then copies whatever has each
// name.
void Timeline::note_later_reuse(const std::string& stored,
                                const EntryTime& time) {
  const auto holder = by_name_.find(series_name(stored));
  if (holder == by_name_.end() || !time.is_during_dump) return;
  Life& life = lives_[holder->second];
  if (life.has_ended_later && series_name(life.dumped_as) == holder->first) {
    life.fault.Update(too_early("it", "replacement", time));
  }
}

// The first command that names an index tells whether it was there at the
// moment.
void Timeline::undo_index_command(const BsonView& operation, Life& life) {
  const BsonView command = operation["o"];
  const std::string_view verb = first_key(command);
  const auto undo = [&](const BsonView& index, bool was_there) {
    const std::string_view name = text_of(index["name"]);
    if (name.empty() || name == "*" ||
        !life.later_indexes.emplace(name).second) {
      return;
    }
    bytes_ += kBytesPerLife + index.byte_size().value_or(size_t{0});
    was_there ? life.fault.Update(life.definition.add_index(index))
              : life.definition.drop_index(name);
  };
  if (verb == "createIndexes") {
    undo(command["spec"].is_object() ? command["spec"] : command,
         /*was_there=*/false);
  } else if (verb == "commitIndexBuild") {
    for (const BsonView index : command["indexes"].elements()) {
      undo(index, /*was_there=*/false);
    }
  } else if (verb == "dropIndexes" &&
             !life.definition.has_index(text_of(command["index"]))) {
    undo(operation["o2"], /*was_there=*/true);
  } else if (verb == "dropIndexes") {
    life.later_indexes.emplace(text_of(command["index"]));
  }
}

void Timeline::undo_view(const BsonView& operation) {
  const auto named = by_name_.find(
      text_of(operation[operation["op"] == "u" ? "o2" : "o"]["_id"]));
  if (named == by_name_.end() || !lives_[named->second].is_view) return;
  Life& view = lives_[named->second];
  if (!std::exchange(view.has_ended_later, true) && operation["op"] == "i") {
    take_name(view.names.back(), std::nullopt);
  }
}

}  // namespace docpeek::internal::io

#include "src/io/replay/replay.h"

#include <algorithm>
#include <cstddef>
#include <deque>
#include <filesystem>
#include <functional>
#include <iterator>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/numbers.h"
#include "docpeek/internal/base/compose_status.h"
#include "src/io/replay/oplog_chain.h"
#include "src/io/replay/transactions.h"
#include "src/io/sources/collections.h"
#include "src/io/sources/oplog.h"

namespace docpeek::internal::io {
namespace {

absl::Status check_no_pipe(const std::string& path) {
  if (std::error_code ignored;
      path != "-" && !is_other(std::filesystem::status(path, ignored))) {
    return absl::OkStatus();
  }
  return absl::FailedPreconditionError(
      "a replay reads the dump and its oplogs more than once, so none can be a "
      "pipe");
}

absl::Status apply_operation(const BsonView& operation, const EntryTime& time,
                             Replay& replay) {
  const absl::StatusOr<std::optional<size_t>> written =
      replay.timeline.apply(operation, time);
  if (!written.ok() || !*written) return written.status();
  Life& life = replay.timeline.lives()[**written];
  const Write write{operation, time, 0};
  if (write.id().ok() && operation["o"].is_object()) {
    return replay.writes.add(**written, write);
  }
  if (!time.is_later) life.fault.Update(cannot_apply(time, "it names no _id"));
  return absl::OkStatus();
}

// Adds a collection under one of its names, and returns its position.
size_t add_to_catalog(const Life& life, const std::string& name,
                      const InputOptions& options, Catalog& catalog) {
  const std::string stored = life.has_bucket_name ? buckets_name(name) : name;
  if (const std::optional<size_t> known = catalog.find(stored)) return *known;
  const size_t position = catalog.add(stored);
  const std::string own = name.substr(database_part(name).size());
  catalog.describe(
      position,
      life.is_view ? Catalog::Documents::kNone : Catalog::Documents::kStored,
      [&life, own, verifies = options.verify_dump] {
        return life.definition.metadata(own, verifies);
      });
  return position;
}

absl::Status fault_of(const Life& life) {
  if (!life.is_lacking) return life.fault;
  return absl::DataLossError(
      "the oplog has " + life.names.back() +
      ", which is older than it, and which the dump lacks");
}

// Older servers log nothing when a capped collection makes room.
bool may_have_lost_documents(const DumpMetadata& metadata,
                             const DumpHeader& header) {
  constexpr int kFirstToLog = 5;
  const std::string& version = header.server_version;
  int major = 0;
  return metadata.options()["capped"] == true &&
         (!absl::SimpleAtoi(version.substr(0, version.find('.')), &major) ||
          major < kFirstToLog);
}

// Says what a reader may not expect of a collection that is not there.
absl::Status explain_choice(const absl::Status& error, const Catalog& catalog,
                            const std::vector<std::string>& lacking) {
  const absl::Status why =
      catalog.size() == 0
          ? absl::FailedPreconditionError("there is no collection at all")
          : error;
  if (lacking.empty()) return with_prefix("at that time", why);
  return with_prefix("at that time the server also had " + list_a_few(lacking) +
                         ", which the dump lacks",
                     why);
}

void add_notices(const ReplayChoice& choice, std::vector<std::string> lacking,
                 Replay& replay) {
  const std::string& asked = replay.options.collection;
  std::erase_if(lacking, [&](const std::string& name) {
    return !asked.empty() &&
           !(is_collection_pattern(asked) &&
             name.starts_with(asked.substr(0, asked.size() - 1)));
  });
  if (!lacking.empty()) {
    replay.notices.push_back(
        {"the oplog also writes to collections that the dump lacks, which are "
         "left out: " +
         list_a_few(std::move(lacking))});
  }
  if (std::optional<Notice> notice = choice.selection.notice(choice.catalog)) {
    replay.notices.push_back(*std::move(notice));
  }
  if (replay.options.verify_dump) return;
  for (const auto& [life, position] : choice.chosen) {
    if (!replay.writes.documents_of(life).empty() &&
        may_have_lost_documents(choice.catalog.metadata(position),
                                replay.header)) {
      replay.notices.push_back({choice.catalog.name(position) +
                                " is capped, and a server before 5.0 does not "
                                "log the documents that it pushes out"});
    }
    std::ranges::move(choice.selection.notices(choice.catalog, position),
                      std::back_inserter(replay.notices));
  }
}

}  // namespace

absl::StatusOr<std::unique_ptr<Replay>> Replay::read(
    const std::string& path, const InputOptions& options) {
  absl::Status status = check_no_pipe(path);
  for (const std::string& oplog : options.oplogs) {
    status.Update(check_no_pipe(oplog));
  }
  if (!status.ok()) return status;
  InputOptions listing = options;
  listing.collection.clear();
  listing.all_collections = true;
  Signals signals{.should_stop = options.should_stop};
  SourceOr dump = open_stored_source(path, listing, signals);
  if (!dump.ok()) return dump.status();
  const Catalog* const catalog = (*dump)->catalog();
  if (catalog == nullptr) return unsuited(OptionId::kAt);
  const bool has_oplog = catalog->find(std::string(kOplogName)).has_value();
  auto replay = std::make_unique<Replay>(path, options, *catalog, has_oplog);
  dump->reset();

  Transactions transactions(
      options.replay_memory / 3,
      [&replay](const BsonView& operation, const EntryTime& time) {
        return apply_operation(operation, time, *replay);
      });
  OplogChain chain(options, std::bind_front(&Transactions::add, &transactions));
  status = chain.read(has_oplog ? path : "");
  if (!status.ok()) return status;
  replay->notices = chain.notices();
  return replay;
}

absl::StatusOr<ReplayChoice> choose_collections(Replay& replay,
                                                bool takes_past) {
  const std::deque<Life>& lives = replay.timeline.lives();
  std::multimap<std::string, size_t> by_name;
  std::vector<std::string> lacking;
  for (size_t i = 0; i < lives.size(); ++i) {
    const Life& life = lives[i];
    // Of one that had gone before the dump, the oplog may have only the end.
    const bool has_past =
        life.dropped && (!life.dumped_as.empty() || fault_of(life).ok());
    if (!(life.is_alive || (takes_past && has_past)) ||
        !replay.timeline.covers(life)) {
      continue;
    }
    if (life.is_lacking && !replay.timeline.is_whole()) {
      lacking.push_back(life.names.back());
      continue;
    }
    for (const std::string& name :
         std::span(life.names).last(takes_past ? life.names.size() : 1)) {
      by_name.emplace(name, i);
    }
  }
  ReplayChoice choice;
  choice.catalog.set_header(replay.header);
  std::vector<std::pair<size_t, size_t>> candidates;
  candidates.reserve(by_name.size());
  for (const auto& [name, life] : by_name) {
    candidates.emplace_back(
        life,
        add_to_catalog(lives[life], name, replay.options, choice.catalog));
  }
  absl::StatusOr<Selection> selection =
      Selection::make(choice.catalog, replay.options);
  absl::Status status =
      selection.ok() ? selection->check(choice.catalog) : selection.status();
  if (!status.ok()) {
    return takes_past ? status
                      : explain_choice(status, choice.catalog, lacking);
  }
  choice.selection = *std::move(selection);
  for (const auto& [life, position] : candidates) {
    if (!choice.selection.has(choice.catalog, position) ||
        lives[life].is_view) {
      continue;
    }
    status.Update(with_prefix(lives[life].names.back(), fault_of(lives[life])));
    choice.chosen.emplace(life, position);
  }
  status.Update(replay.writes.choose(
      [&choice](size_t life) { return choice.chosen.contains(life); }));
  if (!status.ok()) return status;
  add_notices(choice, std::move(lacking), replay);
  return choice;
}

SourceOr open_at_moment(const std::string& path, const InputOptions& options,
                        Signals& signals) {
  absl::StatusOr<std::unique_ptr<Replay>> replay = Replay::read(path, options);
  if (!replay.ok()) return replay.status();
  absl::StatusOr<ReplayChoice> choice =
      choose_collections(**replay, /*takes_past=*/false);
  if (!choice.ok()) return choice.status();
  const auto at_moment = [](size_t /*life*/, const TouchedDocument& document) {
    return document.at_moment();
  };
  return replay_source(*std::move(replay), *std::move(choice), at_moment,
                       signals);
}

}  // namespace docpeek::internal::io

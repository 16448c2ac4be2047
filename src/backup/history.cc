// Implements docpeek/history.h. It drives a ReplaySource that hands it each
// document which the oplog touches, and sorts their versions by time.

#include "docpeek/history.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/validate.h"
#include "docpeek/writer.h"
#include "src/core/value/order_key.h"
#include "src/io/replay/replay.h"
#include "src/io/sources/collections.h"
#include "src/spill/row_sorter.h"

namespace docpeek {
namespace internal::backup {
namespace {

class History {
 public:
  History(docpeek::mongo::Filter filter, const InputOptions& options,
          const std::deque<io::Life>& lives)
      : filter_(std::move(filter)),
        lives_(lives),
        writer_(bytes_, {.invalid_utf8 = options.invalid_utf8}),
        versions_(UINT64_MAX, options.replay_memory / 2, "") {}

  absl::Status add_untouched(const AnyView& document, size_t life) {
    const Result<bool> matches =
        document.ok() ? filter_.matches(document) : document.error();
    if (!matches.ok()) return status_with_path(document, matches.error());
    if (!*matches) return absl::OkStatus();
    absl::Status status =
        add(life, nullptr, 0, "dump", document["_id"], document);
    status.Update(add_drop(life, document["_id"]));
    return status;
  }

  absl::Status add_touched(const io::TouchedDocument& document, size_t life) {
    const absl::StatusOr<io::DocumentState> last = document.at_moment();
    if (!last.ok()) return last.status();
    bool has_matched = false;
    const auto test = [&](const io::Write* /*write*/,
                          const io::DocumentState& state) {
      const Result<bool> matches = state && !has_matched
                                       ? filter_.matches(BsonView(*state))
                                       : has_matched;
      has_matched = matches.value_or(false);
      return matches.status();
    };
    absl::StatusOr<uint64_t> unknown = document.for_each_version(test);
    if (!unknown.ok() || !has_matched) return unknown.status();
    unknown_ += *unknown;
    unknown = document.for_each_version([&](const io::Write* write,
                                            const io::DocumentState& state) {
      constexpr auto kNames =
          std::to_array<const char*>({"insert", "update", "replace", "delete"});
      const AnyView version = state ? AnyView(BsonView(*state)) : AnyView();
      return write == nullptr
                 ? add(life, nullptr, 0, "dump", version["_id"], version)
                 : add(life, &write->time, write->sequence,
                       kNames[static_cast<size_t>(write->kind())], write->id(),
                       version);
    });
    return unknown.ok() && *last ? add_drop(life, BsonView(**last)["_id"])
                                 : unknown.status();
  }

  // How many versions the files cannot tell.
  uint64_t unknown() const { return unknown_; }

  absl::Status drain(absl::FunctionRef<absl::Status(BsonView)> take) {
    absl::Status taken;
    const absl::Status status = versions_.drain([&](const Row& row) {
      taken = take(BsonView(row.payload));
      return taken.ok();
    });
    return status.ok() ? taken : status;
  }

 private:
  absl::Status add_drop(size_t life, const AnyView& id) {
    const std::optional<io::EntryTime>& dropped = lives_[life].dropped;
    return dropped ? add(life, &*dropped, UINT64_MAX, "drop", id, {})
                   : absl::OkStatus();
  }

  void write_or_null(const char* key, const AnyView& value) {
    value.ok() ? writer_.member(key, value) : writer_.member(key, nullptr);
  }

  absl::Status add(size_t life, const io::EntryTime* time, uint64_t sequence,
                   const char* operation, const AnyView& id,
                   const AnyView& document) {
    bytes_.clear();
    key_.clear();
    writer_.begin_object();
    if (time != nullptr) {
      writer_.member("ts", time->stamp).member("time", time->clock);
      key_.put_word(uint64_t{time->stamp.seconds} << 32 |
                    time->stamp.increment);
      key_.put_word(sequence);
    } else {
      writer_.member("ts", nullptr).member("time", nullptr);
    }
    writer_.member("op", operation).member("ns", lives_[life].names.back());
    write_or_null("key", id);
    write_or_null("document", document);
    const absl::Status status = writer_.end_object().finish();
    return status.ok() ? versions_.add({key_.bytes(), bytes_}) : status;
  }

  docpeek::mongo::Filter filter_;
  const std::deque<io::Life>& lives_;
  std::string bytes_;
  Writer<Bson> writer_;
  OrderKey key_;
  RowSorter versions_;
  uint64_t unknown_ = 0;
};

// The oplog has changes to what is stored, and to nothing else.
absl::Status check_is_stored(const io::ReplayChoice& choice,
                             const std::string& asked) {
  if (asked.empty() || is_collection_pattern(asked)) return absl::OkStatus();
  const size_t position = choice.selection.positions(choice.catalog)[0];
  const std::string& name = choice.catalog.name(position);
  const io::Catalog::Kind kind = choice.catalog.kind(position);
  if (kind == io::Catalog::Kind::kView) {
    return absl::FailedPreconditionError(
        name + " is a view, and has no history of its own");
  }
  if (kind == io::Catalog::Kind::kTimeSeries &&
      asked.find(io::kBucketsPrefix) == std::string::npos) {
    return absl::FailedPreconditionError(
        asked +
        " is a time series, of which only the buckets have a history: " +
        io::buckets_name(name));
  }
  return absl::OkStatus();
}

absl::Status read_versions(io::ReplaySource& source, History& history,
                           io::Signals& signals,
                           absl::FunctionRef<void(Notice)> report) {
  for (io::BatchData batch; signals.stop().ok(); batch.clear()) {
    const absl::StatusOr<bool> has_batch = source.next(batch);
    if (!has_batch.value_or(false)) return has_batch.status();
    if (batch.notice) report(*batch.notice);
    for (size_t i = 0; i < batch.records.size(); ++i) {
      const absl::Status status =
          history.add_untouched(batch.records[i], source.current_life());
      if (!status.ok()) return batch.name_record(i, status);
    }
    if (absl::Status status = batch.watch ? batch.watch() : absl::OkStatus();
        !status.ok()) {
      return status;
    }
  }
  return stopped(Stop::kInterrupted);
}

}  // namespace
}  // namespace internal::backup

absl::Status for_each_version(std::string_view dump, mongo::Filter filter,
                              absl::FunctionRef<absl::Status(BsonView)> take,
                              InputOptions options) {
  namespace io = internal::io;
  if (!options.at) options.at = Moment();
  options.all_collections = options.as_stored = true;
  absl::StatusOr<std::unique_ptr<io::Replay>> replay =
      io::Replay::read(std::string(dump), options);
  if (!replay.ok()) return internal::with_prefix(dump, replay.status());
  absl::StatusOr<io::ReplayChoice> choice =
      io::choose_collections(**replay, /*takes_past=*/true);
  absl::Status status = choice.ok() ? internal::backup::check_is_stored(
                                          *choice, options.collection)
                                    : choice.status();
  if (!status.ok()) return internal::with_prefix(dump, status);

  const bool compares_text = filter.compares_text();
  const auto report = [&](Notice notice) {
    notice.message.insert(0, std::string(dump) + ": ");
    if (options.on_notice &&
        (compares_text || notice.topic != Notice::Topic::kCollation)) {
      options.on_notice(notice);
    }
  };
  internal::backup::History history(std::move(filter), options,
                                    (*replay)->timeline.lives());
  const auto take_touched = [&history](size_t life,
                                       const io::TouchedDocument& document)
      -> absl::StatusOr<io::DocumentState> {
    if (absl::Status added = history.add_touched(document, life); !added.ok()) {
      return added;
    }
    return std::nullopt;
  };
  io::Signals signals{.should_stop = options.should_stop};
  const auto source = io::replay_source(*std::move(replay), *std::move(choice),
                                        take_touched, signals);
  status = source.ok() ? internal::backup::read_versions(**source, history,
                                                         signals, report)
                       : source.status();
  if (!status.ok()) return internal::with_prefix(dump, status);
  if (history.unknown() > 0) {
    report(
        {absl::StrCat("versions are left out that the files cannot tell, since "
                      "the dump copied the document only after them: ",
                      history.unknown())});
  }
  return history.drain(take);
}

}  // namespace docpeek

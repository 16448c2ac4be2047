#include "src/io/replay/oplog_chain.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "docpeek/hint.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/transcode.h"
#include "docpeek/validate.h"
#include "src/io/input_access.h"
#include "src/io/sources/oplog.h"
#include "src/io/sources/source.h"

namespace docpeek::internal::io {
namespace {

constexpr int64_t kMillisecondsPerSecond = 1000;

bool follows_at_once(Timestamp earlier, Timestamp later) {
  return later.seconds == earlier.seconds &&
         later.increment == earlier.increment + 1;
}

// Returns the entry as valid BSON, which may lie in `scratch`.
Result<BsonView> as_bson(const AnyView& entry, std::string& scratch) {
  if (entry.format() == Format::kBson) {
    const Result<void> valid = validate_except_utf8(entry);
    if (!valid) return valid.error();
    return NodeAccess::wrap<BsonView>(NodeAccess::node(entry));
  }
  scratch.clear();
  const Result<void> written = Transcoder(Format::kBson, scratch).write(entry);
  if (!written) return written.error();
  return BsonView(scratch);
}

// Recovery may be meant for the dump, so an oplog that it does not suit, as one
// in JSON text, is read without it.
absl::StatusOr<Input> open_recovering_if_suited(const std::string& path,
                                                InputOptions options) {
  absl::StatusOr<Input> input = InputAccess::open_stored(path, options);
  if (hints_of(input.status()) != hints_of(unsuited(OptionId::kRecover))) {
    return input;
  }
  options.recover = false;
  return InputAccess::open_stored(path, options);
}

// Returns the name of the oplog in a dump, or nothing for any other file.
absl::StatusOr<std::string> oplog_in(const std::string& path,
                                     const InputOptions& options) {
  const absl::StatusOr<Input> input = open_recovering_if_suited(
      path, {.all_collections = true, .recover = options.recover});
  if (!input.ok()) return input.status();
  const std::vector<std::string> names = input->collections();
  for (const std::string_view end :
       {std::string_view(".oplog.rs"), kOplogName}) {
    for (const std::string& name : names) {
      if (name.substr(std::min(name.find('.'), name.size())) == end) {
        return name;
      }
    }
  }
  if (names.empty()) return "";
  return absl::FailedPreconditionError(
      path + " is a dump with neither local.oplog.rs nor an oplog of its own");
}

}  // namespace

absl::Status OplogChain::read(const std::string& dump) {
  absl::Status status =
      dump.empty() ? absl::OkStatus() : read_file(dump, /*is_own=*/true);
  has_own_entries_ = last_.has_value();
  for (const std::string& path : options_.oplogs) {
    if (!status.ok() || (has_own_entries_ && last_->is_later)) break;
    status = read_file(path, /*is_own=*/false);
  }
  if (!status.ok() && stop_of(status) != Stop::kEnough) return status;
  const Hint more_entries{OptionId::kOplog};
  if (!last_) {
    // Old versions of mongodump write an empty oplog if nothing has happened.
    if (!dump.empty() && options_.oplogs.empty() && reaches_moment()) {
      return absl::OkStatus();
    }
    return options_.oplogs.empty()
               ? with_hint(absl::FailedPreconditionError(
                               "the dump has no oplog of its own"),
                           more_entries)
               : absl::OutOfRangeError("the oplog has no entries");
  }
  if (!reaches_moment()) {
    return with_hint(
        absl::OutOfRangeError("the time is after the oplog's last entry, " +
                              last_->to_string()),
        more_entries);
  }
  if (!has_own_entries_) {
    notices_.push_back(
        {"the dump has no oplog of its own, so the files cannot show that "
         "there is no gap: "
         "the answer is right only if the dump began after " +
         first_->to_string() +
         ", and ended before the time that was asked for"});
  }
  return absl::OkStatus();
}

absl::StatusOr<Input> OplogChain::open(const std::string& path, bool is_own) {
  const absl::StatusOr<std::string> name =
      is_own ? std::string(kOplogName) : oplog_in(path, options_);
  if (!name.ok()) return name.status();
  const auto take_notice = [this](const Notice& notice) {
    constexpr size_t kMaxNotices = 100;
    if (notice.is_damage && notices_.size() < kMaxNotices) {
      notices_.push_back(notice);
    }
  };
  return open_recovering_if_suited(path,
                                   {.max_record_size = options_.max_record_size,
                                    .collection = *name,
                                    .verify_checksums = true,
                                    .lenient = options_.lenient,
                                    .json_as = Format::kBson,
                                    .catch_sigbus = options_.catch_sigbus,
                                    .on_notice = take_notice,
                                    .recover = options_.recover,
                                    .unwrap_array_if_json = true,
                                    .should_stop = options_.should_stop});
}

absl::Status OplogChain::read_file(const std::string& path, bool is_own) {
  absl::StatusOr<Input> input = open(path, is_own);
  if (!input.ok()) return input.status();
  // The caller puts the dump's name in front of an error.
  if (is_own) InputAccess::forget_name(*input);
  FileState file{path, is_own, last_};
  std::string scratch;
  return input->scan(1, [&](Batch& batch, size_t /*thread*/) {
    return batch.for_each([&](const AnyView& record, size_t i) {
      const Result<BsonView> entry = as_bson(record, scratch);
      if (!entry) return batch.explain(i, entry.error());
      const absl::Status status = add(*entry, file);
      return status.ok() || absl::IsOutOfRange(status)
                 ? status
                 : batch.name_record(i, status);
    });
  });
}

absl::Status OplogChain::add(const BsonView& entry, FileState& file) {
  const Result<Timestamp> stamp = entry["ts"].get<Timestamp>();
  if (!stamp) {
    return absl::DataLossError(
        "it has no timestamp in \"ts\", so it is no entry of an oplog");
  }
  const DateTime whole_second{stamp->seconds * kMillisecondsPerSecond};
  EntryTime time{*stamp, entry["wall"].get<DateTime>().value_or(whole_second),
                 file.is_own};
  if (last_ && *stamp <= last_->stamp) return pass_over(time, file);
  time.is_later = (last_ && last_->is_later) || is_later(time);
  time.is_after_dump = has_own_entries_;
  if (!first_ && time.is_later) {
    return absl::OutOfRangeError(
        file.is_own ? "the time is before this dump began, at " +
                          time.to_string() + "; it takes an earlier dump"
                    : "the time is before the oplog's first entry, " +
                          time.to_string());
  }
  if (file.covered && !std::exchange(file.has_gone_on, true)) {
    if (absl::Status status = join(time, file); !status.ok()) return status;
  }
  if (!first_) first_ = time;
  last_ = time;
  remember(*stamp);
  if (time.is_later && has_own_entries_) return stopped(Stop::kEnough);
  return take_(entry, time);
}

// Files may overlap, and one may have been joined from files that do.
absl::Status OplogChain::pass_over(const EntryTime& time,
                                   FileState& file) const {
  if (file.covered && time.stamp <= file.covered->stamp &&
      (has_own_entries_ || time.stamp >= first_->stamp)) {
    file.overlaps = true;
    file.has_last_entry =
        file.has_last_entry || time.stamp == file.covered->stamp;
    if (const auto previous = std::exchange(file.previous, time.stamp)) {
      const auto next =
          given_from({previous->seconds, previous->increment + 1});
      file.has_holes = file.has_holes || (next && *next < time.stamp);
    }
    return absl::OkStatus();
  }
  if (given_from(time.stamp) == time.stamp) return absl::OkStatus();
  return cannot_apply(time, "it is out of order, after " + last_->to_string());
}

// An entry does not name the one before it, so only an overlap shows that none
// is missing between two files.
absl::Status OplogChain::join(const EntryTime& time, const FileState& file) {
  if (file.overlaps ? file.has_last_entry && !file.has_holes
                    : follows_at_once(file.covered->stamp, time.stamp)) {
    return absl::OkStatus();
  }
  if (time.is_later && reaches_moment()) return stopped(Stop::kEnough);
  const std::string end =
      (file.covered->is_during_dump ? "the dump ends at "
                                    : "the oplog before it ends at ") +
      file.covered->to_string();
  if (!file.overlaps) {
    return absl::OutOfRangeError(absl::StrCat(
        "there is a gap: ", file.name, " begins at ", time.to_string(),
        ", and ", end, "; it must begin at that entry or before",
        options_.oplogs.size() > 1
            ? ", and oplogs must come in the order of time"
            : ""));
  }
  notices_.push_back(
      {absl::StrCat(file.name, " cannot show that there is no gap: ", end,
                    ", and it lacks an entry up to that one, so it is filtered "
                    "or from another server, and may lack later writes too")});
  return absl::OkStatus();
}

// Returns the first timestamp that was given, from this one on.
std::optional<Timestamp> OplogChain::given_from(Timestamp stamp) const {
  const auto run = std::ranges::lower_bound(
      runs_, stamp, {}, &std::pair<Timestamp, Timestamp>::second);
  if (run == runs_.end()) return std::nullopt;
  return std::max(run->first, stamp);
}

void OplogChain::remember(Timestamp stamp) {
  if (runs_.empty() || !follows_at_once(runs_.back().second, stamp)) {
    runs_.emplace_back(stamp, stamp);
  }
  runs_.back().second = stamp;
}

// Timestamps give the order. The clock decides only within their second.
bool OplogChain::is_later(const EntryTime& time) const {
  if (const auto* const stamp = std::get_if<Timestamp>(&options_.at->time)) {
    return time.stamp > *stamp;
  }
  const auto* const clock = std::get_if<DateTime>(&options_.at->time);
  if (clock == nullptr) return false;
  const int64_t second = time.stamp.seconds * kMillisecondsPerSecond;
  return second > clock->milliseconds ||
         (second + kMillisecondsPerSecond > clock->milliseconds &&
          time.clock > *clock);
}

bool OplogChain::reaches_moment() const {
  const auto& moment = options_.at->time;
  if (std::holds_alternative<Moment::End>(moment)) return true;
  if (!last_) return false;
  const auto* const stamp = std::get_if<Timestamp>(&moment);
  return last_->is_later ||
         (stamp != nullptr ? *stamp == last_->stamp
                           : std::get<DateTime>(moment) <= last_->clock);
}

}  // namespace docpeek::internal::io

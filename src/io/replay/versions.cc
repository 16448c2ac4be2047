#include "src/io/replay/versions.h"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "docpeek/stop.h"
#include "docpeek/to_json.h"
#include "src/io/replay/update.h"

namespace docpeek::internal::io {
namespace {

std::string describe_document(const Write& write) {
  constexpr size_t kLongest = 100;
  return "the document with the _id " +
         absl::StrCat(write.id()).substr(0, kLongest);
}

// A document on its way through its writes.
class Replayed {
 public:
  explicit Replayed(const std::optional<BsonView>& dumped) : dumped_(dumped) {
    if (dumped) state_ = std::string(*dumped->bytes());
  }

  // Once the dump has ended, every write fits.
  absl::Status apply(const Write& write) {
    if (write.time.is_after_dump && !doubt_.ok()) return doubt_;
    const BsonView body = write.operation["o"];
    if (const Write::Kind kind = write.kind(); kind != Write::Kind::kUpdate) {
      if (kind == Write::Kind::kReplace && !body["_id"].ok()) {
        return cannot_apply(write.time, "its document has no _id");
      }
      state_ = kind == Write::Kind::kDelete ? DocumentState()
                                            : std::string(*body.bytes());
      is_from_oplog_ = true;
      doubt_ = absl::OkStatus();
    } else if (!state_) {
      doubt_.Update(cannot_apply(
          write.time,
          "it updates " + describe_document(write) + ", which the dump lacks"));
    } else {
      absl::StatusOr<Updated> updated = apply_update(BsonView(*state_), body);
      if (!updated.ok()) {
        return cannot_apply(write.time, as_std(updated.status().message()));
      }
      state_ = std::move(updated->document);
      if (!updated->fits && doubt_.ok()) {
        doubt_ = cannot_apply(
            write.time, "its update does not fit " + describe_document(write));
      } else if (!doubt_.ok() && !has_misfit(*state_)) {
        doubt_ = absl::OkStatus();
      }
    }
    return absl::OkStatus();
  }

  const DocumentState& state() const { return state_; }
  // Why the state is none that the server had, if that shows.
  const absl::Status& doubt() const { return doubt_; }
  // Whether the state owes nothing to the dump.
  bool is_from_oplog() const { return is_from_oplog_; }
  // Whether the dump may have copied the document just after the last write.
  bool is_as_dumped() const {
    return state_ && dumped_ && equivalent(BsonView(*state_), *dumped_);
  }

 private:
  std::optional<BsonView> dumped_;
  DocumentState state_;
  bool is_from_oplog_ = false;
  absl::Status doubt_;
};

absl::Status is_too_early(const Write& write) {
  return too_early(describe_document(write), "change", write.time);
}

// Settles the answer, at the first write past the moment. It returns OK if the
// later writes have to show that the dump's copy is from before them.
absl::Status settle(const Replayed& replayed, const Write& write,
                    DocumentState& answer) {
  if (!replayed.doubt().ok()) return replayed.doubt();
  const bool is_new =
      write.kind() == Write::Kind::kInsert && !replayed.is_from_oplog();
  if (!is_new) answer = replayed.state();
  if (is_new || replayed.is_from_oplog()) return stopped(Stop::kEnough);
  return answer ? absl::OkStatus() : is_too_early(write);
}

}  // namespace

absl::StatusOr<DocumentState> TouchedDocument::at_moment() const {
  Replayed replayed(dumped);
  std::optional<DocumentState> answer;
  absl::Status status = log.for_each_write(number, [&](const Write& write) {
    if (!write.time.is_later) return replayed.apply(write);
    absl::Status settled =
        answer ? absl::OkStatus() : settle(replayed, write, answer.emplace());
    if (!settled.ok()) return settled;
    // It is never applied to the answer, so it need not be one that can be.
    if (!replayed.apply(write).ok()) return stopped(Stop::kEnough);
    // A server logs no update that changes nothing.
    const bool is_in_dump = write.time.is_during_dump
                                ? replayed.is_as_dumped()
                                : replayed.state() == *answer;
    return is_in_dump ? is_too_early(write) : absl::OkStatus();
  });
  if (!answer) status.Update(replayed.doubt());
  if (!status.ok()) return status;
  return answer ? *std::move(answer) : replayed.state();
}

absl::StatusOr<uint64_t> TouchedDocument::for_each_version(
    TakeVersion take) const {
  // The last write that the dump's copy may have seen.
  std::optional<uint64_t> copied_after;
  std::optional<Write::Kind> first_kind;
  Replayed trial(dumped);
  absl::Status status = log.for_each_write(number, [&](const Write& write) {
    if (!first_kind) first_kind = write.kind();
    if (write.time.is_after_dump || write.time.is_later) {
      return stopped(Stop::kEnough);
    }
    absl::Status applied = trial.apply(write);
    if (trial.is_as_dumped()) copied_after = write.sequence;
    return applied;
  });
  Replayed replayed(dumped);
  if (status.ok() && dumped && !copied_after &&
      first_kind != Write::Kind::kInsert) {
    status = take(nullptr, replayed.state());
  }
  if (!status.ok()) return status;

  uint64_t unknown = 0;
  status = log.for_each_write(number, [&](const Write& write) {
    if (write.time.is_later) return stopped(Stop::kEnough);
    if (absl::Status applied = replayed.apply(write); !applied.ok()) {
      return applied;
    }
    if (replayed.doubt().ok() && (replayed.is_from_oplog() ||
                                  write.sequence >= copied_after.value_or(0))) {
      return take(&write, replayed.state());
    }
    ++unknown;
    return absl::OkStatus();
  });
  if (!status.ok()) return status;
  return unknown;
}

}  // namespace docpeek::internal::io

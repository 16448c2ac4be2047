#include "src/io/replay/transactions.h"

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/value/text.h"

namespace docpeek::internal::io {
namespace {

std::string transaction_of(const BsonView& entry) {
  return absl::StrCat(entry["txnNumber"].get<int64_t>().value_or(0), " ",
                      as_absl(entry["lsid"].bytes().value_or("")));
}

std::string_view command_of(const BsonView& operation) {
  return operation["op"] == "c" ? first_key(operation["o"]) : "";
}

}  // namespace

absl::Status Transactions::add(const BsonView& entry, const EntryTime& time) {
  const bool is_first_entry = !std::exchange(has_begun_, true);
  const std::string_view command = command_of(entry);
  if (command != "applyOps" && command != "commitTransaction" &&
      command != "abortTransaction") {
    return take_(entry, time);
  }
  // The entries of a large insertMany are linked too, but each stands alone.
  if (entry["multiOpType"] == 1 && entry["o"]["partialTxn"] != true) {
    return unpack(entry["o"], time, 0);
  }
  return add_part(entry, time, is_first_entry);
}

absl::Status Transactions::add_part(const BsonView& entry,
                                    const EntryTime& time,
                                    bool is_first_entry) {
  const BsonView body = entry["o"];
  const std::string_view command = first_key(body);
  const auto [found, is_new] = open_.try_emplace(transaction_of(entry));
  Open& open = found->second;
  const Timestamp previous =
      entry["prevOpTime"]["ts"].get<Timestamp>().value_or(Timestamp());
  if ((previous != Timestamp() && previous != open.last) ||
      (is_new && command == "commitTransaction")) {
    // mongodump starts its oplog with the last entry before it, or with the
    // first of the oldest open transaction. One that began earlier is in the
    // dump.
    open.is_whole = open.is_whole && is_new && time.is_during_dump &&
                    (is_first_entry || began_in_transaction_);
  }
  open.last = time.stamp;
  if (command == "applyOps" &&
      (body["partialTxn"] == true || body["prepare"] == true)) {
    began_in_transaction_ = began_in_transaction_ || is_first_entry;
    open.positions.push_back(waiting_.end());
    waiting_.append({"", *body.bytes()});
    return waiting_.status();
  }
  absl::Status status =
      command == "abortTransaction" ? absl::OkStatus() : commit(open, time);
  if (status.ok() && command == "applyOps") status = unpack(body, time, 0);
  open_.erase(found);
  if (open_.empty()) waiting_.clear();
  return status;
}

absl::Status Transactions::commit(const Open& transaction,
                                  const EntryTime& time) {
  if (!transaction.is_whole && !time.is_later) {
    return cannot_apply(
        time,
        "it ends a transaction of which the oplog lacks an earlier entry");
  }
  Spool::Reader reader(waiting_);
  for (const uint64_t position : transaction.positions) {
    reader.seek(position);
    absl::Status status = reader.next()
                              ? unpack(BsonView(reader.row().payload), time, 0)
                              : reader.status();
    if (!status.ok()) return status;
  }
  return absl::OkStatus();
}

// NOLINTNEXTLINE(misc-no-recursion): `depth` bounds it.
absl::Status Transactions::unpack(const BsonView& command,
                                  const EntryTime& time, size_t depth) {
  constexpr size_t kDeepest = 10;  // As on a server.
  const BsonView operations = command["applyOps"];
  if (!operations.is_array()) {
    return cannot_apply(time, "its applyOps is no array");
  }
  if (depth == kDeepest) {
    return cannot_apply(time, "its applyOps is nested too deep");
  }
  for (const BsonView operation : operations.elements()) {
    absl::Status status = command_of(operation) == "applyOps"
                              ? unpack(operation["o"], time, depth + 1)
                              : take_(operation, time);
    if (!status.ok()) return status;
  }
  return absl::OkStatus();
}

}  // namespace docpeek::internal::io

#include "src/io/replay/write_log.h"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <ranges>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/hash/hash.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/stop.h"
#include "src/io/replay/update.h"

namespace docpeek::internal::io {
namespace {

constexpr uint64_t kNoWrite = UINT64_MAX;

// What comes before the operation in a row's payload.
struct WriteHeader {
  static WriteHeader of(const Row& row) {
    WriteHeader header;
    row.payload.copy(reinterpret_cast<char*>(&header), sizeof(header));
    return header;
  }

  std::string with(std::string_view operation) const {
    return std::string(reinterpret_cast<const char*>(this), sizeof(*this))
        .append(operation);
  }

  EntryTime time = {};
  size_t collection = 0;
  uint64_t previous = kNoWrite;
};

std::string_view operation_in(const Row& row) {
  return row.payload.substr(sizeof(WriteHeader));
}

}  // namespace

Write::Kind Write::kind() const {
  const std::string_view letter = text_of(operation["op"]);
  if (letter == "u") {
    return is_replacement(operation["o"]) ? Kind::kReplace : Kind::kUpdate;
  }
  return letter == "i" ? Kind::kInsert : Kind::kDelete;
}

Error WriteLog::make_key(size_t collection, const AnyView& id) {
  key_.clear();
  key_.put_word(collection);
  return key_.append(NodeAccess::node(id));
}

absl::Status WriteLog::add(size_t collection, const Write& write) {
  if (const Error error = make_key(collection, write.id()); !error.ok()) {
    return status_with_offset(error);
  }
  all_.append({key_.bytes(), WriteHeader{write.time, collection}.with(
                                 *write.operation.bytes())});
  return all_.status();
}

absl::Status WriteLog::choose(absl::FunctionRef<bool(size_t)> is_wanted) {
  Spool::Reader all(all_);
  while (all.next() && chosen_.status().ok()) {
    WriteHeader header = WriteHeader::of(all.row());
    if (!is_wanted(header.collection)) continue;
    uint64_t hash = 0;
    const absl::StatusOr<std::optional<size_t>> known =
        find_key(all.row().key, hash);
    if (!known.ok()) return known.status();
    if (*known) {
      // After a dump's end, only the first write past the moment tells
      // anything.
      if (WriteHeader::of(reader_.row()).time.is_later &&
          !header.time.is_during_dump) {
        continue;
      }
      header.previous = std::exchange(last_writes_[**known], chosen_.end());
    } else {
      documents_[hash] = size();
      by_collection_[header.collection].push_back(size());
      last_writes_.push_back(chosen_.end());
    }
    chosen_.append({all.row().key, header.with(operation_in(all.row()))});
  }
  absl::Status status = all.status();
  status.Update(chosen_.status());
  all_.clear();
  return status;
}

std::span<const size_t> WriteLog::documents_of(size_t collection) const {
  const auto found = by_collection_.find(collection);
  return found == by_collection_.end() ? std::span<const size_t>()
                                       : found->second;
}

absl::Status WriteLog::read_at(uint64_t position) {
  reader_.seek(position);
  return reader_.next() ? absl::OkStatus() : reader_.status();
}

// Leaves the reader at the document's last write, or `hash` at a free number.
absl::StatusOr<std::optional<size_t>> WriteLog::find_key(std::string_view key,
                                                         uint64_t& hash) {
  for (hash = absl::HashOf(key);; ++hash) {
    const auto found = documents_.find(hash);
    if (found == documents_.end()) return std::nullopt;
    if (absl::Status status = read_at(last_writes_[found->second]);
        !status.ok()) {
      return status;
    }
    if (reader_.row().key == key) return found->second;
  }
}

absl::StatusOr<std::optional<size_t>> WriteLog::find(size_t collection,
                                                     const AnyView& id) {
  if (const Error error = make_key(collection, id); !error.ok()) {
    return status_with_offset(error);
  }
  uint64_t hash = 0;
  return find_key(key_.bytes(), hash);
}

absl::Status WriteLog::for_each_write(
    size_t document, absl::FunctionRef<absl::Status(const Write&)> take) {
  std::vector<uint64_t> positions;
  for (uint64_t at = last_writes_[document]; at != kNoWrite;
       at = WriteHeader::of(reader_.row()).previous) {
    if (absl::Status status = read_at(at); !status.ok()) return status;
    positions.push_back(at);
  }
  for (const uint64_t at : std::views::reverse(positions)) {
    absl::Status status = read_at(at);
    if (status.ok()) {
      status = take({BsonView(operation_in(reader_.row())),
                     WriteHeader::of(reader_.row()).time, at});
    }
    if (!status.ok()) {
      return stop_of(status) == Stop::kEnough ? absl::OkStatus() : status;
    }
  }
  return absl::OkStatus();
}

}  // namespace docpeek::internal::io

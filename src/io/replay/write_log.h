// WriteLog: the writes of an oplog, by the document that they are for.

#ifndef DOCPEEK_SRC_IO_REPLAY_WRITE_LOG_H_
#define DOCPEEK_SRC_IO_REPLAY_WRITE_LOG_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/view.h"
#include "src/core/value/order_key.h"
#include "src/io/replay/entry.h"
#include "src/spill/spool.h"

namespace docpeek::internal::io {

struct Write {
  enum class Kind : uint8_t { kInsert, kUpdate, kReplace, kDelete };

  Kind kind() const;
  BsonView id() const {
    return operation[operation["op"] == "u" ? "o2" : "o"]["_id"];
  }

  BsonView operation;
  EntryTime time;
  uint64_t sequence;  // It rises with each write of the oplog.
};

// The writes lie in memory, or past its budget in temporary files. Each
// document that is touched takes about 50 bytes besides.
class WriteLog {
 public:
  explicit WriteLog(size_t memory)
      : all_("", memory / 2), chosen_("", memory / 2) {}

  // `collection` is a position in the Timeline. The write must have an id().
  absl::Status add(size_t collection, const Write& write);
  // Keeps the writes of these collections, and makes them ready to be found.
  // Call it once, after the last add().
  absl::Status choose(absl::FunctionRef<bool(size_t)> is_wanted);

  // A document is known by a number, from 0 up to size().
  size_t size() const { return last_writes_.size(); }
  // Those of a collection, in the order of their first writes.
  std::span<const size_t> documents_of(size_t collection) const;
  // Goes by the value of the _id, as a server does.
  absl::StatusOr<std::optional<size_t>> find(size_t collection,
                                             const AnyView& id);

  // Gives a document's writes in order, up to the first status that is not OK.
  // Each lasts for the call. Stop::kEnough ends it with no error.
  absl::Status for_each_write(
      size_t document, absl::FunctionRef<absl::Status(const Write&)> take);

 private:
  Error make_key(size_t collection, const AnyView& id);
  absl::StatusOr<std::optional<size_t>> find_key(std::string_view key,
                                                 uint64_t& hash);
  absl::Status read_at(uint64_t position);

  Spool all_;
  Spool chosen_;  // Each write names the one before it of the same document.
  static constexpr size_t kBlockSize = 2048;
  Spool::Reader reader_{chosen_, kBlockSize};
  OrderKey key_;
  // By the hash of the key. Keys with the same hash take the numbers after it.
  absl::flat_hash_map<uint64_t, size_t> documents_;
  std::vector<uint64_t> last_writes_;  // Positions in `chosen_`.
  absl::flat_hash_map<size_t, std::vector<size_t>> by_collection_;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_REPLAY_WRITE_LOG_H_

// Transactions: turns the entries of an oplog into the operations that have
// taken effect, in that order.
//
// The command applyOps holds many operations. With `partialTxn` more entries of
// the transaction follow, and with `prepare` a later commitTransaction or
// abortTransaction decides. Each entry names the one before in `prevOpTime`.

#ifndef DOCPEEK_SRC_IO_REPLAY_TRANSACTIONS_H_
#define DOCPEEK_SRC_IO_REPLAY_TRANSACTIONS_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "docpeek/view.h"
#include "src/io/replay/entry.h"
#include "src/spill/spool.h"

namespace docpeek::internal::io {

class Transactions {
 public:
  // Takes an operation, with the time of the entry that has committed it.
  using Take = std::function<absl::Status(const BsonView&, const EntryTime&)>;

  // Operations that wait go to a temporary file past `memory` bytes.
  Transactions(size_t memory, Take take)
      : waiting_("", memory), take_(std::move(take)) {}

  absl::Status add(const BsonView& entry, const EntryTime& time);

 private:
  struct Open {
    Timestamp last;
    std::vector<uint64_t> positions;  // Of its commands in `waiting_`.
    bool is_whole = true;
  };

  absl::Status add_part(const BsonView& entry, const EntryTime& time,
                        bool is_first_entry);
  absl::Status commit(const Open& transaction, const EntryTime& time);
  absl::Status unpack(const BsonView& command, const EntryTime& time,
                      size_t depth);

  Spool waiting_;
  Take take_;
  absl::flat_hash_map<std::string, Open> open_;  // By session and number.
  bool has_begun_ = false;
  bool began_in_transaction_ = false;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_REPLAY_TRANSACTIONS_H_

// KeyLog: finds the keys that may be repeated, without sorting them all.
//
// A pair of equal documents is forgotten at once, but for its key. At the end a
// Bloom filter over all the keys picks the few that may have come twice, and
// only those are sorted with the documents that differ.

#ifndef DOCPEEK_SRC_BACKUP_DIFF_KEY_LOG_H_
#define DOCPEEK_SRC_BACKUP_DIFF_KEY_LOG_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "src/backup/diff/keyed_document.h"
#include "src/spill/spool.h"

namespace docpeek::internal::backup {

class KeyLog {
 public:
  explicit KeyLog(size_t memory) : memory_(memory), blocks_("", memory / 2) {}

  // Takes the key of a pair of equal documents. `collection` must outlive the
  // log.
  void add_pair(const std::string& collection, const KeyedDocument& document) {
    if (&collection != collection_ || block_.size() >= Spool::kBlockSize) {
      end_block(&collection);
    }
    block_ += document.key_bytes();
    ++count_;
  }
  // Takes the hash of any other document's key.
  void add_other(uint64_t hash);

  // Gives the key of each pair that may also be that of another pair or
  // document.
  absl::Status for_each_suspect(
      absl::FunctionRef<absl::Status(std::string_view, const KeyedDocument&)>
          take);

 private:
  void end_block(const std::string* next_collection);
  void end_hashes();

  size_t memory_;
  // A row is a collection's name and keys of pairs, or kOtherKeys and hashes.
  Spool blocks_;
  const std::string* collection_ = nullptr;
  std::string block_;
  std::string hashes_;
  uint64_t count_ = 0;
};

}  // namespace docpeek::internal::backup

#endif  // DOCPEEK_SRC_BACKUP_DIFF_KEY_LOG_H_
